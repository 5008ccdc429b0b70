"""`agewise project`."""

import logging
from argparse import ArgumentParser, Namespace
from pathlib import Path

from agewise.commands.output import print_result
from agewise.warehouse.store import open_warehouse

log = logging.getLogger(__name__)

_SUMMARY = """
select
    location_name,
    variant,
    max(year) as year,
    try_cast(arg_max(population, year) as bigint) as population,
    arg_max_null(mean_age, year) as mean_age,
    arg_max_null(oadr, year) as oadr,
    arg_max_null(poadr, year) as poadr,
    try_cast(avg(net_migration) as bigint) as net_migrants_a_year
from marts.scenario_indicators
where scenario = $name
group by location_id, location_name, variant
order by location_name, location_id, variant
"""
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


def add_arguments(parser: ArgumentParser) -> None:
    either = parser.add_mutually_exclusive_group(required=True)
    either.add_argument(
        "file", nargs="?", type=Path, metavar="SCENARIO.toml", help="its definition"
    )
    either.add_argument("--remove", metavar="NAME", help="delete a stored scenario instead")


def run(arguments: Namespace) -> None:
    from agewise.warehouse.scenarios import add_scenario, remove_scenario

    if arguments.file is None:
        remove_scenario(arguments.db, arguments.remove)
        return
    name = add_scenario(arguments.db, arguments.file)
    with open_warehouse(arguments.db) as warehouse:
        for (warning,) in warehouse.execute(_WARNINGS, {"name": name}).fetchall():
            log.warning("%s", warning)
        dataset = warehouse.execute(
            "select any_value(dataset) from raw.scenarios where scenario = ?", [name]
        ).fetchall()[0][0]
        log.info("Stored '%s', on dataset %s, in marts.scenario_indicators.", name, dataset)
        print_result(warehouse.execute(_SUMMARY, {"name": name}))
