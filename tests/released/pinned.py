"""What each release offered. `old_code/list_interface.py` wrote `<commit>.json`."""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent
FORMATS = {"cc33309": 1, "1c5de6b": 3}
"""Each released commit, with the format of its warehouses."""
INTERFACES = {x: json.loads((HERE / f"{x}.json").read_text("utf-8")) for x in FORMATS}


def pinned(part):
    """Parameters for a test: each entry of this part that any release has, once."""
    found = {}
    for commit, interface in INTERFACES.items():
        entries = interface[part]
        for entry in entries.items() if isinstance(entries, dict) else [(x,) for x in entries]:
            found.setdefault(repr(entry), pytest.param(*entry, id=f"{commit} {entry[0]}"))
    return list(found.values())


def write_example(name, text, folder):
    """An example file as it was released."""
    path = folder / Path(name).name
    path.write_text(text, "utf-8")
    return path


def column_types(warehouse, relation):
    return {row[0]: row[1] for row in warehouse.execute(f"describe from {relation}").fetchall()}
