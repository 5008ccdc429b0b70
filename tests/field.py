"""A few places of the real releases in `field`, written out again in each of the UN's layouts."""

from functools import cache

import duckdb
import pandas as pd

from agewise.sources.places import find_country
from tests.support import SHARED

FIELD = SHARED / "field"
AUSTRALIA, BELARUS, JAPAN, NEW_ZEALAND, RWANDA = PLACES = (36, 112, 392, 554, 646)


def wide_table(release, name):
    path = FIELD / release / f"{name}.txt"
    return pd.read_csv(path, sep="\t", encoding_errors="replace", keep_default_na=False)


@cache
def mid_year_rows(release, places=PLACES):
    """The places' rows of the single-age population files."""
    return duckdb.sql(f"""
        from read_csv('{FIELD / release}/*.csv.gz', quote = '"', types = {{'AgeGrp': 'varchar'}})
        where LocID in {places} order by LocID, Time, AgeGrpStart
    """).df()


def copy_wide(release, folder, names=None, places=PLACES):
    """The places' rows of these wide tables, by default all."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in names or [path.stem for path in (FIELD / release).glob("*.txt")]:
        table = wide_table(release, name)
        table[table.country_code.isin(places)].to_csv(folder / f"{name}.txt", sep="\t", index=False)


def write_single_ages(release, folder, places=PLACES):
    name = f"{release.upper()}_PopulationBySingleAgeSex_Medium.csv"
    mid_year_rows(release, places).to_csv(folder / name, index=False)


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


RATES = ["mxF5", "mxM5"]
FERTILITY = ["percentASFR55", "tfr", "tfrprojMed", "sexRatio", "migration", "migrationprojMed"]


def write_layouts(root):
    """The five places in six mixes of layouts. Returns a folder for each."""
    rows = mid_year_rows("wpp2024")
    groups = in_groups(rows)
    five_yearly = groups[groups.Time % 5 == 0]

    copy_wide("wpp2024", root / "wpp2024")
    write_single_ages("wpp2024", root / "wpp2024")

    # A file's name would name the dataset, so the others' names do not start with the release.
    copy_wide("wpp2024", root / "by_deaths", [*RATES, "deaths"])
    rows[rows.Time < 2024].to_csv(root / "by_deaths" / "PopulationBySingleAgeSex.csv", index=False)

    copy_wide("wpp2024", root / "groups", [*RATES, "e0F", "e0M", "births", "migration"])
    groups[groups.Time < 2024].to_csv(root / "groups" / "PopulationByAge5GroupSex.csv", index=False)

    copy_wide("wpp2024", root / "five", [*RATES, *FERTILITY, "e0F", "e0M"])
    write_wide_population(five_yearly[five_yearly.Time <= 2020], root / "five", "pop{}5")
    later = five_yearly[five_yearly.Time > 2020]
    write_wide_population(later, root / "five", "pop{}projMed5")

    # These two take mid-year counts for those of another date, to see where they are put.
    copy_wide("wpp2022", root / "five_wpp2022", [*RATES, "births"])
    write_wide_population(five_yearly[five_yearly.Time <= 2020], root / "five_wpp2022", "pop{}5")
    copy_wide("wpp2024", root / "finest", RATES)
    write_wide_population(rows[rows.Time.between(2000, 2023)], root / "finest", "pop{}1")
    write_wide_population(five_yearly[five_yearly.Time <= 2020], root / "finest", "pop{}5")
    return sorted(root.iterdir())


def write_asia(root):
    """WPP 2022 for the countries of Dörflinger (2025)."""
    codes = pd.read_csv(SHARED / "reference" / "doerflinger_levels.csv").iso3
    places = tuple(find_country(code).location_id for code in codes)
    copy_wide("wpp2022", root / "wpp2022", places=places)
    write_single_ages("wpp2022", root / "wpp2022", places)
    return [root / "wpp2022"]
