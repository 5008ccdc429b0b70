"""From marts to the arrays of `agewise.fertility`, and back to tables."""

from agewise.fertility.tables.rates import read_fertility

__all__ = ["read_fertility"]
