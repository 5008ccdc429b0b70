"""Net migration by age and sex, from its total."""
