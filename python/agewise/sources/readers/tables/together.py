"""Settle what only all the files of a dataset show: one place in two spellings, or twice over."""

import logging
from collections import defaultdict
from collections.abc import Sequence

from agewise.sources.raw import Loader
from agewise.sources.readers.tables.place_names import same_spelling, usual_spelling
from agewise.sources.readers.tables.raw_table import BREAK_FLAGS, TABLES
from agewise.sources.readers.tables.table import listed
from agewise.sources.readers.tables.totals import Totals

log = logging.getLogger(__name__)

_RAW = f"raw.{TABLES.name}"


def settle(loaders: Sequence[Loader]) -> None:
    if len(loaders) < 2:
        return
    connection = loaders[0].connection
    files = {loader.source_id: loader.header.file.label for loader in loaders}
    where = f"source_id in ({', '.join(map(str, files))})"
    _spell_once(loaders[0], files, where)
    shared = connection.execute(f"""
        select distinct list(distinct source_id order by source_id)
        from {_RAW} where {where} group by location_id, measure, year
        having count(distinct source_id) > 1
    """).fetchall()
    if not shared:
        return
    names = listed(sorted({files[source] for (sources,) in shared for source in sources}))
    totals = Totals(connection, _RAW, where, _RAW, lambda x: log.warning("%s: %s.", names, x))
    totals.leave_out_shapes()
    totals.leave_out_ages_and_sexes()


def _spell_once(loader: Loader, files: dict[int, str], where: str) -> None:
    run = loader.connection.execute
    spellings: dict[str, dict[str, int]] = defaultdict(dict)
    sources = defaultdict(set)
    for name, location_id, source_id in run(f"""
        select distinct location_name, location_id, source_id
        from {_RAW} where {where} and iso3 is null
        union select distinct parent_name, parent_id, source_id
        from {_RAW} where {where} and parent_id >= 1e9
    """).fetchall():
        spellings[same_spelling(name)][name] = location_id
        sources[same_spelling(name)].add(files[source_id])
    for key, ids in spellings.items():
        if len(ids) == 1:
            continue
        name = usual_spelling(ids)
        flags = f"raw.{BREAK_FLAGS.name}"
        for table, part in ((_RAW, "location"), (_RAW, "parent"), (flags, "location")):
            run(
                f"update {table} set {part}_name = ?, {part}_id = ? "
                f"where {where} and list_contains(?, {part}_id)",
                [name, ids[name], list(ids.values())],
            )
        log.warning(
            "%s: %s is spelt in several ways, and read as one place.",
            *(listed(sorted(sources[key])), name),
        )
