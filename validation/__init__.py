"""Our results beside published ones.

Each section of docs/validation.md is a Jinja template here, filled from what the module of the
same name returns from `figures(warehouse, shared)`. A data frame prints as a table through the
filter `table`.
"""
