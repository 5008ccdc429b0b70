"""Make stored views and functions fail rather than answer from another warehouse.

They cannot name their database, since a file can have any name or alias. DuckDB looks a function's
tables up in the caller's default database, and old clients a view's too. So each of them calls a
function that only this build of this file has, and whose name says what to do.
"""

import re
import secrets

from duckdb import DuckDBPyConnection

from agewise.frames.places import text_literal
from agewise.warehouse.dbt.subjects import subjects

_NAME = "first_run_use_on_this_warehouse_"
_CALL = re.compile(rf"{_NAME}[0-9a-f]+")
# marts.migration_profile reads no table.
_FUNCTIONS = ("decompose",)


def tie_to_this_file(connection: DuckDBPyConnection) -> None:
    name = _NAME + secrets.token_hex(4)

    def tied(query: str) -> str:
        if _CALL.search(query):
            return _CALL.sub(name, query)
        return f"select * from ({query}) where meta.{name}()"

    here = "database_name = current_database()"
    functions = connection.execute(
        f"""select function_name, parameters, macro_definition, comment from duckdb_functions()
        where {here} and schema_name in ('marts', 'meta')"""
    ).fetchall()
    statements = [f"drop macro meta.{old}" for old, *_ in functions if _CALL.fullmatch(old)]
    statements.append(f"create macro meta.{name}() as true")
    for function, parameters, query, comment in functions:
        if function in _FUNCTIONS:
            signature = f"marts.{function}({', '.join(parameters)})"
            statements.append(f"create or replace macro {signature} as table {tied(query)}")
            statements.append(f"comment on macro table marts.{function} is {text_literal(comment)}")

    views = connection.execute(
        f"""select view_name, any_value(sql), any_value(views.comment),
            list((column_name, columns.comment))
        from duckdb_views() as views
        join duckdb_columns() as columns on view_oid = table_oid
        where views.{here} and views.schema_name = 'marts' and list_contains(?, view_name)
        group by view_name""",
        [[mart for subject in subjects().values() for mart in subject.marts]],
    ).fetchall()
    for view, sql, comment, columns in views:
        query = sql.split(" AS ", 1)[1].rstrip(";\n")
        statements.append(f"create or replace view marts.{view} as {tied(query)}")
        comments = {f"view marts.{view}": comment}
        comments |= {f'column marts.{view}."{column}"': text for column, text in columns}
        statements += [f"comment on {x} is {text_literal(y)}" for x, y in comments.items() if y]
    connection.execute(";\n".join(statements))
