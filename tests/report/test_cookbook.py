"""Run every query of docs/cookbook.md on the real data, and check what the page says of it."""

import re

import pytest

from tests.support import ROOT

_TEXT = (ROOT / "docs" / "cookbook.md").read_text(encoding="utf-8")
QUERIES = dict(re.findall(r"^## (.+?)\n.*?```sql\n(.*?)```", _TEXT, flags=re.MULTILINE | re.DOTALL))
CHECKS = {}


def answers(words):
    """Register the check of the one question that has these words."""
    (question,) = [each for each in QUERIES if words in each]
    return lambda check: CHECKS.setdefault(question, check)


@pytest.mark.parametrize("question", QUERIES)
def test_the_answer(real_warehouse, question):
    result = real_warehouse.execute(QUERIES[question]).df()
    CHECKS[question](result.set_index(result.columns[0], drop=False))


@answers("are oldest")
def _(rows):
    assert rows.index[0] == "Bulgaria"
    assert rows.rank_by_oadr["Japan"] == 1


@answers("old age begin")
def _(rows):
    assert rows.poat.is_monotonic_increasing
    # Dörflinger (2025).
    assert [rows.poat[1990], rows.poat[2020]] == pytest.approx([69.3, 74.1], abs=0.15)


@answers("Why did Japan")
def _(rows):
    # Dörflinger (2025), from the UN's figures rather than Japan's own.
    effects = rows.iloc[0][["cohort_turnover", "deaths", "life_expectancy", "migration"]]
    assert list(effects) == pytest.approx([44.5, -26.2, -8.0, 1.0], abs=2.5)
    assert rows.total.iloc[0] == pytest.approx(effects.sum())


@answers("younger by the other")
def _(rows):
    assert {"Sweden", "United Kingdom"} <= set(rows.index)
    assert "Japan" not in rows.index


@answers("Where in Europe")
def _(rows):
    assert rows.index[0] == "Luxembourg"
    assert rows.migration["Switzerland"] < 0 < rows.migration["Albania"]


@answers("outnumber children")
def _(rows):
    assert list(rows.index) == ["Japan", "Europe", "Asia", "World", "Africa"]
    # Japan's own statistics put the crossing in 1997.
    assert rows.first_year["Japan"] == pytest.approx(1997, abs=1)
    assert rows.first_year.isna()["Africa"]


@answers("Qatar")
def _(rows):
    assert (rows.sex.iloc[0], rows.age_group.iloc[0]) == ("male", 20)
    assert rows.net_migrants["male"].sum() > rows.net_migrants.sum() / 2


@answers("Sweden be without")
def _(rows):
    ages = rows.set_index("scenario").mean_age
    assert ages["zero_migration"] > ages["actual"] > ages["constant_mortality"]


@answers("growth is already")
def _(rows):
    assert rows.momentum["Niger"] > rows.momentum["India"] > 1 > rows.momentum["Japan"]


@answers("longer lives cost")
def _(rows):
    assert {"Japan", "Sweden", "Australia"} <= set(rows.index)
    assert (rows.total < 0).all()
    assert (rows.offset_all_ages > 0).all()
    assert (rows.offset_60_plus > rows.offset_all_ages).all()


@answers("Germany")
def _(rows):
    (row,) = rows.itertuples()
    # WPP 2019 has 80.1 million at mid-year.
    assert row.un_medium == pytest.approx(80.1e6, rel=0.005)
    assert row.lower_95 < row.un_medium < row.upper_95
    assert row.median == pytest.approx(row.un_medium, rel=0.05)


@answers("revise most")
def _(rows):
    assert rows.change.abs().is_monotonic_decreasing
    assert rows.value["Ukraine"] < -5e6


@answers("retire now")
def _(rows):
    assert (rows.cohort - rows.period).between(0.5, 3).all()
    assert rows.cohort.between(rows.lower_95, rows.upper_95).all()
    assert rows.cohort["female"] > rows.cohort["male"] > 18


@answers("projections assume")
def _(rows):
    assert list(rows.fertility_basis) == ["source", "source", "source", "agewise"]
    # WPP 2019 has 46.8 million at mid-year.
    assert rows.population[2050] == pytest.approx(46.8e6, rel=0.01)
    assert rows.e0_female.is_monotonic_increasing
