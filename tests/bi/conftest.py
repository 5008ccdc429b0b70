import itertools
import os
import shutil
import socket
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import psycopg
import pytest

from tests.support import run_agewise

PASSWORD = "correct-horse"

AWKWARD_NAMES = [
    '=HYPERLINK("x","y")',
    "+1",
    "-2+3",
    "@sum",
    "\t=1",
    "#N/A",
    'Côte d\'Ivoire, "the"\nRepublic',
    "back\\slash",
    "\\.",
    "NA",
    "",
    None,
]


@pytest.fixture
def marts():
    """A small warehouse in memory, with names and numbers that are easy to spoil."""
    with duckdb.connect() as connection:
        connection.execute("""
            create schema marts;
            create schema meta;
            create table meta.sources as select 'a' as dataset, 'CC BY 3.0 IGO' as licence;
            create table marts.locations (dataset text, location_name text, iso3 text);
            create table marts.indicators as
            select dataset, iso3, year::smallint as year, -year / 7 as "order", year > 2023 as late
            from (values ('a'), ('b')) d(dataset), (values ('XAA'), ('XAB')) c(iso3),
                range(2020, 2030) y(year);
            comment on table marts.indicators is 'One row per place''s year; 100% {fictional}.';
            comment on column marts.indicators.year is 'Calendar year.';
        """)
        places = zip(itertools.cycle("ab"), AWKWARD_NAMES, itertools.cycle(["XAA", "XAB", None]))
        connection.executemany("insert into marts.locations values (?, ?, ?)", list(places))
        yield connection


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="session")
def postgres_server():
    """The address of a PostgreSQL server that lives as long as the tests."""
    initdb = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
    )
    if not initdb:
        if os.environ.get("CI"):
            pytest.fail("CI needs PostgreSQL")
        pytest.skip("PostgreSQL is not installed")
    port = free_port()
    # PostgreSQL refuses to run as root, and pytest's own folders are closed to other users.
    user = "nobody" if os.geteuid() == 0 else None
    with TemporaryDirectory(prefix="agewise-postgres-") as folder:

        def run(program, *arguments):
            command = [Path(initdb).with_name(program), "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

        Path(folder, "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)
            shutil.chown(Path(folder, "password"), user)
        run(
            "initdb",
            "-Uoffice",
            "-Ascram-sha-256",
            "--pwfile=password",
            "-EUTF8",
            "--no-locale",
            "-N",
        )
        options = f"-h 127.0.0.1 -p {port} -k '' -c fsync=off"
        run("pg_ctl", "start", "--wait", "--log=log", "-o", options)
        try:
            yield f"postgresql://office:{PASSWORD}@127.0.0.1:{port}"
        finally:
            run("pg_ctl", "stop", "--wait", "--mode=immediate")


@pytest.fixture
def postgres_url(postgres_server):
    """The address of an empty database."""
    with psycopg.connect(f"{postgres_server}/postgres", autocommit=True) as connection:
        connection.execute("drop database if exists ageing with (force)")
        connection.execute("create database ageing")
    return f"{postgres_server}/ageing"


@pytest.fixture
def postgres(postgres_url):
    with psycopg.connect(postgres_url, autocommit=True) as connection:
        yield connection


@pytest.fixture
def published_url(demo_db, postgres_url):
    """A PostgreSQL database to which the command has exported the first fictional country."""
    result = run_agewise("export", postgres_url, "--country", "XAA", "--db", demo_db)
    assert result.returncode == 0, result.stderr
    assert PASSWORD not in result.stdout + result.stderr
    return postgres_url
