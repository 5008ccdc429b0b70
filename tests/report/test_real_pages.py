"""Pages of the real data."""

import pytest

from tests.report.browsing import line, marks, write_some

PLACES = [("wpp2019", "QAT"), ("hmd", "SWE"), ("wpp2024", "NER")]


@pytest.fixture(scope="module")
def pages(real_warehouse, tmp_path_factory):
    return write_some(real_warehouse, tmp_path_factory.mktemp("real"), ["wpp2024"], PLACES)


def test_the_longest_history_stays_under_two_megabytes(visit, pages):
    path = pages["hmd", "SWE"]
    own = [path, *(path.parents[1] / "assets").glob("report.*")]
    assert sum(each.stat().st_size for each in own) < 2e6
    page = visit(path)
    assert min(line(page, "dependency", "OADR in the source")) == 1751
    assert "Human Mortality Database" in page.inner_text("#pyramid .source")
    assert "Graduated" not in page.inner_text("#pyramid .flags")
    # HMD has no fertility, so the lender is credited too.
    assert "UN Population Division" in page.inner_text("#counterfactuals .source")


def test_a_five_year_source_is_marked_and_keeps_its_groups(visit, pages, real_warehouse):
    page = visit(pages["wpp2019", "QAT"])
    assert page.inner_text("#pyramid .flags") == "Graduated"
    modelled = line(page, "migration-by-age", "Modelled")
    assert {age % 5 for age in modelled} == {0}
    ((total,),) = real_warehouse.execute(
        "select sum(net_migration) from marts.annual_totals "
        "where dataset = 'wpp2019' and iso3 = 'QAT' and year between 2015 and 2019"
    ).fetchall()
    assert sum(modelled.values()) == pytest.approx(total, abs=2)


def test_a_release_without_population_shows_what_it_can(visit, pages):
    page = visit(pages["wpp2024", "NER"])
    assert "population" in page.inner_text("p#pyramid").split(".", 1)[1]
    assert len(line(page, "threshold", "Threshold")) > 100


def test_the_largest_revisions_are_the_marts(visit, pages, real_warehouse):
    page = visit(pages["wpp2024"])
    page.select_option("#largest-revisions [name=indicator]", label="Net migrants a year")
    page.locator("#largest-revisions").get_by_role("slider").press("Home")
    expected = real_warehouse.execute("""
        select change from marts.release_revisions
        where dataset = 'wpp2024' and previous_dataset = 'wpp2022' and iso3 is not null
            and indicator = 'net_migration' and year = 1950
        order by abs(change) desc limit 15
    """).df()
    assert sorted(marks(page, "largest-revisions", "rect").value) == sorted(expected.change)
    assert "wpp2022: " in page.inner_text("#largest-revisions .source")


def test_the_map_shades_countries_by_the_chosen_indicator(visit, pages, real_warehouse):
    page = visit(pages["wpp2024"])
    # Without a population by age, the threshold is the one indicator on offer.
    assert page.input_value("#map [name=measure]") == "Old-age threshold"
    page.locator("#map").get_by_role("slider").press("Home")
    drawn = marks(page, "map", "shape").dropna(subset="value").sort_values("value")
    query = "select location_id, poat from marts.ageing_indicators where dataset = 'wpp2024'"
    expected = dict(real_warehouse.execute(f"{query} and year = 1950").fetchall())
    assert len(drawn) > 170
    assert drawn.value.tolist() == pytest.approx(
        drawn.location_id.map(expected).tolist(), abs=0.006
    )
    assert drawn.colour.is_monotonic_decreasing
    assert drawn.colour.nunique() > 2
