"""Files laid out as in the HMD's downloads, made from counts by single age and year."""

from itertools import pairwise

import numpy as np

from agewise.demography.arrays import ratio
from agewise.demography.life_table import life_table

GRAINS = ("1x1", "1x5", "1x10", "5x1", "5x5", "5x10")
STAMP = "\tLast modified: 03 Jun 2022;  Methods Protocol: v6 (2017)\n\n"
FOLDERS = {
    "Deaths": "deaths",
    "Exposures": "exposures",
    "Mx": "death_rates",
    "fltper": "lt_female",
    "mltper": "lt_male",
    "bltper": "lt_both",
}
INPUT_DB = {
    "death": "PopName,Area,Year,YearReg,YearInterval,Sex,Age,AgeInterval,Lexis,RefCode,Access,"
    "Deaths,NoteCode1,NoteCode2,NoteCode3,LDB\n{code},1,2000,2000,1,f,0,1,TL,3,O,120,.,.,.,1\n",
    "pop": "PopName,Area,Sex,Age,AgeInterval,Type,Day,Month,Year,RefCode,Access,Population,"
    "NoteCode1,NoteCode2,NoteCode3,LDB\n{code},1,f,TOT,.,O,31,12,2000,4,O,4000000,.,.,.,1\n",
    "birthbymonth": "PopName,Area,Year,YearReg,Month,Vital,RefCode,Access,Births,Note1,Note2,"
    "Note3,LDB\n{code},02,2000,2000,1,1,17,O,8000,.,.,.,1\n",
    "tadj": "PopName,Year,Age,Area1,Area2,Sex,Type,Value\n{code},2000,0,1,2,f,Vx,1.01\n",
    "note": "1\nDeaths of unknown age, and what was done with them\n",
}


def _text(title, columns, years, ages, values):
    """`values` is (year, age, column)."""
    lines = [f"{title}{STAMP}  Year   {'Age' if ages[0] else ''}   {columns}"]
    for year, by_age in zip(years, values, strict=True):
        for age, row in zip(ages, by_age, strict=True):
            cells = (f"{x:.6f}" if np.isfinite(x) else "." for x in row)
            lines.append(f"  {year}  {age:>8}  {'  '.join(cells)}")
    return "\n".join(lines) + "\n"


def _grouped(grain, first_year, counts):
    """Labels of years and ages, and (year, age, sex) sums with a total for both sexes."""
    age_step, year_step = map(int, grain.split("x"))
    years = first_year + np.arange(len(counts))
    cuts = np.flatnonzero((years % year_step == 0) | (years == first_year))
    lasts = years[np.append(cuts[1:], len(years)) - 1]
    labels = [f"{a}-{b}" if year_step > 1 else a for a, b in zip(years[cuts], lasts, strict=True)]
    starts = sorted({1, *range(0, 111, age_step)})
    ages = [f"{a}-{b - 1}" if b > a + 1 else str(a) for a, b in pairwise(starts)]
    sums = np.add.reduceat(np.add.reduceat(counts, cuts), starts, -1).swapaxes(1, 2)
    return labels, [*ages, "110+"], np.concatenate([sums, sums.sum(-1, keepdims=True)], -1)


def period_tables(name, grain, first_year, deaths, exposure, rates=None):
    """The six tables of one grain, by file name. The arrays are (year, sex, age).

    With single-age `rates`, the abridged life tables are cut from the complete ones, as the HMD's.
    """
    years, ages, died = _grouped(grain, first_year, deaths)
    lived = _grouped(grain, first_year, exposure)[2]
    with np.errstate(all="ignore"):
        by_sex = {
            "Deaths": ("Deaths", died),
            "Exposures": ("Exposure to risk", lived),
            "Mx": ("Death rates", died / lived),
        }
    files = {
        f"{table}_{grain}.txt": _text(
            f"{name}, {title} (period {grain}), ", "Female  Male  Total", years, ages, values
        )
        for table, (title, values) in by_sex.items()
    }
    weights = exposure + 1e-9
    rates = deaths / weights if rates is None else rates
    single = "1" + grain[1:]
    mx = _grouped(single, first_year, rates * weights)[2] / _grouped(single, first_year, weights)[2]
    starts = [int(age.split("-")[0].rstrip("+")) for age in ages]
    for index, (letter, sex) in enumerate(zip("fmb", ("Females", "Males", "Total"), strict=True)):
        table = life_table(mx[..., index], sex=index % 2)
        dx, years_lived = (np.add.reduceat(x, starts, -1) for x in (table.dx, table.person_years))
        lx, ex = table.lx[:, starts], table.ex[:, starts]
        columns = [ratio(dx, years_lived, 1.0), ratio(dx, lx, 1.0), table.ax[:, starts]]
        columns += [1e5 * x for x in (lx, dx, years_lived, lx * ex)]
        files[f"{letter}ltper_{grain}.txt"] = _text(
            f"{name}, Life tables (period {grain}), {sex}",
            "mx  qx  ax  lx  dx  Lx  Tx  ex",
            *(years, ages, np.stack([*columns, ex], -1)),
        )
    return files


def population_table(name, first_year, population, grain):
    # The HMD has these two titles the wrong way round.
    title = f"{name}, Population size ({'abridged' if grain == '1x1' else '1-year'})"
    return _text(title, "Female  Male  Total", *_grouped(grain, first_year, population))


def statistics(name, first_year, population, deaths):
    """All of a country's STATS folder."""
    files = {
        "Population.txt": population_table(name, first_year, population, "1x1"),
        "Population5.txt": population_table(name, first_year, population, "5x1"),
    }
    for grain in GRAINS:
        files |= period_tables(name, grain, first_year, deaths, population[1:])
    for period, cohort in (("fltper", "fltcoh"), ("Mx", "cMx"), ("Exposures", "cExposures")):
        for grain in GRAINS:
            text = files[f"{period}_{grain}.txt"]
            files[f"{cohort}_{grain}.txt"] = text.replace("(period", "(cohort")
    for table, title in (
        ("Births", " Births (1-year)"),
        ("E0per", "Life expectancy at birth (period, 1x1)"),
        ("E0coh", "Life expectancy at birth (cohort, 1x1)"),
    ):
        files[f"{table}.txt"] = _text(
            f"{name}, {title}", "Female  Male  Total", [first_year], [""], [[[80, 75, 155]]]
        )
    files["Deaths_lexis.txt"] = (
        f"{name}, Deaths (Lexis triangle){STAMP}Year Age Cohort Female Male Total\n"
        "2000 0 2000 90.00 110.00 200.00\n2000 0 1999 10.00 12.00 22.00\n"
    )
    return files


def by_country(code, files):
    """Paths as in a country's zip, and in the archive of all countries."""
    return {
        **{f"{code}/STATS/{name}": text for name, text in files.items()},
        **{
            f"{code}/InputDB/{code}{name}.txt": text.format(code=code)
            for name, text in INPUT_DB.items()
        },
        f"{code}/DOCS/{code}com.pdf": "%PDF-1.4\n\0",
        f"{code}/CHECKS/{code}totals.csv": "year,deaths\n2000,90000\n",
    }


def by_statistic(code, files):
    """Paths as in the archive of all statistics."""
    paths = {}
    for name, text in files.items():
        table = name.removesuffix(".txt")
        kind = table.split("_")[0]
        paths[f"{FOLDERS.get(kind, kind.lower())}/{table}/{code}.{name}"] = text
    return paths
