"""What the first release offered. `old_code/list_interface.py` wrote `interface.json`."""

import json
from pathlib import Path

COMMIT = "cc33309"
HERE = Path(__file__).parent
INTERFACE = json.loads((HERE / "interface.json").read_text("utf-8"))


def write_example(name, folder):
    """An example file as it was released."""
    path = folder / Path(name).name
    path.write_text(INTERFACE["examples"][name], "utf-8")
    return path


def column_types(warehouse, relation):
    return {row[0]: row[1] for row in warehouse.execute(f"describe from {relation}").fetchall()}
