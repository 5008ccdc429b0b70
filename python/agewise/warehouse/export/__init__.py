"""Copy the marts out of the warehouse: to files, a workbook or PostgreSQL."""
