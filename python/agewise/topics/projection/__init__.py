"""Counterfactuals, stable populations and the change in mean age."""
