"""The raw tables that offices' and users' tables go into, with their own years and ages."""

from agewise.sources.parsing.statements import COUNTS, RATES
from agewise.sources.raw import Range, RawTable

HIGHEST = {"death_rate": 50, "death_probability": 1, "survival_ratio": 1, "fertility_rate": 1}

TABLES = RawTable(
    "tidy_tables",
    {
        "location_id": "integer",
        "location_name": "varchar",
        "iso3": "varchar",
        "measure": "varchar",
        "year": "integer",
        "sex": "varchar",
        "age": "integer",
        # Null only where the label is open.
        "age_span": "integer",
        # Null where the cell is missing or suppressed.
        "value": "double",
        # The highest age, with a label that does not say whether it includes those above.
        "may_be_open": "boolean",
        "is_age_unknown": "boolean",
        # The part of the year gone by when people were counted, or when the twelve months end.
        "year_fraction": "double",
        # `lower` or `upper` for a triangle, `cohort` for the age reached in the year.
        "lexis": "varchar",
        "parent_name": "varchar",
        "parent_id": "integer",
        "is_part": "boolean",
    },
    ["location_name", "location_id", "measure", "sex", "lexis", "is_age_unknown"],
    "year",
    "age",
    # Whether an absent row can be a zero is a matter of demography, which the core judges.
    needs_every_row=False,
    counts="if(measure in ('population', 'exposure', 'deaths', 'births') "
    "and not coalesce(is_age_unknown, false), value, null)",
    ranges=[
        Range(
            measure.replace("_", " "),
            "value",
            -1e8 if measure == "net_migration" else 0,
            HIGHEST.get(measure, 1e10),
            f"measure = '{measure}'",
        )
        for measure in (*COUNTS, *RATES)
    ],
)

BREAK_FLAGS = RawTable(
    "break_flags",
    {
        "location_id": "integer",
        "location_name": "varchar",
        "measure": "varchar",
        "year": "integer",
        "year_fraction": "double",
    },
    # Two files may flag the same year, and most years have no flag.
    ["source_id", "location_name", "location_id", "measure", "year", "year_fraction"],
)
