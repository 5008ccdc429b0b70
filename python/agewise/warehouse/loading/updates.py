"""The UN's corrections to a release. An update replaces the rows of its places."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence

from duckdb import DuckDBPyConnection

from agewise.sources.inputs import Input
from agewise.sources.readers import un_csv

log = logging.getLogger(__name__)

# What each raw table has rows of. A population is one thing whatever its date and age groups:
# if old rows stayed in another layout, the core might prefer them.
_CONTENTS = {
    "un_population": ("'population'", "year"),
    "un_deaths": ("'deaths'", "year"),
    "un_fertility": ("'fertility'", "year"),
    "un_indicators": ("'indicators'", "year"),
    "un_life_tables": ("'life_tables ' || sex", "year"),
    "un_grouped": ("if(kind = 'life_tables', kind || ' ' || sex, kind)", "start_year"),
}
_PLACES_NAMED = 10


def split_updates(
    files: Sequence[Input], stored: Mapping[int, int | None]
) -> tuple[list[Input], list[list[Input]]]:
    """A dataset's files as those of its release, and its updates in the order given.

    `stored` has the number of the update, if any, of each source that the dataset has now.
    """
    # Only the UN's CSV files come as updates, so any other layout belongs to the release.
    others = [each for each in files if each.layout is not un_csv.FORMAT]
    plain = [each for each in files if not each.update.is_in_name]
    least = min((len(each.update.folders) for each in plain), default=0)
    release = {each.source_id for each in plain if len(each.update.folders) == least}
    # A folder called "last_update" may hold a release. It does if there is none to amend, or if
    # it holds what was loaded as the release.
    is_loaded = any(stored.get(source_id, 0) is None for source_id in release)
    if least and stored and not is_loaded and not others:
        release = set()
    release |= {each.source_id for each in others}
    updates = defaultdict(list)
    for each in files:
        if each.source_id not in release:
            updates[each.update].append(each)
    return [each for each in files if each.source_id in release], list(updates.values())


def apply_update(connection: DuckDBPyConnection, dataset: str, number: int) -> None:
    """Delete what the update with this number replaces, and note it in `meta.sources`."""
    rows = " union all ".join(
        f"select source_id, location_id, {content} as content, {year} as year "
        f"from raw.{table} where dataset = $dataset"
        for table, (content, year) in _CONTENTS.items()
    )
    connection.execute(
        f"""create or replace temp table replaced as
        with held as (
            select source_id, location_id, content, coalesce(update_number, 0) as number,
                min(year) as first_year, max(year) as last_year
            from ({rows}) join meta.sources using (source_id) group by all
        ),
        brought as (
            select location_id, content, list(source_id) as new_sources,
                min(first_year) as first_year, max(last_year) as last_year
            from held where number = $number group by all
        )
        select source_id, location_id, content, new_sources,
            held.first_year < brought.first_year or held.last_year > brought.last_year
                as loses_years
        from held join brought using (location_id, content) where number < $number""",
        {"dataset": dataset, "number": number},
    )
    for table, (content, _) in _CONTENTS.items():
        connection.execute(
            f"delete from raw.{table} where (source_id, location_id, {content}) in "
            "(select source_id, location_id, content from replaced)"
        )
    _take_notes(connection, dataset, number)
    connection.execute("drop table replaced")


def forget_update_notes(connection: DuckDBPyConnection, dataset: str) -> list[int]:
    """Clear what `apply_update` has noted of a dataset. Returns the numbers of its updates."""
    connection.execute(
        "update meta.sources set note = null where dataset = ? and note not like 'Passed over%'",
        [dataset],
    )
    numbers = connection.execute(
        "select distinct update_number from meta.sources where dataset = ? and update_number > 0",
        [dataset],
    )
    return [number for (number,) in numbers.fetchall()]


def _take_notes(connection: DuckDBPyConnection, dataset: str, number: int) -> None:
    def places(rows: str) -> list[tuple[int, str]]:
        """For each source, the names of its places among these rows."""
        found = connection.execute(
            f"""with own as (
                from raw.un_locations semi join (
                    from meta.sources where dataset = ? and update_number = ?
                ) using (source_id)
            )
            select chosen.source_id, list(distinct own.location_name order by own.location_name)
            from ({rows}) as chosen join own using (location_id) group by all order by all""",
            [dataset, number],
        )
        return [(source_id, _listed(names)) for source_id, names in found.fetchall()]

    def note(source_id: int, text: str) -> None:
        connection.execute(
            "update meta.sources set note = concat_ws(' ', note, ?) where source_id = ?",
            [text, source_id],
        )

    replacing = "select unnest(new_sources) as source_id, location_id from replaced"
    for source_id, names in places(replacing):
        note(source_id, f"Update {number}: replaces the rows of {names}.")
    for source_id, names in places(f"select source_id, location_id from own except {replacing}"):
        note(source_id, f"Update {number}: adds rows for {names}.")
    for source_id, names in places("from replaced"):
        note(source_id, f"Its rows of {names} are replaced by update {number}.")
    for _, names in places("select 0 as source_id, location_id from replaced"):
        log.info("%s: update %d replaces the rows of %s", dataset, number, names)
    for _, names in places("select 0 as source_id, location_id from replaced where loses_years"):
        log.warning(
            "%s: update %d has fewer years than the rows that it replaces, so those of %s now "
            "end sooner or start later.",
            *(dataset, number, names),
        )


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _PLACES_NAMED
    return "; ".join(names[:_PLACES_NAMED]) + (f" and {more} more places" if more > 0 else "")
