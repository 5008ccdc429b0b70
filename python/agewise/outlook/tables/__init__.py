"""From the warehouse to the arrays of `agewise.outlook`, and back to tables."""

from agewise.outlook.tables.batching import outlook_batches, world_of
from agewise.outlook.tables.reader import OutlookReader, read_outlook

__all__ = ["OutlookReader", "outlook_batches", "read_outlook", "world_of"]
