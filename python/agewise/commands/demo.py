"""`agewise demo`."""

import logging
from argparse import ArgumentParser, Namespace

from agewise.commands.build import add_build_options
from agewise.commands.output import print_result
from agewise.interface.building import build
from agewise.scratch import scratch_folder
from agewise.warehouse.progress import stage

DATASET = "demo"
_QUERY = f"""select location_name, total, cohort_turnover, deaths, life_expectancy, migration
from marts.ageing_decomposition
where dataset = '{DATASET}' and iso3 is not null and method = 'endpoint'
  and start_year = 1990 and end_year = 2020
order by total desc"""


def add_arguments(parser: ArgumentParser) -> None:
    add_build_options(parser)


def run(arguments: Namespace) -> None:
    from agewise.world import generate_world, write_release

    # The result shown below needs the ageing marts, whatever else is asked for.
    only = arguments.only and [*arguments.only, "ageing"]
    if not arguments.verbose:
        # Notes on the generated files would be of no use to anybody.
        logging.getLogger("agewise.sources").setLevel(logging.WARNING)
    with scratch_folder("demo") as folder:
        stage("Generating a fictional world")
        files = write_release(generate_world(), folder, compression=None)
        warehouse = build(files, db=arguments.db, name=DATASET, only=only, config=arguments.config)
    print("FICTIONAL DATA: these countries are generated, and none of them exists.\n")
    print("Change in the prospective old-age dependency ratio, 1990-2020, in percentage points:\n")
    with warehouse.connect() as connection:
        print_result(connection.execute(_QUERY))
    print(f'\nAsk your own questions with:\n\nagewise sql "{_QUERY}"')
