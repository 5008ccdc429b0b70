"""Small files in each layout, written from the generated world so that the truth is known."""

import numpy as np
import pandas as pd

SEXES = ("female", "male")


def hmd_text(title, years, female, male, decimals=2):
    """An HMD table. `years` are labels, and the arrays are (year, age)."""
    lines = (
        [f"{title}, \tLast modified: 01 Jan 2024;  Methods Protocol: v6 (2017)", ""]
        if title
        else []
    )
    lines.append("  Year      Age      Female      Male      Total")
    for year, women, men in zip(years, female, male, strict=True):
        for age, pair in enumerate(zip(women, men, strict=True)):
            label = f"{age}+" if age == len(women) - 1 else age
            cells = ("." if np.isnan(x) else f"{x:.{decimals}f}" for x in (*pair, sum(pair)))
            lines.append(f"  {year}  {label:>6}  " + "  ".join(f"{cell:>12}" for cell in cells))
    return "\n".join(lines) + "\n"


def tidy_frame(years, ages=None, **measures):
    """A tidy table from arrays (year, sex, age)."""
    count = next(iter(measures.values())).shape[-1]
    index = pd.MultiIndex.from_product(
        [years, SEXES, ages or range(count)], names=["year", "sex", "age"]
    )
    return pd.DataFrame(
        {name: values.ravel() for name, values in measures.items()}, index
    ).reset_index()


def five_year_groups(values):
    return np.add.reduceat(values, np.arange(0, values.shape[-1], 5), axis=-1)


def group_labels(open_age=100):
    return [f"{age}-{age + 4}" for age in range(0, open_age, 5)] + [f"{open_age}+"]


def write_wide_release(world, folder, last_estimate=2020):
    """The world as WPP 2019 would give it: five-year groups and periods, mid-year, in thousands."""
    folder.mkdir(parents=True)
    places = [(country.location_id, country.name) for country in world.countries]
    years = list(range(world.first_year, world.last_year, 5))
    periods = [f"{year}-{year + 5}" for year in years[:-1]]
    count = len(world.years)
    exposure = ((world.population[:, :-1] + world.population[:, 1:]) / 2)[:, :count]

    def over_periods(values):
        halves = (values[:, :-1] + values[:, 1:]) / 2
        return np.stack([halves[:, 5 * i : 5 * i + 5].sum(axis=1) for i in range(len(periods))], 1)

    def write(name, values, columns, ages=None):
        keys = [(*place, age) for place in places for age in ages] if ages else places
        index = pd.MultiIndex.from_tuples(
            keys, names=["country_code", "name", "age"][: len(keys[0])]
        )
        rows = np.moveaxis(values, 1, -1).reshape(len(keys), -1)
        pd.DataFrame(rows, index, columns).to_csv(
            folder / f"{name}.txt", sep="\t", float_format="%.8f"
        )

    abridged = [0, 1, *range(5, 101, 5)]
    rates = np.add.reduceat(over_periods(world.deaths), abridged, -1) / np.add.reduceat(
        over_periods(exposure), abridged, -1
    )
    counts = five_year_groups(exposure[:, ::5][:, : len(years)]) / 1000
    observed = years.index(last_estimate) + 1
    for index, sex in enumerate("FM"):
        write(f"pop{sex}", counts[:, :observed, index], years[:observed], group_labels())
        write(f"pop{sex}projMed", counts[:, observed:, index], years[observed:], group_labels())
        write(f"mx{sex}", rates[:, :, index], periods, abridged)
    fertility = five_year_groups(over_periods(world.fertility))[..., 3:10] / 5
    tfr = fertility.sum(axis=-1)
    write("percentASFR", 100 * fertility / tfr[..., None], periods, group_labels()[3:10])
    write("tfr", tfr[:, : observed - 1], periods[: observed - 1])
    write("tfrprojMed", tfr[:, observed - 1 :], periods[observed - 1 :])
    births = over_periods(world.births)
    write("sexRatio", births[..., 1] / births[..., 0], periods)
    write("migration", over_periods(world.net_migration).sum(axis=(2, 3)) / 1000, periods)
    kinds = pd.DataFrame(places, columns=["country_code", "name"]).assign(location_type=4)
    kinds.to_csv(folder / "UNlocations.txt", sep="\t", index=False)


def stationary_country(years=12, births=50_000.0):
    """Population and deaths (year, sex, age) to 110+ under constant Gompertz mortality."""
    edges = np.arange(0, 131, 0.5)
    hazard = 0.0004 * edges + np.array([[2e-5], [4e-5]]) / 0.1 * np.expm1(0.1 * edges)
    alive = births * np.exp(-hazard)
    lived = (alive[:, :-2:2] + 4 * alive[:, 1:-1:2] + alive[:, 2::2]) / 6
    died = -np.diff(alive[:, ::2])
    population, deaths = (np.add.reduceat(x, np.arange(111), -1) for x in (lived, died))
    return np.tile(population, (years + 1, 1, 1)), np.tile(deaths, (years, 1, 1))
