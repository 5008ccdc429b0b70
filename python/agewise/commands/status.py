"""`agewise status`."""

from argparse import ArgumentParser, Namespace

from agewise.commands.output import print_table
from agewise.warehouse.dbt.project import reader_digest
from agewise.warehouse.store import format_version, open_warehouse

_CAUTIONS = "Cautions (each is explained in marts.cautions)"
_OLDER_READER = "Read by an older reader (give them to agewise build to read them again)"
_SECTIONS = {
    "Datasets": """
        select dataset, source, places, countries, first_year, last_observed_year, last_year,
            if(is_fictional, 'FICTIONAL', '') as note
        from (
            select dataset, min(source) as source, count(*) as places,
                count(*) filter (is_country) as countries, min(first_year) as first_year,
                max(last_observed_year) as last_observed_year, max(last_year) as last_year,
                bool_or(is_fictional) as is_fictional
            from marts.locations group by dataset
        ) order by dataset""",
    "Updates": """
        select dataset, update_number as update, split_part(file, ':', 1) as file,
            count(*) as tables, coalesce(max(note) filter (note like 'Update%'), max(note)) as note
        from meta.sources where update_number is not null group by all order by all""",
    "Side inputs": (
        "select file, format, rows from meta.sources where dataset is null order by file"
    ),
    _OLDER_READER: """
        select coalesce(dataset, 'side input') as dataset,
            string_agg(distinct split_part(file, ':', 1), ', ' order by split_part(file, ':', 1))
                as files
        from meta.sources where {reader} is distinct from '{digest}' group by all order by all""",
    "Last build": """
        select build_id, strftime(finished_at, '%Y-%m-%d %H:%M:%S UTC') as finished, seconds,
            version, summary
        from meta.builds order by build_id desc limit 1""",
    "Where its time went (topics run side by side, within dbt)": """
        select stage, sum(seconds) as seconds, arg_max(step, seconds) as slowest_step,
            max(seconds) as its_seconds
        from meta.timings group by stage order by seconds desc""",
    "Checks": """
        select layer, count(*) filter (status = 'pass') as passed,
            count(*) filter (status = 'warn') as warned
        from meta.checks group by layer
        order by list_position(['raw', 'staging', 'intermediate', 'marts'], layer), layer""",
    "Warnings": """
        select name, failures, left(split_part(message, chr(10), 1), 140) as message
        from meta.checks where status = 'warn' order by name""",
    _CAUTIONS: """
        select dataset, reason, count(distinct location_id) as places,
            string_agg(distinct mart, ', ' order by mart) as marts
        from marts.cautions group by all order by all""",
    "Not built": """
        select dataset, count(distinct location_id) as places, reason,
            string_agg(distinct mart, ', ' order by mart) as marts
        from meta.coverage where not is_available group by dataset, reason order by all""",
}


def add_arguments(parser: ArgumentParser) -> None:
    """The command has none of its own."""


def run(arguments: Namespace) -> None:
    with open_warehouse(arguments.db) as connection:
        version = format_version(connection, arguments.db) or 0
        for title, query in _SECTIONS.items():
            if title in ("Updates", _CAUTIONS) and version == 1:
                continue
            if title == _OLDER_READER:
                query = query.format(
                    reader="reader" if version >= 4 else "null", digest=reader_digest()
                )
            rows = connection.execute(query).fetchall()
            if not rows:
                continue
            print(title)
            if title == "Not built":
                for dataset, places, reason, marts in rows:
                    some = f" ({places} of its places)" if places else ""
                    print(f"{dataset}{some}: {reason}\n    {marts}")
            else:
                print_table([column[0] for column in connection.description], rows)
            print()
