"""Awkward names, missing topics, and gaps in the years."""

import re
from functools import partial

import duckdb
import pytest

from agewise.report.catalogue import records, slug
from agewise.report.site import write_report
from agewise.warehouse.store import attach, open_warehouse
from tests.report.browsing import line, marks, offered_csv, offered_sql, settle

NAME = """=1+1 </script><b id="bold">d'Arc</b> \\" {{ 7 }} ${x} & <!--"""
DATASET = "../It's <i>mine</i>"
PLACE = 10100


def copy_one_place(demo_db, db, keeps):
    """A warehouse with one place of the demo, renamed, and the marts that `keeps` accepts."""
    connection = duckdb.connect(db)
    attach(connection, demo_db, "demo", "read_only")
    connection.execute("create schema marts; create schema meta")
    tables = connection.execute(
        "select schema, name, column_names from (show all tables) where database = 'demo'"
    ).fetchall()
    for schema, table, columns in tables:
        if schema == "meta" or (schema == "marts" and keeps(table)):
            only = f"where location_id = {PLACE} or location_id is null" * (
                "location_id" in columns
            )
            connection.execute(
                f"create table {schema}.{table} as from demo.{schema}.{table} {only}"
            )
            for column, text in (("dataset", DATASET), ("location_name", NAME), ("region", NAME)):
                if column in columns:
                    connection.execute(f"update {schema}.{table} set {column} = ?", [text])
    return connection


@pytest.fixture(scope="module")
def odd(demo_db, tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    keeps = re.compile("locations|population|ageing_.*|scenario.*").fullmatch
    with copy_one_place(demo_db, folder / "odd.duckdb", keeps) as db:
        run = partial(db.execute, parameters=[NAME])
        db.execute("delete from marts.ageing_indicators where year between 1960 and 1964")
        db.execute("delete from marts.ageing_components where year between 1960 and 1964")
        db.execute("delete from marts.scenarios; delete from marts.scenario_indicators")
        run(
            "insert into marts.scenarios by name "
            "select dataset, location_id, $1 as scenario, $1 as description from marts.locations"
        )
        run(
            "insert into marts.scenario_indicators by name select dataset, location_id, year, "
            "$1 as scenario, 'scenario' as variant, year / 100 as poadr "
            "from marts.ageing_indicators"
        )
        run(
            "insert into meta.coverage by name select dataset, location_id, $1 as reason, "
            "'counterfactuals' as mart, false as is_available from marts.locations"
        )
    write_report(folder / "odd.duckdb", folder / "site")
    return folder


@pytest.fixture
def place(visit, odd):
    return visit(odd / "site" / "pages" / f"{slug(DATASET)}-{PLACE}.html")


def test_names_stay_text_on_the_world_page(visit, odd):
    page = visit(odd / "site" / "index.html")
    assert page.text_content("#latest tbody th") == NAME
    assert page.text_content("#ratios .legend li") == NAME
    assert NAME in set(marks(page, "country-drivers", "text").label)
    page.locator("#ratios .mark-symbol path").hover()
    assert page.text_content("#vg-tooltip-element").startswith(NAME)
    assert page.locator("#bold, nav i").count() == 0
    assert offered_csv(page, "latest").location_name[0] == f"'{NAME}"
    with open_warehouse(odd / "odd.duckdb") as connection:
        assert connection.execute(offered_sql(page, "latest")).fetchall()[0][1] == NAME
    assert sorted(path.name for path in odd.iterdir()) == ["odd.duckdb", "site"]


def test_a_stored_scenario_is_drawn_under_its_own_name(place):
    assert place.text_content("h1") == NAME
    assert place.text_content("#scenarios [name=scenario] option") == NAME
    assert place.text_content("#scenarios .summary") == NAME
    assert line(place, "scenarios", "Scenario")[2050] == 20.5
    assert place.locator("#bold").count() == 0
    assert "decompose('../It''s <i>mine</i>', " in offered_sql(place, "period-drivers")


def test_a_missing_chart_says_why(place):
    assert place.text_content("#counterfactuals").endswith(NAME)
    assert "has no marts.migration_forecast" in place.inner_text("#migration-fan")
    assert "no forecast intervals" in place.inner_text("#dependency .remark")


def test_nothing_bridges_missing_years(place):
    stretches = marks(place, "threshold", "line").groupby("stretch").x
    assert list(stretches.min()) == [1950, 1965]
    place.select_option("#period-drivers [name=from]", "1955")
    settle(place)
    assert "a year missing" in place.inner_text("#period-drivers .summary")


def test_the_core_alone_gives_a_site(visit, demo_db, tmp_path):
    core = ("locations", "population", "life_tables")
    copy_one_place(demo_db, tmp_path / "core.duckdb", core.__contains__).close()
    page = visit(write_report(tmp_path / "core.duckdb", tmp_path / "site"))
    page.click("#latest tbody a")
    page.wait_for_url(f"**/*-{PLACE}.html")
    assert len(marks(page, "pyramid", "rect")) == 2 * 101
    assert page.locator("figure").count() == 2


def test_a_warehouse_with_no_dataset_says_so(demo_db, tmp_path):
    with copy_one_place(demo_db, tmp_path / "none.duckdb", "locations".__eq__) as connection:
        connection.execute("delete from marts.locations")
    assert "no datasets" in write_report(tmp_path / "none.duckdb", tmp_path / "site").read_text()


def test_file_names_differ_even_where_case_does_not():
    names = ["wpp", "WPP", "wpp.", "w-p", "w_p", "日本", "中国", "x" * 300, "x" * 301]
    slugs = [slug(name) for name in names]
    assert len({each.lower() for each in slugs}) == len(names)
    assert all(each.isascii() and len(each) < 60 and not {*"./-"} & {*each} for each in slugs)


def test_the_smallest_place_of_each_dataset_draws(visit, odd_db, odd_warehouse, tmp_path):
    write_report(odd_db, tmp_path)
    smallest = odd_warehouse.execute("""
        select dataset, arg_min(location_id, coalesce(population, 0))
        from marts.locations left join marts.annual_totals using (dataset, location_id)
        group by dataset
    """).fetchall()
    assert smallest
    for dataset, location_id in smallest:
        page = visit(tmp_path / "pages" / f"{slug(dataset)}-{location_id}.html")
        assert page.locator("figure svg").count() == page.locator("figure").count()
        assert not re.search("NaN|undefined|Infinity", page.inner_text("main"))


@pytest.mark.parametrize("method", ["endpoint", "chained"])
@pytest.mark.parametrize(
    "is_odd", ["territorial_change <> 0", "age_group = 'working_age' and population_start <= 1e-6"]
)
def test_the_browser_decomposes_odd_years_as_sql_does(place, odd_warehouse, is_odd, method):
    *key, year = odd_warehouse.execute(
        f"select dataset, location_id, year from marts.ageing_components where {is_odd}"
    ).fetchall()[0]
    query = "from marts.ageing_components where dataset = ? and location_id = ? order by year"
    accounts = records(odd_warehouse, query, *key)
    results = []
    for period in ((year - 1, year + 1), (year - 1, year + 2), (year, year + 1), (year, year + 2)):
        query = "from marts.decompose(?, ?, ?, ?) where method = ?"
        expected = records(odd_warehouse, query, *key, *period, method)
        found = place.evaluate("all => decompose(...all)", [accounts, *period, method])
        assert bool(found) == bool(expected)
        if found:
            results.append(found)
            assert found == pytest.approx({name: expected[0][name] for name in found})
    assert results
