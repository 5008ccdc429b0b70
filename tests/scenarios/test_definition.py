import pytest

from agewise.errors import AgewiseError
from agewise.scenarios.definition import Scenario, read_scenario
from tests.support import ROOT

EXAMPLES = sorted((ROOT / "examples" / "scenarios").glob("*.toml"))
PLACES = 'places = ["SWE"]\n'


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_an_example_is_valid_and_survives_storage(file):
    scenario = read_scenario(file)
    assert scenario.name == file.stem
    assert Scenario.model_validate_json(scenario.model_dump_json(exclude_unset=True)) == scenario


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "places: is missing"),
        ("places = []", "places: must be"),
        ('places = "SWE"', "places: must be"),
        ("places = [", "not valid TOML"),
        (PLACES + "horizn = 2050", "horizn: unknown key; did you mean `horizon`"),
        (PLACES + "horizon = 30", "horizon: must be a calendar year"),
        (PLACES + 'base_year = "2020"', "base_year: must be a calendar year"),
        (PLACES + "fertility = 2.1", r"fertility: must be a table"),
        (PLACES + "[fertility]\nvalue = 2", "fertility.path: is missing"),
        (PLACES + 'fertility = {path = "replacement"}', "fertility.path: should be 'baseline'"),
        (PLACES + 'fertility = {path = "target", value = 2}', "fertility.year: is missing"),
        (PLACES + 'fertility = {path = "constant", value = -1}', "fertility.value: should be"),
        (PLACES + 'fertility = {path = "constant", value = nan}', "fertility.value: should be"),
        (PLACES + 'fertility = {path = "constant", factor = 2}', "fertility.factor: does not"),
        (PLACES + 'fertility = {path = "scaled", fator = 2}', "fertility.fator: unknown key"),
        (PLACES + 'life_expectancy = {path = "constant", male = 80}', "expectancy.female: is mis"),
        (PLACES + 'life_expectancy = {path = "constant", value = 300}', "life_expectancy.value"),
        (PLACES + 'migration = {path = "replacement"}', "migration.indicator: is missing"),
        (
            PLACES + 'migration = {path = "constant", value = 9e4, unit = "per_1000"}',
            "migration.value: a rate",
        ),
    ],
)
def test_a_wrong_file_gets_a_message_naming_the_key(tmp_path, text, message):
    file = tmp_path / "mine.toml"
    file.write_text(text)
    with pytest.raises(AgewiseError, match=f"mine.toml: .*{message}"):
        read_scenario(file)
