"""Net migration by age and sex (Raymer et al. 2025)."""
