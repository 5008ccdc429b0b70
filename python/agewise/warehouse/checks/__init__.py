"""Check the raw tables with Great Expectations, and that a build loses no rows."""
