"""From marts to the arrays of `agewise.longevity`, and back to tables."""
