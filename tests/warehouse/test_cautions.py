"""Cautions reach every way out of the warehouse."""

import pandas as pd

from agewise.cli import main
from agewise.report.site import Site


def test_each_is_about_a_mart_and_has_its_words(offices_warehouse):
    assert not offices_warehouse.execute("""
        from marts.cautions
        where mart not in (select mart from meta.coverage) or coalesce(explanation, '') = ''
        union all
        from marts.cautions
        qualify count(*) over (partition by dataset, location_id, mart, reason) > 1
    """).fetchall()


def test_status_counts_them(offices_db, capsys):
    assert main(["status", "--db", str(offices_db)]) == 0
    lines = capsys.readouterr().out.split("Cautions")[1].splitlines()
    assert ["age_heaping", "age_heaping", "1"] in [line.split()[:3] for line in lines]


def test_an_export_of_one_mart_brings_them_if_it_has_any(offices_db, tmp_path):
    for dataset in ("age_heaping", "control"):
        arguments = [f"{tmp_path / dataset}.csv", "--table=population", f"--dataset={dataset}"]
        assert main(["export", *arguments, "--db", str(offices_db)]) == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "age_heaping.cautions.csv",
        "age_heaping.csv",
        "control.csv",
    ]
    assert "age_heaping" in set(pd.read_csv(tmp_path / "age_heaping.cautions.csv").reason)


def test_the_atlas_shows_them_beside_the_charts_that_they_concern(offices_warehouse):
    site = Site(offices_warehouse)
    dataset = next(each for each in site.catalogue.datasets if each.name == "age_heaping")
    [(_, page)] = site.place_pages(dataset, dataset.places)
    figures = {
        part.split('"')[0]: part.split("</figure>")[0] for part in page.split('<figure id="')
    }
    assert "Whipple" in figures["pyramid"]
    assert "Whipple" in figures["period-drivers"]
    assert "Whipple" not in figures["threshold"]
    assert "See the pages of Heaped." in site.world_page(dataset)[1]
