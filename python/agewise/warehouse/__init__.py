"""Build, check, publish and export the warehouse."""
