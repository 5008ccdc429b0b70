"""All that was released still exists and is accepted. More may be added."""

import pytest

from agewise.cli import _parser
from agewise.scenarios.definition import read_scenario
from agewise.settings import Settings, read_settings
from agewise.warehouse.plan import make_plan
from tests.released.pinned import INTERFACE, column_types, write_example

# A value for each parameter. Those of the optional ones are the released defaults.
ARGUMENTS = {
    "decompose": ["'wpp2024'", "'XAA'", "2012", "2020"],
    "migration_profile": [
        *("1000", "1e6", "0.007", "'western_standard'", "'neutral'"),
        *("null", "null", "0.5", "0.5"),
    ],
}


@pytest.mark.parametrize("line", INTERFACE["command_lines"])
def test_a_command_line_is_accepted(line):
    """Parsed and never run, since some would download."""
    words = line.split()
    try:
        chosen = _parser(None).parse_known_args(words)[0].command
        assert callable(_parser(chosen).parse_args(words).run)
    except SystemExit as stop:
        assert stop.code == 0
        assert words[-1] in ("-h", "--help", "--version")


@pytest.mark.parametrize(("key", "values"), INTERFACE["settings"].items())
def test_a_setting_takes_its_values(key, values):
    section, name = key.split(".")
    for value in values:
        settings = Settings.model_validate({section: {name: value}})
        assert name in getattr(settings, section).model_fields_set


@pytest.mark.parametrize("name", INTERFACE["examples"])
def test_an_example_is_read(name, tmp_path):
    path = write_example(name, tmp_path)
    if name.startswith("scenarios/"):
        assert read_scenario(path).name == path.stem
    else:
        assert read_settings(path).ageing.life_table_year == {2020: 2019}


@pytest.mark.parametrize("topic", INTERFACE["topics"])
def test_a_topic_can_be_planned(odd_warehouse, topic):
    assert not make_plan(odd_warehouse, [topic]).to_build


@pytest.mark.parametrize(("mart", "columns"), INTERFACE["marts"].items())
def test_a_mart_has_its_columns_and_types(odd_warehouse, mart, columns):
    today = column_types(odd_warehouse, f"marts.{mart}")
    assert {name: today.get(name) for name in columns} == columns


@pytest.mark.parametrize(("name", "function"), INTERFACE["functions"].items())
def test_a_function_has_its_parameters_defaults_and_columns(odd_warehouse, name, function):
    [(parameters,)] = odd_warehouse.execute(
        "select parameters from duckdb_functions() where schema_name = 'marts' "
        "and function_name = ?",
        [name],
    ).fetchall()
    assert parameters[: len(function["parameters"])] == function["parameters"]

    values = dict(zip(function["parameters"], ARGUMENTS[name], strict=True))
    required = [value for key, value in values.items() if key not in function["optional"]]
    named = [f"{key} := {values[key]}" for key in function["optional"]]
    short, full = (f"marts.{name}({', '.join(each)})" for each in (required, required + named))
    today = column_types(odd_warehouse, short)
    assert {column: today.get(column) for column in function["columns"]} == function["columns"]
    rounded = ", ".join(
        f"round({column}, 6)" if kind == "DOUBLE" else column for column, kind in today.items()
    )
    rows, spelt_out = (
        odd_warehouse.execute(f"select {rounded} from {call} order by all").fetchall()
        for call in (short, full)
    )
    assert rows
    assert rows == spelt_out
