"""Print `<commit>.json`: `list_interface.py WAREHOUSE`, for one from `build_warehouse.py`.

This runs on each released commit's code, so its imports must not follow today's modules.
The tests also call `scenario_keys` on today's code.
"""

import inspect
import json
import re
import sys
from pathlib import Path

from pydantic import ValidationError

import agewise
from agewise.cli import COMMANDS, _parser
from agewise.settings import Settings
from agewise.warehouse.store import open_warehouse
from tests.support import ROOT

try:
    from agewise.scenarios.definition import Scenario
except ImportError:
    from agewise.topics.scenarios.definition import Scenario

# Each setting is offered all of these, and those that it takes are pinned.
WORDS = "neutral younger_male younger_female none vital_statistics survival_ratio"
WORDS += " population needs_weighted conditional joint"
OFFERED = {
    bool: [True, False],
    int: [0, 1, 2, 5, 10, 20, 40, 100, 1000, 1950, 2010, 2100, 2200, 100_000],
    float: [0.0, 0.001, 0.05, 0.5, 1, 2.5, 40, 1000],
    str: WORDS.split(),
}
# Shapes of value that a default does not show.
YEAR_BY_PLACE = [1990, {"CZE": 1990, "Poland": 1995, "348": 1990}]
SHAPES = {
    "ageing.life_table_year": [{"2020": 2019}],
    "ageing.standard_place": ["Niger"],
    "build.threads": [1, 64],
    "counterfactual.base_year": [[1950, 1990]],
    "economy.base_year": [2010],
    "economy.needs_weights": [{"0": 1}],
    "forecast.models": [["agnostic"], ["standardised"], ["recency_weighted"]],
    "forecast.trajectories_folder": ["trajectories"],
    "migration.good_data": [["SWE", "Norway", "352"]],
    "migration.poor_data": [["SWE", "Norway", "352"]],
    "migration.places": [{"OMN": {"highest_m": 0.5, "female_share": 0.18, "sex_pattern": "none"}}],
    "mortality.exclude_years": [[2020, 2021]],
    "mortality.factors": [0, 10, {"SWE": 2}],
    "mortality.first_fit_year": YEAR_BY_PLACE,
    "mortality.model": ["pooled", "common_factor"],
    "mortality.last_fit_year": YEAR_BY_PLACE,
    "refresh.base_url": ["http://127.0.0.1:8000/un"],
    "refresh.cache": ["cache", "~/cache"],
    "refresh.index_url": ["http://127.0.0.1:8000/downloads.json"],
    "refresh.flows_file": ["bilat_mig_sex.csv"],
}
ARGUMENTS = {
    "build": ["", "a.csv folder b.zip"],
    "export": ["out"],
    "inspect": ["a.csv", "a.csv folder b.zip"],
    "project": ["scenario.toml"],
    "refresh": ["", "2022", "wpp2024", "WPP2024"],
    "remove": ["name"],
    "sql": ["query"],
}


def usual(action):
    return "2020" if action.type is int else "x"


def command_lines():
    yield from ("--version", "--help", "--db a.duckdb status")
    for name in COMMANDS:
        starts = [f"{name} {arguments}".strip() for arguments in ARGUMENTS.get(name, [""])]
        yield from starts
        for action in _parser(name)._subparsers._group_actions[0].choices[name]._actions:
            for flag in action.option_strings:
                start = name if flag == "--remove" else starts[0]
                values = [""] if action.nargs == 0 else action.choices or [usual(action)]
                yield from (f"{start} {flag} {value}".strip() for value in values)
                if type(action).__name__ == "_AppendAction":
                    yield f"{start} {flag} {values[0]} {flag} {values[-1]}"


def is_taken(section, name, value):
    try:
        Settings.model_validate({section: {name: value}})
    except ValidationError:
        return False
    return True


def settings():
    for section, defaults in Settings().model_dump(mode="json").items():
        for name, default in defaults.items():
            shapes = SHAPES.get(f"{section}.{name}", [])
            assert all(is_taken(section, name, value) for value in shapes), name
            is_free_text = type(default) is str and shapes
            offered = [] if is_free_text else OFFERED.get(type(default), [])
            taken = [value for value in offered if is_taken(section, name, value)]
            if type(default) in (int, float):
                taken = taken[:1] + taken[1:][-1:]
            values = [*([] if default is None else [default]), *taken, *shapes]
            yield f"{section}.{name}", [x for i, x in enumerate(values) if x not in values[:i]]


def topics():
    build = _parser("build")._subparsers._group_actions[0].choices["build"]
    return list(build._option_string_actions["--only"].choices)


def scenario_keys():
    """Each key, and for one with a fixed set of values each of those, as `key=value`."""
    schema = Scenario.model_json_schema()

    def keys(table, prefix):
        for name, field in table["properties"].items():
            yield prefix + name
            for choice in field.get("anyOf", [field]):
                yield from (f"{prefix}{name}={value}" for value in choice.get("enum", ()))
                if "$ref" in choice:
                    own = schema["$defs"][choice["$ref"].rpartition("/")[2]]
                    yield from keys(own, f"{prefix}{name}.")

    return list(keys(schema, ""))


def python_interface():
    """Each public name. A function has its parameters: name, kind and default."""

    def parameters(function):
        return [
            [x.name, x.kind.name, None if x.default is x.empty else repr(x.default)]
            for x in inspect.signature(function).parameters.values()
        ]

    found = {}
    for name in getattr(agewise, "__all__", ["__version__"]):
        thing = getattr(agewise, name)
        found[name] = parameters(thing) if inspect.isfunction(thing) else None
        for member, method in vars(thing).items() if inspect.isclass(thing) else ():
            if inspect.isfunction(method) and (member[0] != "_" or member.endswith("__")):
                found[f"{name}.{member}"] = parameters(method)
    return found


def main(db):
    with open_warehouse(db) as warehouse:
        columns = warehouse.execute("""
            select table_name, list([column_name, data_type] order by column_index)
            from duckdb_columns() where schema_name = 'marts'
                and lower(table_name) not in ('my_figures', 'fertility_forecast', 'outlook')
            group by all order by all
        """).fetchall()
        functions = warehouse.execute("""
            select function_name, parameters from duckdb_functions()
            where schema_name = 'marts' order by all
        """).fetchall()
        calls = {"decompose": "'wpp2019', 'SWE', 1990, 2010", "migration_profile": "1000, 1e6"}
        results = {
            name: {row[0]: row[1] for row in warehouse.execute(query).fetchall()}
            for name, arguments in calls.items()
            for query in [f"describe from marts.{name}({arguments})"]
        }
    source = "".join(path.read_text() for path in (ROOT / "macros").rglob("*_function.sql"))
    examples = ROOT / "examples"
    interface = {
        "command_lines": list(command_lines()),
        "topics": topics(),
        "settings": dict(settings()),
        "scenario_keys": scenario_keys(),
        "python": python_interface(),
        "marts": {mart: dict(pairs) for mart, pairs in columns},
        "functions": {
            name: {
                "parameters": parameters,
                "optional": [each for each in parameters if re.search(rf"\b{each} :=", source)],
                "columns": results[name],
            }
            for name, parameters in functions
        },
        "examples": {
            path.relative_to(examples).as_posix(): path.read_text()
            for path in sorted(examples.rglob("*.toml"))
        },
    }
    print(json.dumps(interface, indent=1))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
