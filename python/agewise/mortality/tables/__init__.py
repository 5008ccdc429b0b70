"""From marts to the arrays of `agewise.mortality`, and back to tables."""
