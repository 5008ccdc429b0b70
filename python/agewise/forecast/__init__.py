"""Probabilistic forecasts of migration and population (Welch et al. 2024)."""
