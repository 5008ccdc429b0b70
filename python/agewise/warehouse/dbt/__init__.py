"""Run dbt in a process of its own, and read what depends on what from its manifest."""
