"""The common grid: population, deaths, fertility and death rates by single age and year."""
