"""Probabilistic forecasts: tables to five-year arrays, and results back to tables."""
