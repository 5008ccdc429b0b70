"""Prospective ageing and its drivers (Dörflinger 2025). The method itself is all in SQL."""
