"""All that was released still exists and is accepted. More may be added."""

import inspect
from operator import attrgetter

import pytest

import agewise
from agewise.cli import _parser
from agewise.scenarios.definition import read_scenario
from agewise.settings import Settings, read_settings
from agewise.warehouse.plan import make_plan
from tests.released.old_code.list_interface import scenario_keys
from tests.released.pinned import column_types, pinned, write_example

# A value for each parameter. Those of the optional ones are the released defaults.
ARGUMENTS = {
    "decompose": ["'wpp2024'", "'XAA'", "2012", "2020"],
    "migration_profile": [
        *("1000", "1e6", "0.007", "'western_standard'", "'neutral'"),
        *("null", "null", "0.5", "0.5"),
    ],
}


@pytest.mark.parametrize("line", pinned("command_lines"))
def test_a_command_line_is_accepted(line):
    """Parsed and never run, since some would download."""
    words = line.split()
    try:
        chosen = _parser(None).parse_known_args(words)[0].command
        assert callable(_parser(chosen).parse_args(words).run)
    except SystemExit as stop:
        assert stop.code == 0
        assert words[-1] in ("-h", "--help", "--version")


@pytest.mark.parametrize(("key", "values"), pinned("settings"))
def test_a_setting_takes_its_values(key, values):
    section, name = key.split(".")
    for value in values:
        settings = Settings.model_validate({section: {name: value}})
        assert name in getattr(settings, section).model_fields_set


@pytest.mark.parametrize(("name", "text"), pinned("examples"))
def test_an_example_is_read(name, text, tmp_path):
    path = write_example(name, text, tmp_path)
    if name.startswith("scenarios/"):
        assert read_scenario(path).name == path.stem
    else:
        assert read_settings(path).ageing.life_table_year == {2020: 2019}


@pytest.mark.parametrize("key", pinned("scenario_keys"))
def test_a_scenario_has_its_key(key):
    assert key in scenario_keys()


@pytest.mark.parametrize(("name", "released"), pinned("python"))
def test_a_python_name_takes_the_same_calls(name, released):
    thing = attrgetter(name)(agewise)
    assert name.split(".")[0] in agewise.__all__
    if released is None:
        return
    today = inspect.signature(thing).parameters
    for position, (own, kind, default) in enumerate(released):
        found = today[own]
        assert found.kind.name == kind
        assert default is None or repr(found.default) == default
        assert "POSITIONAL" not in kind or list(today).index(own) == position
    added = [x for x in today.values() if x.name not in {own for own, *_ in released}]
    assert [x for x in added if x.default is x.empty and "VAR" not in x.kind.name] == []


@pytest.mark.parametrize("topic", pinned("topics"))
def test_a_topic_can_be_planned(odd_warehouse, topic):
    assert not make_plan(odd_warehouse, [topic]).to_build


@pytest.mark.parametrize(("mart", "columns"), pinned("marts"))
def test_a_mart_has_its_columns_and_types(odd_warehouse, mart, columns):
    today = column_types(odd_warehouse, f"marts.{mart}")
    assert {name: today.get(name) for name in columns} == columns


@pytest.mark.parametrize(("name", "function"), pinned("functions"))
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
