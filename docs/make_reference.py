"""Rewrite docs/tables.md and docs/settings.md: `python docs/make_reference.py WAREHOUSE`."""

import json
import sys
from pathlib import Path

from duckdb import DuckDBPyConnection
from pydantic import BaseModel

from agewise.settings import Settings
from agewise.warehouse.dbt.subjects import subjects
from agewise.warehouse.schema import META_TABLES
from agewise.warehouse.store import open_warehouse

_PLACE = ("dataset", "location_id", "location_name", "iso3")
_TABLES = """\
# Tables

Schema `marts` holds the results. A table about places starts with `dataset, location_id,
location_name, iso3`, so no query needs a join. Counts are persons, and stocks are at 1 January.
Ratios and shares are per 100, effects in percentage points, and migration rates per 1,000 a year.
`sex` is `both` only where rows cannot be summed. Aggregates have no `iso3`.

Every column has a description, stored as a database comment, which BI tools show and
[`agewise report`](report.md) prints as a dictionary:

```sql
select column_name, comment from duckdb_columns() where table_name = 'ageing_indicators'
```

Schemas `raw` and `stored` serve builds and views. They are not part of the interface.
"""
_SETTINGS = """\
# Settings

`agewise build --config FILE` reads a TOML file, such as [the papers'](../examples/papers.toml).
Keys that it leaves out take their defaults, and an unknown key is an error. The settings are stored
in `meta.settings`. A build without `--config` keeps them; an empty file resets them. Changing a
setting recomputes only the topics that depend on it.
"""


def _cell(text: str | None) -> str:
    return " ".join((text or "").split()).replace("|", "\\|")


def tables_page(warehouse: DuckDBPyConnection) -> str:
    def ask(query: str) -> dict[str, str]:
        return dict(warehouse.execute(query).fetchall())

    descriptions = ask("""
        select table_name, comment from duckdb_tables() where schema_name = 'marts'
        union all select view_name, comment from duckdb_views() where schema_name = 'marts'
    """)
    columns = ask(f"""
        select table_name, string_agg(column_name, ', ' order by column_index) from duckdb_columns()
        where schema_name = 'marts' and column_name not in {_PLACE} group by table_name
    """)
    functions = ask("""
        select function_name || '(' || array_to_string(parameters, ', ') || ')', comment
        from duckdb_functions() where schema_name = 'marts' order by 1
    """)
    lines = [_TABLES]
    for topic in subjects():
        lines += [f"## Topic `{topic}`\n", "| table | content | other columns |", "|---|---|---|"]
        lines += [
            f"| `{name}` | {_cell(descriptions[name])} | {columns[name]} |"
            for name in subjects()[topic].marts
        ]
        lines.append("")
    lines += ["## Functions\n", "| function | result |", "|---|---|"]
    lines += [f"| `marts.{call}` | {_cell(text)} |" for call, text in functions.items()]
    lines += ["\n## Schema `meta`\n", "| table | content |", "|---|---|"]
    lines += [f"| `{name}` | {text} |" for name, (text, _) in META_TABLES.items()]
    return "\n".join(lines) + "\n"


def settings_page() -> str:
    lines = [_SETTINGS]
    for name, section in Settings():
        assert isinstance(section, BaseModel)
        lines += [f"## `[{name}]`\n", "| key | default | meaning |", "|---|---|---|"]
        for key, value in section.model_dump(mode="json").items():
            default = "" if value is None else f"`{json.dumps(value)}`"
            meaning = _cell(type(section).model_fields[key].description)
            lines.append(f"| `{key}` | {default} | {meaning} |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    with open_warehouse(Path(sys.argv[1])) as connection:
        Path(__file__).with_name("tables.md").write_text(tables_page(connection), "utf-8")
    Path(__file__).with_name("settings.md").write_text(settings_page(), "utf-8")
