"""The cost of living longer (Parr, Li and Tickle 2015)."""
