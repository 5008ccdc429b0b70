"""Store or remove a scenario, and recompute its results."""

import logging
from pathlib import Path

from duckdb import DuckDBPyConnection

from agewise.errors import AgewiseError
from agewise.scenarios.definition import Scenario
from agewise.scenarios.tables.places import choose_places
from agewise.warehouse.build import build
from agewise.warehouse.schema import insert_rows
from agewise.warehouse.store import FORMAT_VERSION, format_version, open_warehouse

log = logging.getLogger(__name__)

_WARNINGS = """
select location_name || ': the ratio ends above its target in ' || count(*) || ' year(s); '
    || 'see is_target_met'
from marts.scenario_indicators
where scenario = $name and not is_target_met
group by location_id, location_name
union all
select coalesce(location_name, location_id::varchar) || ': left out, as it lacks inputs for '
    || base_year
from raw.scenarios
left join marts.locations using (dataset, location_id)
anti join marts.scenarios as results using (dataset, location_id, scenario)
where scenario = $name
order by all
"""


def add_scenario(db: Path, scenario: Scenario, label: str) -> None:
    """Run a scenario, replacing any of its name. Messages call it `label`."""
    topics = _topics_built(db)
    with open_warehouse(db) as warehouse:
        is_old = format_version(warehouse, db) != FORMAT_VERSION
    if is_old or any("outlook" not in each for each in topics.values()):
        # Which places can be projected is known only from today's marts, the outlook among them.
        build(db, only=_with(topics, "outlook"))
    with open_warehouse(db) as warehouse:
        places = choose_places(warehouse, scenario, label)
    definition = scenario.model_dump_json(exclude_unset=True)
    rows = [
        (place.dataset, None, scenario.name, place.location_id, base_year, definition)
        for place, base_year in places
    ]

    def store(draft: DuckDBPyConnection) -> None:
        _delete(draft, scenario.name)
        insert_rows(draft, "raw.scenarios", rows)

    build(db, only=_with(topics, "scenarios"), edit=store)
    with open_warehouse(db) as warehouse:
        for (warning,) in warehouse.execute(_WARNINGS, {"name": scenario.name}).fetchall():
            log.warning("%s", warning)
    log.info("Stored '%s', on dataset %s, in marts.scenario_indicators.", scenario.name, rows[0][0])


def remove_scenario(db: Path, name: str) -> None:
    with open_warehouse(db) as warehouse:
        stored = warehouse.execute("select distinct scenario from raw.scenarios order by 1")
        names = [found for (found,) in stored.fetchall()]
    if name not in names:
        raise AgewiseError(f"{db} has no scenario '{name}'. It has: {', '.join(names) or 'none'}.")
    build(db, only=_with(_topics_built(db), "scenarios"), edit=lambda draft: _delete(draft, name))


def _delete(draft: DuckDBPyConnection, name: str) -> None:
    draft.execute("delete from raw.scenarios where scenario = ?", [name])


def _topics_built(db: Path) -> dict[str, list[str]]:
    with open_warehouse(db) as warehouse:
        built = warehouse.execute("select dataset, list(topic) from meta.topics group by dataset")
        return dict(built.fetchall())


def _with(topics: dict[str, list[str]], added: str) -> list[str]:
    """A build drops stale topics that it is not asked for, so ask for all that are there."""
    return sorted({added}.union(*topics.values()))
