"""Mortality forecasts, and the cost of longer lives (Parr, Li and Tickle 2015)."""
