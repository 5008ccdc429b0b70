"""Support ratios and the value of a demographic path (Parr, Li and Tickle 2015, appendix B)."""
