"""From marts to the arrays of `agewise.scenarios`, and back to tables."""
