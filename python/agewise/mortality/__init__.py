"""Models and forecasts of death rates."""
