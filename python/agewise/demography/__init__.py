"""What all subjects share, on arrays alone: life tables, graduation, indicators, projection."""
