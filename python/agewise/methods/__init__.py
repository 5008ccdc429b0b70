"""Demographic methods on arrays. They know no files, SQL or dbt."""
