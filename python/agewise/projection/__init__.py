"""Counterfactual and stable populations, and the determinants of mean age."""
