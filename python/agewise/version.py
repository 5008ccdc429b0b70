"""The version of agewise."""

__version__ = "0.1.0"
