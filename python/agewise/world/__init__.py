"""Fictional countries with planted fertility, mortality and migration, in the UN's CSV layout.

Tests take this package as the truth, so it imports nothing from the rest of agewise.
"""

from agewise.world.model import World, generate_world
from agewise.world.release import write_release

__all__ = ["World", "generate_world", "write_release"]
