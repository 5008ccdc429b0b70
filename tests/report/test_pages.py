"""The demo's site in a browser: controls work, and what is drawn is what the marts hold."""

import numpy as np
import pandas as pd
import pytest

from tests.report.browsing import line, marks, offered_csv, offered_sql, settle

PLACE = 10100
CATASTROPHE = 10105
HERE = f"location_id = {PLACE}"


@pytest.fixture
def place(visit, demo_site):
    return visit(demo_site / "pages" / f"demo-{PLACE}.html")


@pytest.fixture
def world(visit, demo_site):
    return visit(demo_site / "index.html")


@pytest.fixture
def pairs(demo_warehouse):
    return lambda query: dict(demo_warehouse.execute(query).fetchall())


@pytest.mark.parametrize("name", ["world", "place"])
def test_every_figure_has_its_labels_and_a_csv_that_its_sql_gives(name, request, demo_warehouse):
    page = request.getfixturevalue(name)
    figures = page.locator("figure").evaluate_all("all => all.map(each => each.id)")
    assert len(figures) >= {"world": 5, "place": 11}[name]
    for figure in figures:
        assert page.inner_text(f"#{figure} .units")
        assert "demo: a generated world" in page.inner_text(f"#{figure} .source")
        assert "Fictional" in page.inner_text(f"#{figure} .flags")
        expected = demo_warehouse.execute(offered_sql(page, figure)).fetchall()
        columns = [column[0] for column in demo_warehouse.description]
        pd.testing.assert_frame_equal(
            offered_csv(page, figure).fillna(np.nan),
            pd.DataFrame(expected, columns=columns).fillna(np.nan),
            check_dtype=False,
            rtol=1e-9,
            obj=figure,
        )


def test_the_slider_moves_the_pyramid_and_its_threshold_by_keyboard(place, pairs):
    slider = place.locator("#pyramid").get_by_role("slider")
    for keys, year, is_projected in ((["Home", "ArrowRight"], 1951, False), (["End"], 2100, True)):
        for key in keys:
            slider.press(key)
        bars = marks(place, "pyramid", "rect")
        for sex, sign in (("female", 1), ("male", -1)):
            drawn = dict(bars.loc[bars.sex == sex, ["age", "persons"]].to_numpy() * [1, sign])
            expected = pairs(
                f"select age, population from marts.population "
                f"where {HERE} and year = {year} and sex = '{sex}'"
            )
            assert drawn == pytest.approx(expected, abs=0.501)
        poat = pairs(f"select year, poat from marts.ageing_indicators where {HERE}")[year]
        assert set(marks(place, "pyramid", "rule").age.dropna()) == {65, poat}
        assert slider.get_attribute("aria-valuetext") == str(year)
        assert ("Projected" in place.inner_text("#pyramid .flags")) == is_projected


@pytest.mark.parametrize(
    ("figure", "series", "columns", "condition"),
    [
        ("threshold", "Threshold", "poat from marts.ageing_indicators", "poat is not null"),
        ("dependency", "OADR in the source", "oadr from marts.ageing_indicators", "oadr > 0"),
        ("dependency", "POADR in the source", "poadr from marts.ageing_indicators", "poadr > 0"),
        (
            "life-expectancy",
            "In the source",
            "ex from marts.life_tables",
            "age = 0 and sex = 'female'",
        ),
        (
            "life-expectancy",
            "Forecast",
            "e0 from marts.mortality_forecast",
            "sex = 'female'",
        ),
        ("fertility-outlook", "Outlook", "tfr from marts.outlook", "year <= 2100"),
        (
            "support-ratio",
            "Constant mortality",
            "support_ratio from marts.support_ratios",
            "scenario = 'constant_mortality' and year <= base_year + 100",
        ),
    ],
)
def test_lines_are_the_marts(place, pairs, figure, series, columns, condition):
    assert line(place, figure, series) == pairs(
        f"select year, {columns} where {HERE} and {condition}"
    )


@pytest.mark.parametrize(
    ("figure", "series", "mart", "indicator", "model"),
    [
        ("dependency", "POADR forecast", "population_forecast", "poadr", "standardised"),
        ("population-fan", "Median forecast", "population_forecast", "population", "agnostic"),
        (
            "migration-fan",
            "Median forecast",
            "migration_forecast",
            "net_migration_rate",
            "agnostic",
        ),
    ],
)
def test_bands_are_the_forecasts(place, demo_warehouse, figure, series, mart, indicator, model):
    if model == "agnostic":
        place.select_option(f"#{figure} [name=model]", label="Age-agnostic")
    bounds = ["lower_80", "upper_80", "lower_95", "upper_95"]
    bands = marks(place, figure, "area").query("series == @series")
    expected = demo_warehouse.execute(
        f"select year, median, {', '.join(bounds)} from marts.{mart} "
        f"where {HERE} and indicator = '{indicator}' and model = '{model}' order by year"
    ).df()
    np.testing.assert_array_equal(bands[["x", "y", *bounds]].drop_duplicates(), expected)


def test_the_forecast_pyramid_has_its_bands(place, demo_warehouse):
    bounds = ["median", "lower_80", "upper_80", "lower_95", "upper_95"]
    drawn = marks(place, "forecast-pyramid", "rect").query("sex == 'male'")
    expected = demo_warehouse.execute(
        f"select {', '.join(bounds)} from marts.population_forecast_by_age "
        f"where {HERE} and model = 'standardised' and year = 2050 and sex = 'male' order by age"
    ).df()
    np.testing.assert_allclose(-drawn.drop_duplicates("age")[bounds], expected, atol=0.501)
    assert len(drawn) == 3 * len(expected)


def test_chosen_places_are_compared(world, pairs):
    world.select_option("#comparison [name=measure]", label="Median age")
    world.select_option("#comparison [name=place-1]", label="None")
    world.select_option("#comparison [name=place-5]", label="Côte d'Ébène")
    expected = pairs(
        "select year, median_age from marts.ageing_indicators where location_id = 10104"
    )
    assert line(world, "comparison", "Côte d'Ébène") == pytest.approx(expected, abs=0.006)
    assert "real countries" in world.inner_text("p#map")


def test_the_measure_control_redraws_the_counterfactuals(place, pairs):
    place.select_option("#counterfactuals [name=measure]", label="POADR, per 100")
    assert line(place, "counterfactuals", "No migration") == pairs(
        f"select year, poadr from marts.counterfactuals where {HERE} and poadr is not null "
        "and scenario = 'zero_migration'"
    )


def test_migration_sets_the_residual_against_the_model(place, pairs):
    place.locator("#migration-by-age").get_by_role("slider").press("Home")
    place.select_option("#migration-by-age [name=sex]", label="Male")
    for series, mart in (("Residual", "cohort_components"), ("Modelled", "migration_by_age")):
        expected = pairs(
            f"select age, net_migration from marts.{mart} "
            f"where {HERE} and year = 1950 and sex = 'male'"
        )
        assert line(place, "migration-by-age", series) == pytest.approx(expected, abs=0.051)


@pytest.mark.parametrize("method", ["endpoint", "chained"])
def test_any_period_is_decomposed_as_in_sql(visit, demo_site, demo_warehouse, method):
    page = visit(demo_site / "pages" / f"demo-{CATASTROPHE}.html", width=360)
    page.select_option("#period-drivers [name=method]", method)
    for start, end in ((1950, 2100), (1973, 1974), (1961, 2017)):
        page.select_option("#period-drivers [name=from]", str(start))
        page.select_option("#period-drivers [name=to]", str(end))
        drawn = dict(marks(page, "period-drivers", "rect")[["name", "value"]].to_numpy())
        effects = demo_warehouse.execute(
            f"from marts.decompose('demo', {CATASTROPHE}, {start}, {end}) where method = '{method}'"
        ).df()
        names = ["cohort_turnover", "deaths", "life_expectancy", "migration", "total"]
        assert drawn == pytest.approx(effects[names].iloc[0].to_dict(), abs=1e-9)
    page.select_option("#period-drivers [name=to]", "1955")
    settle(page)
    assert "ends after it starts" in page.inner_text("#period-drivers .summary")
    assert page.locator("#period-drivers svg").count() == 0


def test_pointing_at_a_line_gives_its_value(place, pairs):
    place.locator("#threshold svg").hover()
    year, value = place.text_content("#vg-tooltip-element").split("\nThreshold: ")
    poat = pairs(f"select year, poat from marts.ageing_indicators where {HERE}")
    assert value == f"{poat[int(year)]:.1f}"


def test_numbers_and_sql_open_by_keyboard(place, pairs):
    for name in ("Numbers", "SQL"):
        place.locator("#threshold").get_by_role("button", name=name).press("Enter")
    poat = pairs(f"select year, poat from marts.ageing_indicators where {HERE}")[1950]
    assert place.locator("#threshold td").all_inner_texts()[:2] == ["1950", f"{poat:.2f}"]
    assert place.is_visible("#threshold .sql")


def test_the_world_charts_are_the_marts(world, pairs):
    world.locator("#ratios").get_by_role("slider").press("Home")
    points = marks(world, "ratios", "symbol")
    expected = pairs(
        "select location_name, poadr from marts.ageing_indicators "
        "where year = 1950 and iso3 is not null"
    )
    assert dict(points[["location_name", "poadr"]].to_numpy()) == pytest.approx(expected, abs=0.006)

    world.select_option("#region-drivers [name=period]", "2000–2010")
    names = marks(world, "region-drivers", "text").dropna(subset="position")
    bars = marks(world, "region-drivers", "rect").merge(names[["position", "label"]], on="position")
    assert dict(bars.loc[bars.name == "migration", ["label", "value"]].to_numpy()) == pairs(
        "select location_name, migration from marts.ageing_decomposition "
        "where method = 'endpoint' and start_year = 2000 and end_year = 2010 "
        "and location_name in ('World', 'Borealia', 'Meridia', 'Outer Isles')"
    )


def test_the_table_sorts_searches_and_leads_to_a_place(world, pairs):
    names = world.locator("#latest tbody th")
    oldest_first = pairs(
        "select location_name, poadr from marts.ageing_indicators "
        "where iso3 is not null and not is_projection "
        "qualify year = max(year) over () order by poadr desc"
    )
    button = world.get_by_role("button", name="POADR")
    button.press("Enter")
    assert names.all_inner_texts() == list(oldest_first)
    button.press("Space")
    assert names.all_inner_texts() == list(oldest_first)[::-1]
    world.get_by_role("searchbox").fill("cote d'eb")
    assert names.all_inner_texts() == ["Côte d'Ébène"]
    names.get_by_role("link").press("Enter")
    world.wait_for_url("**/demo-10104.html")
    assert world.inner_text("h1") == "Côte d'Ébène"


@pytest.mark.parametrize(
    "path",
    [
        "index.html",
        f"pages/demo-{CATASTROPHE}.html",
        "pages/dictionary.html",
        "pages/checks.html",
        "pages/raw_un_population.html",
    ],
)
def test_pages_fit_a_phone(visit, demo_site, path):
    page = visit(demo_site / path, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_the_data_pages_list_every_column_and_check(visit, demo_site, demo_warehouse):
    page = visit(demo_site / "pages" / "dictionary.html", width=360)
    described = demo_warehouse.execute(
        "select coalesce(comment, '') from duckdb_columns() where schema_name = 'marts'"
    ).fetchall()
    shown = page.locator(".columns td:last-child").all_text_contents()
    assert sorted(shown) == sorted(comment for (comment,) in described)

    page = visit(demo_site / "pages" / "checks.html", width=360)
    checks = demo_warehouse.execute("select name from meta.checks").fetchall()
    assert sorted(page.locator("#checks code").all_text_contents()) == sorted(
        name for (name,) in checks
    )


def test_the_checks_lead_to_data_docs_that_need_no_network(visit, demo_site, demo_warehouse):
    page = visit(demo_site / "pages" / "checks.html")
    judged = demo_warehouse.execute("select 'raw_' || raw_table from meta.validations").fetchall()
    assert sorted(page.locator("#suites a").all_text_contents()) == sorted(x for (x,) in judged)
    page.click("text=raw_un_population")
    page.wait_for_url("**/raw_un_population.html")
    page.click("#results summary")
    assert "Every year has all ages." in page.inner_text("#expectations")
    assert "Met" in page.locator("#results tr", has_text="Every year has all ages.").inner_text()
    assert "://" not in (demo_site / "pages" / "raw_un_population.html").read_text("utf-8")
