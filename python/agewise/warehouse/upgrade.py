"""Bring the draft of a warehouse that an earlier release stored to today's format.

Only a build upgrades, so commands that read must take every format as it is. New tables need no
step here, as `create_tables` adds them afterwards.
"""

import logging

from duckdb import DuckDBPyConnection

from agewise.warehouse.store import FORMAT_VERSION

log = logging.getLogger(__name__)


def _add(table: str, **columns: str) -> list[str]:
    return [
        f"alter table if exists {table} add column if not exists {name} {kind}"
        for name, kind in columns.items()
    ]


# The statements that lead to each version from the one before, in order. Columns are spelt out,
# since a step must stay as it is when the tables change again.
MIGRATIONS: dict[int, list[str]] = {
    2: [
        *_add(
            "raw.un_indicators",
            population_mid_year="double",
            e0_female="double",
            e0_male="double",
            deaths_female="double",
            deaths_male="double",
        ),
        *_add("meta.sources", update_number="integer", note="varchar"),
        # The mortality marts were part of the topic longevity.
        "insert into meta.topics select dataset, 'mortality', fingerprint from meta.topics "
        "where topic = 'longevity'",
        # And projection_fertility was part of the topic projection.
        "insert into meta.topics select dataset, 'fertility', fingerprint from meta.topics "
        "where topic = 'projection'",
    ],
    3: [
        *_add(
            "raw.tidy_tables",
            may_be_open="boolean",
            is_age_unknown="boolean",
            year_fraction="double",
            lexis="varchar",
            parent_name="varchar",
            parent_id="integer",
            is_part="boolean",
        ),
        *_add("meta.sources", answers="varchar"),
    ],
    4: [
        *_add("meta.sources", reader="varchar"),
        # Earlier formats do not list their own tables. Each has a comment, and a mart is in
        # meta.coverage unless the warehouse has no dataset.
        """create table meta.relations as
        select schema_name, name
        from (
            select database_name, schema_name, table_name as name, comment from duckdb_tables()
            union all select database_name, schema_name, view_name, comment from duckdb_views()
        )
        where database_name = current_database() and comment is not null and (
            schema_name = 'marts' and (
                name in (select mart from meta.coverage) or not exists (from meta.coverage)
            )
            or schema_name = 'stored' and name in (
                'abridged_survivors', 'ageing_cautions', 'ageing_years', 'cohorts',
                'computed_life_tables', 'computed_population', 'core_cautions', 'deaths_by_age',
                'fertility_cautions', 'forecast_cautions', 'longevity_cautions',
                'migration_cautions', 'migration_flows', 'mortality_cautions', 'mortality_paths',
                'projection_cautions', 'release_life_tables', 'scenarios_cautions'
            )
        )""",
    ],
}


def upgrade(connection: DuckDBPyConnection) -> bool:
    """Run the migrations that the warehouse lacks. True if there were any."""
    is_stored = "from duckdb_tables() where schema_name = 'meta' and table_name = 'format'"
    if not connection.execute(is_stored).fetchall():
        return False
    stored: int = connection.execute("select max(version) from meta.format").fetchall()[0][0]
    for version in range(stored + 1, FORMAT_VERSION + 1):
        log.info("Upgrading the warehouse to format %d", version)
        for statement in MIGRATIONS[version]:
            connection.execute(statement)
        connection.execute("update meta.format set version = ?", [version])
    return stored < FORMAT_VERSION
