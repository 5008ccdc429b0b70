"""The one future of each place: its fertility, mortality and migration by year, sex and age."""
