"""Cautions fall on the places that need them, and on few others."""

from tests.support import failing_rows


def cautioned(warehouse, reason):
    query = "select distinct iso3 from marts.cautions where dataset = 'wpp2019' and reason = ?"
    return {iso3 for (iso3,) in warehouse.execute(query, [reason]).fetchall()}


def test_fast_growth_and_catastrophes_are_cautioned(real_warehouse):
    endpoint = cautioned(real_warehouse, "endpoint_weights_mislead")
    assert {"QAT", "ARE"} <= endpoint
    assert not {"JPN", "DEU", "CHN"} & endpoint
    assert "KHM" in cautioned(real_warehouse, "catastrophic_mortality")


def test_no_caution_falls_on_most_places(real_warehouse):
    ((reasons, most),) = real_warehouse.sql("""
        select count(*), max(places) from (
            select count(distinct location_id) as places from marts.cautions
            where dataset = 'wpp2019' and iso3 is not null group by reason
        )
    """).fetchall()
    assert reasons > 5
    assert most < 201 / 2


def test_only_the_matching_caution_excuses_an_implausible_row():
    places = "select 'd' as dataset, unnest([1, 2, 3, 4]) as location_id"
    rows = f"{places}, unnest([9, 420, 420, 420]) as x"
    cautions = f"({places}, unnest([null, 'war', 'other', null]) as reason)"
    found = failing_rows(
        "plausible_or_cautioned", rows, rules={"low": "x < 100"}, cautions=cautions, reasons=["war"]
    )
    assert sorted(found.location_id) == [3, 4]
