"""The raw table of scenarios. `agewise project` fills it; no file is recognised as one."""

from agewise.sources.raw import RawTable

SCENARIOS = RawTable(
    "scenarios",
    {
        "scenario": "varchar",
        "location_id": "integer",
        "base_year": "integer",
        "definition": "varchar",
    },
    series=("scenario", "location_id"),
)
