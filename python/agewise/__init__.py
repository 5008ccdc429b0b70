"""A SQL warehouse of population ageing. What is exported here is public; all else may move."""

from agewise.errors import AgewiseError
from agewise.interface.building import build
from agewise.interface.life_tables import life_table
from agewise.interface.warehouse import Warehouse, open
from agewise.version import __version__

__all__ = ["AgewiseError", "Warehouse", "__version__", "build", "life_table", "open"]
