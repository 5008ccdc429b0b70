"""From the UN's real index to a published warehouse, with real rows in the files.

Real rows are not to be had for every table, so a generated country fills each file, and the
population of 1 January is the mean of the real ones at mid-year on either side.
"""

import gzip
import json
import re

import duckdb
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from agewise.warehouse.store import open_warehouse
from agewise.world import generate_world, write_release
from tests.refresh.running import succeed
from tests.refresh.server import answer, serving
from tests.refresh.un_site import ARCHIVE, CSV, INDEX, UPDATE, base_url, zipped

TOGO, BELARUS = 768, 112
COUNTS = ["PopMale", "PopFemale", "PopTotal"]
JANUARY, MID_YEAR = "Population1JanuaryBySingleAgeSex_Medium", "PopulationBySingleAgeSex_Medium"
# Togo's census of 2022 against WPP 2024, in millions, as the index's note gives them.
CORRECTION = 8.2 / 9.1


def read(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False).astype({"LocID": int, "Time": int})


def text(rows):
    return rows.to_csv(index=False, float_format="%.3f").encode("utf-8-sig")


def mid_year_rows(shared, year):
    files = str(shared / "field" / f"wpp{year}" / "*.csv.gz")
    query = f"""
        from read_csv(?, all_varchar = true, quote = '"')
        where LocID in ('{TOGO}', '{BELARUS}') and Time between '2017' and '2026'
    """
    with duckdb.connect() as connection:
        rows = connection.execute(query, [files]).df()
    return rows.astype({"LocID": int, "Time": int} | dict.fromkeys(COUNTS, float))


def on_1_january(mid_year):
    before = mid_year.groupby(["LocID", "AgeGrp"])[COUNTS].shift()
    return mid_year.assign(**((mid_year[COUNTS] + before) / 2).round(3)).dropna(subset=COUNTS)


def release_tables(folder, year, real):
    """Each file's content by its UN name. `real` has rows to add to some of the tables."""
    world = generate_world(1, 2018, year - 1, 2026)
    tables = {}
    for path in write_release(world, folder, year, None):
        rows = read(path).query("ISO3_code != ''")
        table = re.sub(r"WPP\d+_|_\d+-\d+", "", path.stem)
        added = [real[table][real[table].Time.isin(rows.Time)]] if table in real else []
        name = path.name.replace("_2018-", "_1950-").replace("-2026", "-2100")
        tables[name] = text(pd.concat([rows, *added]))
    return tables


def archive_of(tables, mid_year):
    """As the UN's: each table bare and zipped, beside other variants and notes."""
    high = mid_year.assign(VarID=3, Variant="High", **mid_year[COUNTS] * 2)
    tables = tables | {
        f"WPP2022_{MID_YEAR}_1950-2021.csv": text(mid_year),
        "WPP2022_PopulationBySingleAgeSex_High_2022-2100.csv": text(high),
    }
    again = {name.replace(".csv", ".zip"): zipped({name: rows}) for name, rows in tables.items()}
    notes = {"WPP2022_Demographic_Indicators_notes.csv": b"IndicatorNo,Topic\n1,Population\n"}
    return zipped({f"CSV_FILES/{name}": rows for name, rows in (tables | again | notes).items()})


def update_of(mid_year):
    togo = mid_year.query(f"LocID == {TOGO}")
    totals = togo.groupby(["LocID", "Location", "VarID", "Variant", "Time"])[COUNTS].sum()
    tables = {
        MID_YEAR: togo,
        JANUARY: on_1_january(togo),
        "TotalPopulationBySex_Medium": totals.reset_index(),
    }
    return zipped({f"WPP2024_{name}_Update.csv": text(rows) for name, rows in tables.items()})


@pytest.fixture(scope="module")
def mid_year(shared):
    rows = {year: mid_year_rows(shared, year) for year in (2022, 2024)}
    corrected = rows[2024].copy()
    corrected.loc[corrected.LocID == TOGO, COUNTS] *= CORRECTION
    return rows | {"corrected": corrected.round(3)}


@pytest.fixture(scope="module")
def site(shared, mid_year, tmp_path_factory):
    """The server before the update was published, and the update with the index that lists it."""
    excerpts, folder = shared / "field" / "un_excerpts", tmp_path_factory.mktemp("site")
    real = {
        JANUARY: on_1_january(mid_year[2024]),
        "Demographic_Indicators_Medium": read(excerpts / "blr_indicators_medium.csv"),
        "Life_Table_Complete_Medium_Both": read(excerpts / "wpp_lt_complete_fixture.csv.gz").query(
            "Time == 2023"
        ),
    }
    current = release_tables(folder, 2024, real)
    past = release_tables(folder, 2022, {JANUARY: on_1_january(mid_year[2022])})
    index = (excerpts / "downloads.json").read_bytes()
    with serving() as server:
        server.files = {f"{CSV}{name}.gz": gzip.compress(rows) for name, rows in current.items()}
        server.files[ARCHIVE] = archive_of(past, mid_year[2022])
        server.files[INDEX] = index.replace(UPDATE.removeprefix("/wpp/").encode(), b"")
        yield server, {INDEX: index, UPDATE: update_of(mid_year["corrected"])}


@pytest.fixture(scope="module")
def history(site, tmp_path_factory):
    """`refresh`, `refresh 2022`, and `refresh` after the update. Each leaves a warehouse."""
    (server, update), folder = site, tmp_path_factory.mktemp("office")
    db, config = folder / "agewise.duckdb", folder / "agewise.toml"
    cache = json.dumps(str(folder / "cache"))
    config.write_text(f'[refresh]\nbase_url = "{base_url(server)}"\ncache = {cache}\nretries = 0')

    def refresh(*arguments):
        options = [f"--db={db}", f"--config={config}", "--only=core"]
        return succeed(["refresh", *arguments, *options]).stdout

    assert refresh() == "Built wpp2024.\n"
    assert refresh("2022") == "Built wpp2022.\n"
    server.files |= update
    assert refresh() == "Built wpp2024.\n"
    return db.with_name("agewise.duckdb.previous"), db, refresh


def ask(db, query):
    with open_warehouse(db) as connection:
        return connection.execute(query).df()


def assert_population(db, dataset, mid_year):
    served = on_1_january(mid_year).astype({"AgeGrpStart": int})
    served = served.sort_values(["LocID", "Time", "AgeGrpStart"])
    found = ask(
        db,
        f"""select population from marts.population
        where dataset = '{dataset}' and location_id in ({TOGO}, {BELARUS}) and sex = 'female'
            and year between {served.Time.min()} and {served.Time.max()}
        order by location_id, year, age""",
    )
    assert_allclose(found.population, served.PopFemale * 1000, atol=0.01)


def test_the_current_release_is_published_with_its_real_rows(history, mid_year):
    before, _, _ = history
    assert_population(before, "wpp2024", mid_year[2024])
    world = ask(
        before,
        "select ex from marts.life_tables "
        "where location_id = 900 and year = 2023 and sex = 'both' and age = 0",
    )
    assert world.ex.tolist() == pytest.approx([73.17], abs=0.01)
    belarus = f"from marts.annual_totals where dataset = 'wpp2024' and location_id = {BELARUS}"
    assert ask(before, f"{belarus} and year = 2023").births.tolist() == pytest.approx([65_050])


def test_a_past_release_is_published_from_its_archive(history, mid_year):
    _, db, _ = history
    assert_population(db, "wpp2022", mid_year[2022])
    files = ask(db, "select file from meta.sources where dataset = 'wpp2022'").file
    assert set(files.str.split(":").str[0]) == {"WPP2022-CSV-data.zip"}


def test_the_update_corrects_togo_alone_and_the_sources_say_so(history, mid_year):
    _, db, _ = history
    assert_population(db, "wpp2024", mid_year["corrected"])
    notes = ask(db, "select note from meta.sources where file like 'WPP2024_CSV_files_update%'")
    assert notes.note.str.contains("replaces the rows of Togo").any()


def test_then_nothing_is_new_even_while_the_index_is_down(history, site):
    (_, _, refresh), (server, _) = history, site
    server.requests.clear()
    for faults in ([], [answer(503)] * 2):
        server.faults[INDEX] = faults
        assert refresh() == "wpp2024 is up to date.\n"
        assert refresh("2022") == "wpp2022 is up to date.\n"
    assert server.statuses.count(503) == 2
    assert 200 not in server.statuses
