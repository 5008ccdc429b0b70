"""The UN's CSV files by five-year age group or period, as rows of `raw.un_grouped`."""

from agewise.sources.parsing.cells import Field
from agewise.sources.raw import Loader
from agewise.sources.readers.un_tables import GROUPED

# The columns of `Period_Indicators`, each with its measure and sex.
_PERIOD_INDICATORS = {
    "Births": ("births", "both"),
    "Deaths": ("deaths", "both"),
    "DeathsFemale": ("deaths", "female"),
    "DeathsMale": ("deaths", "male"),
    "NetMigrations": ("net_migration", "both"),
    "TFR": ("tfr", "both"),
    "SRB": ("sex_ratio_at_birth", "both"),
    "LEx": ("e0", "both"),
    "LExFemale": ("e0", "female"),
    "LExMale": ("e0", "male"),
}
PERIOD_INDICATOR_FIELDS = {
    f"{measure}_{sex}": Field(column, optional=True)
    for column, (measure, sex) in _PERIOD_INDICATORS.items()
}
# The open row's other columns are empty in some releases, and all follow from the rates.
ABRIDGED_FIELDS = {"mx": Field("mx"), "ex": Field("ex", optional=True)}

_AGES = "age, nullif(age_span, -1) as age_span"


def _selections(kind: str) -> list[tuple[str, str]]:
    """The columns and the condition of each series that a row of the file adds to."""
    if kind == "population":
        return [
            (f"'population' as measure, '{sex}' as sex, {_AGES}, {sex} as value", "true")
            for sex in ("female", "male")
        ]
    if kind == "fertility":
        return [(f"'fertility_rate' as measure, 'female' as sex, {_AGES}, asfr as value", "true")]
    if kind == "life_tables":
        return [
            (f"'mx' as measure, sex, {_AGES}, mx as value", "true"),
            ("'e0' as measure, sex, ex as value", "age = 0 and ex is not null"),
        ]
    selections = []
    for measure, sex in _PERIOD_INDICATORS.values():
        value = column = f"{measure}_{sex}"
        if measure == "sex_ratio_at_birth":
            # Releases differ in whether they count boys per girl or per 100 girls.
            value = f"if({column} > 10, {column} / 100, {column})"
        columns = f"'{measure}' as measure, '{sex}' as sex, {value} as value"
        selections.append((columns, f"{column} is not null"))
    return selections


def insert_grouped(loader: Loader, kind: str, is_mid_year: str) -> None:
    """Store the view `medium`. `is_mid_year` is SQL for the date of a population."""
    if kind == "population":
        when = f"year as end_year, {is_mid_year} as is_mid_year"
    else:
        # Up to WPP 2019, periods run from 1 July to 1 July.
        when = "end_year, end_year - year > 1 as is_mid_year"
    for columns, condition in _selections(kind):
        loader.insert(
            GROUPED,
            f"select location_id, '{kind}' as kind, year as start_year, {when}, {columns} "
            f"from medium where {condition}",
        )
