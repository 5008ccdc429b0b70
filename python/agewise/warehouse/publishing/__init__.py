"""Finish a draft of the warehouse, and put it in the place of the published file."""
