"""What the data dictionary and the page of checks show."""

from typing import Any

from duckdb import DuckDBPyConnection

from agewise.report.catalogue import records
from agewise.warehouse.dbt.subjects import subjects
from agewise.warehouse.export.tables import select_tables


def dictionary_page(connection: DuckDBPyConnection) -> dict[str, Any]:
    """The marts by topic. Their comments are the dbt descriptions, stored by the build."""
    topic_of = dict(connection.execute("select distinct mart, topic from meta.coverage").fetchall())
    tables = [table for table in select_tables(connection) if table.name in topic_of]
    topics = {
        topic: [table for table in tables if topic_of[table.name] == topic] for topic in subjects()
    }
    return {
        "topics": {topic: members for topic, members in topics.items() if members},
        "functions": records(
            connection,
            """select function_name, parameters, comment from duckdb_functions()
            where database_name = current_database() and schema_name = 'marts' order by all""",
        ),
    }


def checks_page(connection: DuckDBPyConnection) -> dict[str, Any]:
    queries = {
        "checks": """
            select layer, name, status, failures, message from meta.checks
            order by list_position(['raw', 'staging', 'intermediate', 'marts'], layer),
                layer, name""",
        "gaps": """
            select dataset, string_agg(distinct mart, ', ' order by mart) as marts,
                count(distinct location_id) as places, reason
            from meta.coverage where not is_available group by dataset, reason order by all""",
        "sources": "select dataset, file, rows, licence, checksum from meta.sources order by all",
        "settings": "select key, value, is_default from meta.settings order by key",
    }
    return {name: records(connection, query) for name, query in queries.items()}
