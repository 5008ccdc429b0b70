import logging
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from agewise.errors import AgewiseError
from agewise.warehouse.export import postgres as exporter
from agewise.warehouse.export.postgres import export_postgres
from agewise.warehouse.export.tables import select_tables
from tests.bi.conftest import PASSWORD


@pytest.fixture
def export(marts, postgres_url):
    return lambda **options: export_postgres(select_tables(marts), postgres_url, **options)


def count(postgres, table):
    return postgres.execute(f"select count(*) from {table}").fetchone()[0]


def test_values_and_comments_arrive_unchanged(marts, export, postgres):
    assert export() == {"indicators": 40, "locations": 12, "sources": 1}
    for table in ("marts.locations", "marts.indicators"):
        assert postgres.execute(f"table {table}").fetchall() == marts.table(table).fetchall()
    comments = postgres.execute(
        "select obj_description(t), col_description(t, 3) "
        "from cast('marts.indicators' as regclass) as t"
    )
    assert comments.fetchone() == ("One row per place's year; 100% {fictional}.", "Calendar year.")


def test_other_types_arrive_and_a_second_export_leaves_them(marts, export, postgres):
    marts.execute("""
        create table marts.kinds as select 'f'::enum('f', 'm') as sex, [1.5, 2]::double[] as rates,
            (2::hugeint << 100) as huge, 1.25::decimal(5, 2) as exact, 0.5::float as single,
            'inf'::double as endless, timestamptz '2024-07-11 12:00:00+00' as moment
    """)
    export()
    postgres.execute("create view everything as table marts.kinds")
    export()
    *values, moment = postgres.execute("table everything").fetchone()
    assert values == ["f", "[1.5, 2.0]", 2**101, 1.25, 0.5, float("inf")]
    assert moment.timestamp() == 1720699200


def test_views_and_grants_survive_new_rows_and_columns(marts, export, postgres):
    export()
    postgres.execute("""
        drop role if exists analyst; create role analyst;
        grant usage on schema marts to analyst; grant select on marts.indicators to analyst;
        create view recent as select year, "order" from marts.indicators where year > 2027
    """)
    marts.execute("""
        delete from marts.indicators where dataset = 'b';
        alter table marts.indicators add poadr double default 12.5;
        alter table marts.indicators drop "order";
        alter table marts.indicators alter late type text
    """)
    export()
    assert count(postgres, "recent") == 4
    postgres.execute("set role analyst")
    assert count(postgres, "marts.indicators where poadr = 12.5 and late = 'true'") == 12


def test_a_failure_in_a_later_table_undoes_the_earlier_ones(marts, export, postgres):
    export()
    postgres.execute("create view codes as select iso3 from marts.locations")
    marts.execute("delete from marts.indicators")
    marts.execute("alter table marts.locations alter iso3 type integer using 1")
    with pytest.raises(AgewiseError, match=r"nothing was changed.*view codes"):
        export()
    assert count(postgres, "marts.indicators") == 40


def test_readers_see_the_old_rows_until_the_end(marts, export, postgres, monkeypatch):
    export()
    marts.execute("delete from marts.indicators where dataset = 'b'")
    postgres.execute("set lock_timeout = '5s'")
    seen, copy = [], exporter._copy

    def copy_and_look(*arguments):
        rows = copy(*arguments)
        seen.append(count(postgres, "marts.indicators"))
        return rows

    monkeypatch.setattr(exporter, "_copy", copy_and_look)
    export()
    assert (seen, count(postgres, "marts.indicators")) == ([40, 40, 40], 20)


def test_exports_at_once_do_not_double_the_rows(marts, postgres_url, postgres):
    selections = [select_tables(marts.cursor()) for _ in range(3)]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda tables: export_postgres(tables, postgres_url), selections))
    assert count(postgres, "marts.indicators") == 40


def test_a_users_table_of_the_same_name_is_not_overwritten(export, postgres):
    postgres.execute("create table public.locations as select 1 as mine")
    with pytest.raises(AgewiseError, match=r"public\.locations exists and was not made by agewise"):
        export(schema="public")
    tables = postgres.execute("select tablename from pg_tables where schemaname = 'public'")
    assert tables.fetchall() == [("locations",)]
    assert count(postgres, "public.locations") == 1


def test_rights_on_one_schema_are_enough(marts, postgres_url, postgres):
    postgres.execute(f"""
        drop role if exists loader; create role loader login password '{PASSWORD}';
        create schema "Ageing 100%" authorization loader
    """)
    export_postgres(select_tables(marts), postgres_url.replace("office", "loader"), "Ageing 100%")
    assert count(postgres, '"Ageing 100%".indicators') == 40


@pytest.mark.parametrize(
    "password", ["hunter2", "hunter2%zz", "x@hunter2", "hunter2/x", "hunter2 x"]
)
def test_a_wrong_or_unreadable_password_is_not_repeated(marts, postgres_url, caplog, password):
    caplog.set_level(logging.DEBUG)
    with pytest.raises(AgewiseError, match=r"authentication failed|cannot be read") as failure:
        export_postgres(select_tables(marts), postgres_url.replace(PASSWORD, password))
    assert "hunter2" not in str(failure.value) + caplog.text


def test_the_password_can_come_from_the_environment(marts, postgres_url, monkeypatch):
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    address = postgres_url.replace(f":{PASSWORD}", "")
    export_postgres(select_tables(marts), address.replace("postgresql", "postgresql+psycopg"))
    with psycopg.connect(address) as connection:
        ledger = connection.execute("select table_name, row_count from marts.agewise_exports")
        assert dict(ledger) == {"indicators": 40, "locations": 12, "sources": 1}


def test_an_at_sign_in_the_query_is_no_password(marts, postgres_url, postgres):
    joiner = "&" if "?" in postgres_url else "?"
    export_postgres(select_tables(marts), f"{postgres_url}{joiner}application_name=me@office")
    assert count(postgres, "marts.indicators") == 40
    assert exporter._parse("postgresql://db?user=me@office")["user"] == "me@office"


def test_names_longer_than_postgresql_keeps_export_again(marts, export, postgres, caplog):
    schema, table, column = "å" * 40, "t" * 70, "c" * 70
    marts.execute(f"create table marts.{table} as select 1 as {column}")
    for _ in range(2):
        assert export(schema=schema)[table] == 1
    assert postgres.execute(f"select {column[:63]} from {schema[:31]}.{table[:63]}").fetchall() == [
        (1,)
    ]
    assert "keeps 63 bytes" in caplog.text
    assert "left empty" not in caplog.text
    marts.execute(f"create table marts.{table}_2 as select 2 as n")
    with pytest.raises(AgewiseError, match="cannot tell"):
        export(schema=schema)
