"""A few places of the real releases in `field`, written out again in each of the UN's layouts."""

from functools import cache

import duckdb
import pandas as pd

from tests.support import SHARED

FIELD = SHARED / "field"
AUSTRALIA, BELARUS, JAPAN, NEW_ZEALAND, RWANDA = PLACES = (36, 112, 392, 554, 646)


def wide_table(release, name):
    path = FIELD / release / f"{name}.txt"
    return pd.read_csv(path, sep="\t", encoding_errors="replace", keep_default_na=False)


@cache
def mid_year_rows(release):
    """The places' rows of the single-age population files."""
    return duckdb.sql(f"""
        from read_csv('{FIELD / release}/*.csv.gz', quote = '"', types = {{'AgeGrp': 'varchar'}})
        where LocID in {PLACES} order by LocID, Time, AgeGrpStart
    """).df()


def copy_wide(release, folder, names=None):
    """The places' rows of these wide tables, by default all."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in names or [path.stem for path in (FIELD / release).glob("*.txt")]:
        table = wide_table(release, name)
        table[table.country_code.isin(PLACES)].to_csv(folder / f"{name}.txt", sep="\t", index=False)


def write_single_ages(release, folder):
    name = f"{release.upper()}_PopulationBySingleAgeSex_Medium.csv"
    mid_year_rows(release).to_csv(folder / name, index=False)


def in_groups(rows):
    """The same rows by five-year age group."""
    starts = rows.AgeGrpStart // 5 * 5
    labels = (starts.astype(str) + "-" + (starts + 4).astype(str)).where(starts < 100, "100+")
    rows = rows.assign(
        AgeGrp=labels, AgeGrpStart=starts, AgeGrpSpan=[5 if x < 100 else -1 for x in starts]
    )
    counts = ["PopMale", "PopFemale", "PopTotal"]
    keys = [name for name in rows if name not in counts]
    return rows.groupby(keys, dropna=False, sort=False)[counts].sum().round(3).reset_index()


def write_wide_population(rows, folder, name):
    """`name` has `{}` for the letter of the sex."""
    keys = {"LocID": "country_code", "Location": "name", "AgeGrp": "age"}
    for sex in ("Female", "Male"):
        table = rows.pivot_table(f"Pop{sex}", list(keys), "Time", sort=False).rename_axis(
            index=keys
        )
        table.to_csv(folder / f"{name.format(sex[0])}.txt", sep="\t")
