"""Any sequence of builds gives what one build gives, and a mended reader reaches stored files."""

import random

import duckdb
import pytest

import agewise
from agewise.sources.inputs import gather
from agewise.warehouse.build import remove
from agewise.warehouse.checks.raw import side_input_ids
from agewise.warehouse.loading.load import forget, load, stored_sources
from agewise.warehouse.schema import create_tables
from agewise.world import generate_world
from tests.reading import check_files
from tests.refresh.running import succeed
from tests.samples import stationary_country, tidy_frame, write_wide_release
from tests.warehouse.small import ask, assert_same_tables, digest

FAST = {"trajectories": 20, "chains": 4, "end_year": 2040, "models": ["standardised"]}


def flows(years, more=0):
    rows = [
        f"Sweden,{year},{sex},{age},{direction},{count + age % 7 + year % 3 + more}\n"
        for year in years
        for sex in ("female", "male")
        for age in range(91)
        for direction, count in (("immigration", 50), ("emigration", 30))
    ]
    return "location,year,sex,age,direction,migrants\n" + "".join(rows)


def labour(years, more=0):
    rows = [
        f"SWE,{year},{sex},{age}-{age + 4},{80 - abs(age - 40) + more}\n"
        for year in years
        for sex in ("female", "male")
        for age in range(15, 70, 5)
    ]
    return "iso3,year,sex,age,participation_rate\n" + "".join(rows)


def write_side_inputs(folder, other=0):
    """Two of each kind, which share some years. In those, the second differs by `other`."""
    texts = {
        "flows_early.csv": flows(range(2000, 2008)),
        "flows_late.csv": flows(range(2005, 2012), other),
        "labour_early.csv": labour(range(2005, 2010)),
        "labour_late.csv": labour(range(2008, 2012), other),
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    return {name: folder / name for name in texts}


def write_sweden(folder):
    folder.mkdir()
    population, deaths = stationary_country(years=12)
    tables = {
        "population": tidy_frame(range(2000, 2013), population=population),
        "deaths": tidy_frame(range(2000, 2012), deaths=deaths),
    }
    for name, table in tables.items():
        table.assign(location="Sweden").to_csv(folder / f"{name}.csv", index=False)
    rates = [f"Sweden,{year},{age},0.068\n" for year in range(2000, 2012) for age in range(15, 45)]
    (folder / "fertility.csv").write_text("location,year,age,fertility_rate\n" + "".join(rates))
    return folder


@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_sequence_of_builds_gives_the_tables_of_one(tmp_path, seed):
    chance = random.Random(seed)
    write_wide_release(generate_world(2, 1990, 2020, 2036), tmp_path / "wpp2019")
    inputs = write_side_inputs(tmp_path) | {"wpp2019": tmp_path / "wpp2019"}
    sweden, db = write_sweden(tmp_path / "sweden"), tmp_path / "steps.duckdb"

    def settings():
        return {"ageing": {"remaining_years": chance.choice([10, 12, 15])}, "forecast": FAST}

    names = chance.sample(sorted(inputs), len(inputs))
    cut, config = chance.randint(1, len(names) - 1), settings()
    only = chance.choice(["migration", "longevity"])
    agewise.build(sweden, [inputs[x] for x in names[:cut]], db=db, config=settings(), only=only)
    agewise.build([inputs[x] for x in names[cut:]], db=db, config=config)
    removed = chance.choice(names)
    remove(db, removed)

    kept = [inputs[name] for name in sorted(inputs) if name != removed]
    once = agewise.build(sweden, kept, db=tmp_path / "once.duckdb", config=config)
    assert_same_tables(db, once.path)


@pytest.mark.parametrize("seed", range(12))
def test_side_inputs_added_and_removed_in_any_order_leave_the_same_rows(tmp_path, seed):
    chance, files = random.Random(seed), write_side_inputs(tmp_path)

    def add(connection, names):
        load(connection, gather([files[x] for x in names], None, tmp_path), tmp_path, 1)
        checks = check_files(connection, side_input_ids(connection))
        assert "fail" not in [check.status for check in checks]

    with duckdb.connect() as steps, duckdb.connect() as once:
        create_tables(steps)
        create_tables(once)
        held = set()
        for name in chance.choices(sorted(files), k=7):
            if name in held:
                forget(steps, stored_sources(steps, name))
            else:
                add(steps, [name])
            held ^= {name}
        add(once, sorted(held))
        for table in ("observed_flows", "labour_rates"):
            query = f"from raw.{table} order by all"
            assert steps.execute(query).fetchall() == once.execute(query).fetchall()


def test_a_side_input_that_contradicts_a_stored_one_is_refused(db, tmp_path):
    files = write_side_inputs(tmp_path, other=5)
    agewise.build(files["flows_early.csv"], files["labour_early.csv"], db=db, only="core")
    before = digest(db)
    with pytest.raises(agewise.AgewiseError) as refusal:
        agewise.build(files["flows_late.csv"], files["labour_late.csv"], db=db, only="core")
    said = str(refusal.value)
    assert all(name in said for name in files)
    assert "year 2005" in said and "different values" in said and "agewise remove" in said
    assert digest(db) == before


def test_flows_that_two_files_share_are_counted_once(shared, tmp_path):
    cases, db = shared / "cases" / "side_inputs", tmp_path / "w.duckdb"
    agewise.build(shared / "data" / "sweden", cases / "flows_2018.csv", db=db, only="migration")
    query = "select round(max(columns('^m$|_share$')), 9) from marts.migration_observed_profiles"
    alone = ask(db, query)
    agewise.build(cases / "flows_2016.csv", db=db, only="migration")
    assert ask(db, query) == alone != [(None,) * len(alone[0])]
    (warning,) = ask(db, "select message from meta.checks where name like '%no_repeated_rows'")
    assert "counted once" in warning[0]


def test_a_file_that_an_older_reader_read_is_named_and_read_again(db, original):
    assert "older reader" not in succeed(["status", f"--db={db}"]).stdout
    with duckdb.connect(db) as connection:
        connection.execute("""
            update meta.sources set reader = 'older';
            update raw.tidy_tables set value = value * 2 where measure = 'deaths';
            update meta.topics set fingerprint = 'older';
        """)
    assert "deaths.csv" in succeed(["status", f"--db={db}"]).stdout.split("older reader")[1]
    agewise.build(original.parent / "first", db=db, only="core")
    assert_same_tables(db, original)
    assert "older reader" not in succeed(["status", f"--db={db}"]).stdout
