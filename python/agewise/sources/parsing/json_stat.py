"""JSON-stat, versions 1 and 2. Each function raises ValueError with the cause.

The package pyjstat does not serve: it drops units and dates, and no limit holds within it.
"""

import json
import re
from collections.abc import Iterable
from typing import Any

from agewise.sources.parsing.cubes import Axis, Cube, with_details
from agewise.sources.parsing.vocabulary import vocabulary

_ROLES = {"time": "year", "geo": "place", "metric": "contents"}
_BREAK = r"[bB][a-z]{0,3}"


def may_be_json_stat(name: str, start: bytes) -> bool:
    is_named = name.lower().endswith((".json", ".jsonstat", ".json-stat"))
    is_object = start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
    return is_object and (is_named or b'"dimension"' in start or b'"dataset"' in start)


def read_json_stat(text: str, file_bytes: int) -> dict[str, Cube]:
    """The datasets by name. There are none in JSON of another kind."""
    if '"dimension"' not in text:
        return {}
    try:
        document = json.loads(text)
        bundle = {"": document} if "dimension" in document else document
        return {
            name: _cube(dataset, file_bytes)
            for name, dataset in bundle.items()
            if isinstance(dataset, dict) and {"dimension", "value"} <= dataset.keys()
        }
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"it is damaged or cut short ({error})") from None
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"it is not JSON-stat as the standard has it ({error})") from None


def _cube(dataset: dict[str, Any], file_bytes: int) -> Cube:
    dimensions = dataset["dimension"]
    # Version 1 keeps the ids and roles among the dimensions.
    frame = dataset if "id" in dataset else dimensions
    roles = {
        name: role for role, names in (frame.get("role") or {}).items() for name in names or ()
    }
    axes = [_axis(name, dimensions[name], roles.get(name)) for name in frame["id"]]
    notes = [str(note) for note in dataset.get("note") or ()]
    cube = Cube([str(dataset.get("label") or "")], axes, notes=notes)
    cube.check_size(file_bytes)
    values = dataset["value"]
    if list(frame["size"]) != [len(axis.labels) for axis in axes]:
        raise ValueError("its sizes are not those of its dimensions")
    if isinstance(values, dict):
        sparse = values
        values = (sparse.get(str(index)) for index in range(cube.size))
    elif len(values) != cube.size:
        raise ValueError(f"its dimensions make {cube.size:,} cells, and it has {len(values):,}")
    marked = (".." if value is None else value for value in values)
    cube.cells = zip(cube.positions(), _with_breaks(marked, dataset.get("status")), strict=True)
    return cube


def _with_breaks(values: Iterable[object], status: object) -> Iterable[object]:
    """Write Eurostat's flag for a break in the series after its value, as its text files do."""
    flags = dict(enumerate(status)) if isinstance(status, list) else status
    if not isinstance(flags, dict):
        return values
    breaks = {str(index) for index, flag in flags.items() if re.fullmatch(_BREAK, str(flag))}
    return (
        f"{value} b" if value != ".." and str(index) in breaks else value
        for index, value in enumerate(values)
    )


def _axis(name: str, dimension: dict[str, Any], role: str | None) -> Axis:
    category = dimension["category"]
    names = category.get("label") or {}
    index = category.get("index") or list(names)
    codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    labels = [str(names.get(code, code)) for code in codes]
    if role == "metric":
        units = category.get("unit") or {}
        dates = (dimension.get("extension") or {}).get("refperiod") or {}
        labels = [
            with_details(label, _unit(units.get(code) or {}), dates.get(code))
            for code, label in zip(codes, labels, strict=True)
        ]
    headings = [str(dimension.get("label") or name), name, _ROLES.get(role or "", "")]
    known = (heading for heading in headings if vocabulary().meanings("headings", heading))
    heading = "contents" if role == "metric" else next(known, headings[0])
    return Axis(heading, labels, [str(code) for code in codes])


def _unit(unit: dict[str, Any]) -> str:
    multiple = {3: "thousands", 6: "millions"}.get(unit.get("multiplier", 0))
    return str(multiple or unit.get("base") or unit.get("label") or "")
