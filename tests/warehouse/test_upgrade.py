"""A warehouse of the first format gets today's tables, and keeps its rows."""

import duckdb

from agewise.warehouse.schema import create_tables
from agewise.warehouse.store import FORMAT_VERSION
from agewise.warehouse.upgrade import upgrade

FIRST_FORMAT = """
    create schema meta; create schema raw;
    create table meta.format as select 1 as version;
    create table meta.sources (
        dataset varchar, file varchar, checksum varchar, rows bigint, licence varchar,
        format varchar, source_id bigint, build_id integer
    );
    create table meta.topics (dataset varchar, topic varchar, fingerprint varchar);
    create table meta.coverage (
        dataset varchar, topic varchar, mart varchar, location_id integer, location_name varchar,
        is_available boolean, places integer, reason varchar
    );
    create table raw.un_indicators (
        dataset varchar, source_id bigint, location_id integer, year integer, population double,
        births double, deaths double, net_migration double, tfr double, sex_ratio_at_birth double,
        e0 double
    );
    insert into raw.un_indicators (dataset, e0) values ('old', 70);
"""
COLUMNS = "select table_name, column_name, column_index, data_type from duckdb_columns()"


def test_the_first_format_becomes_like_a_new_warehouse():
    with duckdb.connect() as old, duckdb.connect() as new:
        assert not upgrade(new)
        create_tables(new)
        old.execute(FIRST_FORMAT)
        assert upgrade(old) and not upgrade(old)
        create_tables(old)
        assert set(old.execute(COLUMNS).fetchall()) == set(new.execute(COLUMNS).fetchall())
        assert old.execute("from meta.format").fetchall() == [(FORMAT_VERSION,)]
        assert old.execute("select e0, e0_male from raw.un_indicators").fetchall() == [(70, None)]
