"""Which places are read together: those that share their years, and a world that is balanced."""

from collections.abc import Iterator

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from agewise.frames.places import Places, batches, text_literal

# Countries are closed if their past migration cancels, or if they hold the world's population.
_WORLD = """
with yearly_sums as (
    select
        year,
        abs(sum(net_migration) filter (where is_country)) as imbalance,
        sum(abs(net_migration)) filter (where is_country) as moved,
        sum(population) filter (where is_country) as in_countries,
        sum(population) filter (where location_id = 900 and not is_country) as in_world
    from marts.annual_totals
    inner join marts.locations using (dataset, location_id)
    where dataset = {dataset} and year <= last_observed_year and net_migration is not null
    group by year
)
from marts.locations
semi join stored.migration_paths using (dataset, location_id)
where dataset = {dataset} and is_country and first_year is not null and (
    select sum(imbalance) < 0.05 * sum(moved)
        or abs(arg_max(in_countries / in_world, year) - 1) < 0.01
    from yearly_sums
)
"""


def outlook_batches(locations: DuckDBPyRelation, size: int) -> Iterator[Places]:
    """Batches for `read_outlook`, in which histories of any length go together."""
    return batches(locations.project("* replace (null::integer as first_year)"), size)


def world_of(connection: DuckDBPyConnection, dataset: str) -> Places | None:
    """A dataset's countries, if together they are closed to migration and share one origin."""
    countries = connection.sql(_WORLD.format(dataset=text_literal(dataset)))
    found = list(outlook_batches(countries, size=10**6))
    return found[0] if len(found) == 1 and len(found[0].ids) > 1 else None
