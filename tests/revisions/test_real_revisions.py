"""Revisions between WPP 2019, 2022 and 2024, against the UN's tables read directly."""

import pandas as pd
import pytest

from agewise.commands.refresh import print_largest_revisions


def published_change(shared, file):
    """WPP 2024 less WPP 2022, by place and year."""

    def read(release):
        table = pd.read_csv(shared / "data" / release / file, sep="\t", index_col="country_code")
        return table.filter(regex=r"^\d{4}$").rename(columns=int).stack()

    return (1000 * (read("wpp2024") - read("wpp2022"))).dropna()


@pytest.mark.parametrize("indicator", ["births", "deaths"])
def test_changes_are_those_between_the_published_tables(real_warehouse, shared, indicator):
    expected = published_change(shared, f"{indicator}.txt")
    found = real_warehouse.execute(
        "select location_id, year, change from marts.release_revisions "
        "where dataset = 'wpp2024' and previous_dataset = 'wpp2022' and indicator = ?",
        [indicator],
    ).fetchall()
    assert len(expected) > 237 * 70
    changes = {(place, year): change for place, year, change in found}
    assert changes == pytest.approx(expected.to_dict(), abs=1e-6)


def test_every_pair_of_releases_is_compared_on_what_it_shares(real_warehouse):
    pairs = real_warehouse.execute("""
        select dataset, previous_dataset, releases_back, list(distinct indicator)
        from marts.release_revisions group by all order by all
    """).fetchall()
    assert [pair[:3] for pair in pairs] == [
        ("wpp2022", "wpp2019", 1),
        ("wpp2024", "wpp2019", 2),
        ("wpp2024", "wpp2022", 1),
    ]
    for *_, indicators in pairs:
        assert {"births", "deaths", "net_migration", "e0", "e65_male", "poat"} <= set(indicators)
        assert "poadr" not in indicators  # Only WPP 2019 has population by age here.


def test_the_largest_revision_of_a_country_is_printed(real_warehouse, shared, capsys):
    places = pd.read_csv(shared / "data/wpp2024/UNlocations.txt", sep="\t")
    countries = places.query("location_type == 4").set_index("country_code").name
    changes = published_change(shared, "births.txt")
    changes = changes[changes.index.isin(countries.index, level=0)]
    place, year = changes.abs().idxmax()
    print_largest_revisions(real_warehouse, "wpp2024")
    line = next(row for row in capsys.readouterr().out.splitlines() if row.startswith("births"))
    assert line.split()[2:4] == [countries[place], str(year)]
    assert float(line.split()[-1]) == pytest.approx(changes[place, year])
