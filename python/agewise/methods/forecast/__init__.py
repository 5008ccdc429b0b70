"""Probabilistic migration and population forecasts (Welch, Ševčíková and Raftery 2024)."""
