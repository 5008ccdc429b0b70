"""Fitting and forecasting death rates (Parr, Li and Tickle 2015, appendix A)."""
