"""Files as offices publish them, against cells that were read off them by hand."""

import csv
import re

import pytest

# Only what the files do not say.
ANSWERS = {
    "cdc_usa": {"place": "United States"},
    "eurostat_europe": {},
    "eurostat_netherlands": {},
    "hagstofa_iceland": {"place": "Iceland", "counted_at": "1-january"},
    "hfd_norway": {},
    "scb_sweden": {"place": "Sweden", "counted_at": "31-december"},
    "statbank_greenland": {"counted_at": "31-december"},
    "statsnz_new_zealand": {"counted_at": "mid-year"},
    "un_portal_uk": {},
}


@pytest.mark.parametrize("office", ANSWERS)
def test_every_expected_cell(look, shared, office):
    folder = shared / "field" / "offices"
    seen = look(folder / office, **ANSWERS[office])
    assert not seen.problems
    assert len({report.dataset for report in seen.found.reports}) == 1
    rows = list(seen.found.rows())
    values = {tuple(row[:5]): row[5] for row in rows if row[4] is not None}
    with (folder / "expected.csv").open() as stream:
        cells = [row for row in csv.DictReader(stream) if row["file"].startswith(f"{office}/")]
    assert len(cells) >= 3
    for cell in cells:
        sex, age = cell["sex"].replace("total", "both"), int(re.match(r"\d+", cell["age"])[0])
        key = (cell["measure"], cell["place"], sex, int(cell["year"]), age)
        assert values[key] == float(cell["value"]), key


@pytest.mark.parametrize(
    ("path", "options"),
    [
        ("cdc_usa/us_annual_deaths.txt", ["--place"]),
        ("scb_sweden/0000053A_20210304-131137.csv", ["--counted-at", "--place"]),
        # Its title has the date of the municipalities' borders, and not that of the count.
        ("hagstofa_iceland/MAN02005.csv", ["--counted-at"]),
    ],
)
def test_what_a_file_does_not_say_is_asked(look, shared, path, options):
    assert re.findall(r"--[a-z-]+", look(shared / "field" / "offices" / path).problems) == options


@pytest.mark.parametrize("case", ["abridged_start_ages", "eurostat_y_open", "subtotal_65_plus"])
def test_odd_ages_keep_everyone_once(look, shared, case):
    """Each holds the population of the control, in other groups."""
    totals = "measure, sex, sum(value)"
    found, control = (
        look(shared / "cases" / name).select(totals, "year = 2015 group by all")
        for name in (case, "control")
    )
    assert [row[:2] for row in found] == [row[:2] for row in control]
    assert [row[2] for row in found] == pytest.approx([row[2] for row in control], rel=1e-3)
