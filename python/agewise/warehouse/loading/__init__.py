"""Read files into the raw tables, or only say how they would be read."""
