"""Move between the tables of the warehouse and arrays."""
