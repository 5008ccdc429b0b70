"""Each kind of oddity in a table, made from one stationary population whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from agewise.demography.life_table import life_table
from agewise.errors import AgewiseError
from tests.samples import stationary_country, tidy_frame
from tests.support import on_the_grid

YEARS = list(range(2000, 2004))
POPULATION, DEATHS = (each[: len(YEARS)] for each in stationary_country())
TABLE = life_table(DEATHS[0] / POPULATION[0])


def table(measure, values, last=110, width=1, is_open=True, label="{}", years=YEARS):
    """Groups of this width up to `last`, which holds all above it or else only its own ages."""
    starts = np.arange(0, last + 1, width)
    groups = np.add.reduceat(values if is_open else values[..., : last + width], starts, -1)
    return tidy_frame(years, [*starts[:-1], label.format(last)], **{measure: groups})


@pytest.fixture
def grid(read, tmp_path):
    def run(*frames, **answers):
        for index, frame in enumerate(frames):
            frame.assign(location="Here").to_csv(tmp_path / f"table{index}.csv", index=False)
        return on_the_grid(read(tmp_path, **answers))

    return run


def array(rows, measure):
    rows = rows[rows.measure == measure].sort_values(["year", "sex", "age"])
    return rows.value.to_numpy().reshape(rows.year.nunique(), rows.sex.nunique(), -1)


@pytest.mark.parametrize("short", ["deaths", "population"])
@pytest.mark.parametrize(("last", "width"), [(75, 1), (84, 1), (95, 1), (80, 5), (85, 5)])
@pytest.mark.parametrize("is_open", [True, False])
def test_a_bare_last_age_is_open_only_if_its_count_is(grid, short, last, width, is_open):
    counts = {"population": POPULATION, "deaths": DEATHS}
    frames = [
        table(name, values, last, width, is_open) if name == short else table(name, values)
        for name, values in counts.items()
    ]
    if is_open:
        assert_allclose(array(grid(*frames), short).sum(-1), counts[short].sum(-1))
    else:
        with pytest.raises(AgewiseError, match=f"{short}.*{last + width} and over are missing"):
            grid(*frames)


def test_a_vanished_open_group_shows_in_single_ages(grid):
    with pytest.raises(AgewiseError, match="no open age group"):
        grid(table("population", POPULATION, 84, is_open=False))


def test_rates_that_stop_short_of_the_population_are_refused(grid):
    with pytest.raises(AgewiseError, match="death_rate at ages 80 and over is missing"):
        grid(
            table("population", POPULATION), table("death_rate", DEATHS / POPULATION, 79, 1, False)
        )


@pytest.mark.parametrize("width", [1, 5])
def test_probabilities_give_their_life_table(grid, width):
    starts = [0, *range(1, 101)] if width == 1 else [0, 1, *range(5, 101, 5)]
    alive = np.append(TABLE.lx[:, starts], [[0], [0]], axis=1)
    qx = np.tile(1 - alive[:, 1:] / alive[:, :-1], (len(YEARS), 1, 1))
    rows = grid(tidy_frame(YEARS, [*starts[:-1], "100+"], qx=qx))
    assert_allclose(life_table(array(rows, "mx")).e0[0], TABLE.e0, atol=0.03)


@pytest.mark.parametrize(("day", "gone"), [("04-01", 0.25), ("10-01", 0.75), ("31-december", 1)])
def test_a_count_on_another_date_is_moved_to_the_first_of_january(grid, day, gone):
    def size(time):
        return POPULATION[0] * (1 + 0.02 * (np.asarray(time) - 2000))[:, None, None]

    rows = grid(table("population", size(np.add(YEARS, gone))), counted_at=day)
    years = np.unique(rows.year)
    assert years[0] == 2000 + round(gone)
    assert rows.is_derived.all()
    assert_allclose(array(rows, "population"), size(years), rtol=2e-4)


def test_years_to_june_become_calendar_years(grid):
    rising = DEATHS * np.array([1, 2, 3, 4])[:, None, None]
    rows = grid(table("deaths", rising), year_ends="06-30")
    assert_allclose(
        array(rows, "deaths") / DEATHS[0],
        np.full((3, 2, 111), [[[1.5]], [[2.5]], [[3.5]]]),
        rtol=5e-3,
    )


def test_deaths_by_year_of_birth_are_put_at_their_ages(grid):
    by_cohort = DEATHS / 2 + np.pad(DEATHS / 2, ((0, 0), (0, 0), (1, 0)))[..., :-1]
    frame = table("deaths", by_cohort[..., :106], 105)
    frame = frame.assign(year_of_birth=frame.year - frame.age.astype(int)).drop(columns="age")
    deaths = array(grid(frame), "deaths")
    assert_allclose(deaths.sum(-1), by_cohort[..., :106].sum(-1))
    assert_allclose(deaths[..., 30:90], DEATHS[..., 30:90], rtol=0.02)


def test_a_suppressed_cell_costs_its_year_and_is_never_zero(grid):
    deaths = table("deaths", DEATHS).astype({"deaths": object})
    deaths.loc[(deaths.year == 2001) & (deaths.age == 7), "deaths"] = ".."
    rows = grid(table("population", POPULATION), deaths)
    assert set(rows.year[rows.measure == "deaths"]) == {2000, 2002, 2003}
    assert rows.message.str.contains("suppressed for female, 2001, age 7").any()


def test_a_hamlets_absent_rows_are_counted_and_zero(grid):
    died = np.random.default_rng(1).poisson(DEATHS / 5000)
    deaths = table("deaths", died)
    rows = grid(table("population", POPULATION / 5000), deaths[deaths.deaths > 0])
    assert_allclose(array(rows, "deaths")[..., :90], died[..., :90])
    assert array(rows, "deaths").sum() == died.sum()
    assert list(rows.reason.dropna()) == ["absent_rows"]


@pytest.mark.parametrize(("factor", "is_warned"), [(1, False), (0.4, True), (3, True)])
def test_deaths_must_fit_how_the_old_grow_fewer(grid, factor, is_warned):
    rows = grid(table("population", POPULATION), table("deaths", factor * DEATHS))
    assert ("rates_do_not_fit" in set(rows.reason)) == is_warned


def test_rates_must_fit_the_deaths_beside_them(grid):
    counts = [table("population", POPULATION), table("deaths", DEATHS)]
    rows = grid(*counts, table("death_rate", 0.7 * DEATHS / POPULATION))
    assert rows.message.str.contains("death_rate gives .* deaths where").any()


def test_cohorts_are_followed_between_censuses(grid):
    """A cohort twice its neighbours' size moves on, where ages alone would blur it."""
    years = np.arange(2000, 2008)
    is_large = np.arange(111) == 30 + years[:, None, None] - 2000
    people, died = (each[0] * (1 + is_large) for each in (POPULATION, DEATHS))
    rows = grid(
        table("population", people[[0, -1]], years=[2000, 2007]),
        table("deaths", died[:-1], years=years[:-1]),
    )
    assert_allclose(array(rows, "population")[..., :90], people[..., :90], rtol=0.01)


def test_births_by_mothers_age_give_rates(grid):
    ages = ["under 20", "20-24", "25-29", "30-34", "35-39", "40+"]
    women = np.add.reduceat(POPULATION[0, 0, :45], range(15, 45, 5))
    births = pd.DataFrame(
        [(year, *row) for year in YEARS for row in zip(ages, 0.06 * women, strict=True)],
        columns=["year", "age", "births"],
    )
    rates = array(grid(table("population", POPULATION), births), "fertility_rate")
    assert_allclose(rates, 0.06, rtol=0.01)
    assert rates.shape == (3, 1, 30)
