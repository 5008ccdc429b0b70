"""A SQL warehouse of population ageing."""

__version__ = "0.1.0"
