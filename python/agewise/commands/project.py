"""`agewise project`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from agewise.commands.output import print_result
from agewise.interface.warehouse import Warehouse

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


def add_arguments(parser: ArgumentParser) -> None:
    either = parser.add_mutually_exclusive_group(required=True)
    either.add_argument(
        "file", nargs="?", type=Path, metavar="SCENARIO.toml", help="its definition"
    )
    either.add_argument("--remove", metavar="NAME", help="delete a stored scenario instead")


def run(arguments: Namespace) -> None:
    warehouse = Warehouse(arguments.db)
    if arguments.file is None:
        warehouse.remove_scenario(arguments.remove)
        return
    name = warehouse.add_scenario(arguments.file)
    with warehouse.connect() as connection:
        print_result(connection.execute(_SUMMARY, {"name": name}))
