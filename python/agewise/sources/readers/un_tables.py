"""The raw tables that the UN's CSV files fill. Counts are thousands."""

from agewise.sources.raw import Range, RawTable
from agewise.sources.readers.life_tables import LIFE_TABLE_RANGES, LIFE_TABLE_TYPES

_SEXES = ("female", "male")
_BY_AGE = {"location_id": "integer", "year": "integer", "age": "integer", "age_span": "integer"}
_COUNTS = {**_BY_AGE, "female": "double", "male": "double"}
INDICATOR_COLUMNS = {
    "population": "TPopulation1Jan",
    "births": "Births",
    "deaths": "Deaths",
    "net_migration": "NetMigrations",
    "tfr": "TFR",
    "sex_ratio_at_birth": "SRB",
    "e0": "LEx",
}
# Extracts often leave these out, and can do without them.
FURTHER_INDICATOR_COLUMNS = {
    "population_mid_year": "TPopulation1July",
    "e0_female": "LExFemale",
    "e0_male": "LExMale",
    "deaths_female": "DeathsFemale",
    "deaths_male": "DeathsMale",
}
# No age of either sex has ever held 300 million people, so more than this is not thousands.
_COUNT_RANGES = [Range(f"{sex} count in thousands", sex, 0, 3e5) for sex in _SEXES]

LOCATIONS = RawTable(
    "un_locations",
    {
        "location_id": "integer",
        "location_name": "varchar",
        "iso3": "varchar",
        "location_type": "varchar",
        "parent_id": "integer",
        "notes": "varchar",
        "kind": "varchar",
        "release_year": "integer",
        "first_year": "integer",
        "last_year": "integer",
    },
    series=["source_id", "location_id"],
)
POPULATION = RawTable(
    "un_population",
    {**_COUNTS, "is_mid_year": "boolean"},
    ["location_id", "is_mid_year"],
    "year",
    "age",
    allows_excerpts=True,
    ranges=_COUNT_RANGES,
    counts="female + male",
)
DEATHS = RawTable(
    "un_deaths",
    _COUNTS,
    ["location_id"],
    "year",
    "age",
    allows_excerpts=True,
    ranges=_COUNT_RANGES,
    counts="female + male",
)
LIFE_TABLES = RawTable(
    "un_life_tables",
    {**_BY_AGE, "sex": "varchar", **LIFE_TABLE_TYPES},
    ["location_id", "sex"],
    "year",
    "age",
    allows_excerpts=True,
    ranges=LIFE_TABLE_RANGES,
)
FERTILITY = RawTable(
    "un_fertility",
    {**_BY_AGE, "asfr": "double"},
    ["location_id"],
    "year",
    "age",
    whole_life="false",
    allows_excerpts=True,
    ranges=[Range("births per 1,000 women", "asfr", 0, 1000)],
)
INDICATORS = RawTable(
    "un_indicators",
    {
        "location_id": "integer",
        "year": "integer",
        **dict.fromkeys(INDICATOR_COLUMNS | FURTHER_INDICATOR_COLUMNS, "double"),
    },
    ["location_id"],
    "year",
    allows_excerpts=True,
    ranges=[
        Range("population in thousands", "population", 0, 3e7),
        Range("births in thousands", "births", 0, 5e5),
        Range("deaths in thousands", "deaths", 0, 5e5),
        Range("total fertility", "tfr", 0, 15),
        Range("boys per 100 girls", "sex_ratio_at_birth", 50, 200),
        Range("mid-year population in thousands", "population_mid_year", 0, 3e7),
        *(Range(f"{sex} deaths in thousands", f"deaths_{sex}", 0, 5e5) for sex in _SEXES),
        *(Range(f"{sex} life expectancy", f"e0_{sex}", 0, 130) for sex in _SEXES),
    ],
)

GROUPED = RawTable(
    "un_grouped",
    {
        "location_id": "integer",
        "kind": "varchar",
        "measure": "varchar",
        "sex": "varchar",
        "start_year": "integer",
        "end_year": "integer",
        "age": "integer",
        "age_span": "integer",
        "value": "double",
        "is_mid_year": "boolean",
    },
    ["location_id", "kind", "measure", "sex", "is_mid_year"],
    "start_year",
    "age",
    year_span="greatest(end_year - start_year, 1)",
    whole_life="measure in ('population', 'mx')",
    counts="if(measure in ('population', 'births', 'deaths'), value, null)",
    allows_excerpts=True,
    ranges=[
        Range("population in thousands", "value", 0, 1.5e6, "measure = 'population'"),
        Range("death rate", "value", 0, 50, "measure = 'mx'"),
        Range("births per 1,000 women", "value", 0, 1000, "measure = 'fertility_rate'"),
        Range("events in thousands", "value", 0, 2.5e6, "measure in ('births', 'deaths')"),
        Range("total fertility", "value", 0, 15, "measure = 'tfr'"),
        Range("boys per girl", "value", 0.5, 2, "measure = 'sex_ratio_at_birth'"),
        Range("life expectancy", "value", 0, 130, "measure = 'e0'"),
    ],
)

TABLES = (LOCATIONS, POPULATION, DEATHS, LIFE_TABLES, FERTILITY, INDICATORS, GROUPED)
