"""Build a small warehouse of every topic: `build_warehouse.py FOLDER`.

This runs on each released commit's code, so its imports must not follow today's modules.
"""

import shutil
import sys
from dataclasses import replace
from pathlib import Path

import duckdb

from agewise.settings import read_settings
from agewise.warehouse.build import build
from agewise.warehouse.schema import insert_rows
from agewise.warehouse.store import FORMAT_VERSION
from agewise.world import generate_world, write_release
from tests.odd_inputs import DEATHS, POPULATION, YEARS
from tests.samples import hmd_text, tidy_frame, write_wide_release
from tests.support import ROOT

try:
    from agewise.scenarios.definition import read_scenario
except ImportError:
    from agewise.topics.scenarios.definition import read_scenario

# The places that the example scenarios name.
COUNTRIES = {
    "DEU": (276, "Germany"),
    "ESP": (724, "Spain"),
    "GBR": (826, "United Kingdom"),
    "ITA": (380, "Italy"),
    "JPN": (392, "Japan"),
    "KOR": (410, "Republic of Korea"),
    "SWE": (752, "Sweden"),
}
# The last observed 1 January of wpp2022. Since format 2 its wide tables date it.
LAST_COUNT = 2021 if FORMAT_VERSION == 1 else 2020
# Added to the example settings, whose last section is [economy].
LESS_WORK = """
last_year = 2100
[counterfactual]
base_year = 2010
[forecast]
trajectories = 20
chains = 4
end_year = 2030
models = ["agnostic"]
"""


def write_inputs(folder):
    world = generate_world(len(COUNTRIES), 1990, 2020, 2026)
    countries = [
        replace(country, iso3=iso3, location_id=number, name=name)
        for country, (iso3, (number, name)) in zip(world.countries, COUNTRIES.items(), strict=True)
    ]
    write_wide_release(replace(world, countries=tuple(countries)), folder / "wpp2019")

    # One release in two layouts, which cc33309 stores as wpp2022 and wpp2022_wpp_wide.
    small = replace(world, countries=tuple(countries[:1]), first_year=2010)
    write_wide_release(small, folder / "wpp2022")
    write_release(small, folder / "wpp2022", release=2022, life_tables=False)

    (folder / "hmd").mkdir()
    for table, years, values in (("Population", YEARS, POPULATION), ("Deaths_1x1", YEARS, DEATHS)):
        text = hmd_text("", years[: len(values)], values[:, 0], values[:, 1])
        (folder / "hmd" / f"BEL.{table}.txt").write_text(text)
    (folder / "own").mkdir()
    own = tidy_frame(YEARS[:3], population=POPULATION[:3], deaths=DEATHS[:3]).assign(region="Nord")
    own.to_csv(folder / "own" / "people.csv", index=False)

    rates = [
        f"SWE,{year},{sex},{age}-{age + 4},{70 - abs(age - 40)}\n"
        for year in range(2005, 2011)
        for sex in ("female", "male")
        for age in range(15, 70, 5)
    ]
    (folder / "labour.csv").write_text("iso3,year,sex,age,participation_rate\n" + "".join(rates))
    flows = [f"2015,{a},{b},9000\n" for a in COUNTRIES for b in COUNTRIES if a != b]
    (folder / "flows.csv").write_text("year0,orig,dest,da_pb_closed\n" + "".join(flows))
    return sorted(folder.iterdir())


def scenario_rows():
    """The rows that `agewise project` stores for each example, without a build for each."""
    numbers = {key: each[0] for iso3, each in COUNTRIES.items() for key in (iso3, each[1])}
    for file in sorted((ROOT / "examples" / "scenarios").glob("*.toml")):
        scenario = read_scenario(file)
        definition = scenario.model_dump_json(exclude_unset=True)
        dataset, places, year = "wpp2019", scenario.places, scenario.base_year
        if places == "all":
            dataset, places, year = "wpp2022", ["DEU"], LAST_COUNT
        for place in places:
            yield dataset, None, scenario.name, numbers[place], year, definition


def main(folder):
    db, config = folder / "agewise.duckdb", folder / "agewise.toml"
    config.write_text((ROOT / "examples" / "papers.toml").read_text() + LESS_WORK)
    build(
        db,
        write_inputs(folder / "inputs"),
        settings=read_settings(config),
        edit=lambda draft: insert_rows(draft, "raw.scenarios", list(scenario_rows())),
    )
    shutil.rmtree(folder / "inputs")
    with duckdb.connect(db) as analyst:
        analyst.execute("""
            create schema mine;
            create table mine.notes as select 'keep me' as note;
            create table marts.my_figures as select 42 as answer;
            create table marts.fertility_forecast as select 'in the way' as note;
            comment on table marts.fertility_forecast is 'Mine';
            create view marts."Outlook" as select 'a view in the way' as note;
            create view mine.names as select distinct dataset from marts.population
        """)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
