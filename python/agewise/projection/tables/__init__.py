"""From marts to the arrays of `agewise.projection`, and back to tables."""
