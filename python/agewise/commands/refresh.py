"""`agewise refresh`."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from duckdb import DuckDBPyConnection

from agewise.commands.build import add_build_options
from agewise.commands.output import print_table
from agewise.interface.building import settings_from
from agewise.warehouse.store import open_warehouse

_HEADLINES = ["population", "births", "deaths", "net_migration", "tfr", "e0", "poat", "poadr"]
# Each indicator is set against the latest earlier release that has it.
_LARGEST = """
    with latest as (
        from marts.release_revisions
        where dataset = $dataset and iso3 is not null and list_contains($headlines, indicator)
        qualify releases_back = min(releases_back) over (partition by indicator)
    )
    select
        indicator, if(is_projection, 'projection', 'estimate') as kind, location_name, year,
        previous_dataset, previous_value, value, change
    from latest
    where change != 0
    qualify row_number() over (
        partition by indicator, is_projection order by abs(change) desc, location_id, year
    ) = 1
    order by is_projection, list_position($headlines, indicator)
"""


def _release(text: str) -> int:
    if match := re.fullmatch(r"(?:wpp)?([12]\d{3})", text, re.IGNORECASE):
        return int(match[1])
    raise ArgumentTypeError(f"'{text}' is not a release; give its year, such as 2024")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "release",
        nargs="?",
        type=_release,
        metavar="RELEASE",
        help="its year (default: the newest)",
    )
    parser.add_argument("--flows", action="store_true", help="also fetch bilateral migration flows")
    add_build_options(parser)


def run(arguments: Namespace) -> None:
    from agewise.warehouse.refresh import refresh

    dataset, changed = refresh(
        arguments.db,
        arguments.release,
        flows=arguments.flows,
        only=arguments.only,
        settings=settings_from(arguments.config),
    )
    if not changed:
        print(f"{dataset} is up to date.")
        return
    print(f"Built {dataset}.")
    with open_warehouse(arguments.db) as connection:
        print_largest_revisions(connection, dataset)


def print_largest_revisions(connection: DuckDBPyConnection, dataset: str) -> None:
    """Each headline's largest revision in any country, among estimates and among projections."""
    built = "from meta.topics where topic = 'revisions' and dataset = ?"
    if not connection.execute(built, [dataset]).fetchall():
        return
    result = connection.execute(_LARGEST, {"dataset": dataset, "headlines": _HEADLINES})
    if rows := result.fetchall():
        print("\nThe largest revisions (all are in marts.release_revisions):\n")
        print_table([column[0] for column in result.description], rows)
    else:
        print("The warehouse holds no earlier release that differs from it.")
