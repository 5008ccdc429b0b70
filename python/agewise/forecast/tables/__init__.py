"""From marts to the arrays of `agewise.forecast`, and back to tables."""
