"""Settle a scenario's dataset, places and base years against a warehouse."""

import difflib
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from agewise.errors import AgewiseError
from agewise.scenarios.definition import Scenario


class Place(NamedTuple):
    dataset: str
    location_id: int
    name: str
    iso3: str | None
    is_aggregate: bool
    last_observed_year: int
    base_years: list[int]
    """Each 1 January that starts or ends a year with population, deaths and fertility by age."""

    def answers_to(self, wanted: str | int) -> bool:
        names = (str(self.location_id), self.name.casefold(), self.iso3 and self.iso3.casefold())
        return str(wanted).strip().casefold() in names


# Releases with a projection of their own come first, and the newest of them before the others.
_PLACES = """
with complete as (
    select dataset, location_id, unnest([year, year + 1]) as base_year
    from marts.annual_totals
    semi join marts.projection_fertility using (dataset, location_id, year)
    where residual_migration is not null and e0 is not null
    union all
    -- Where the estimates of fertility end early, the outlook's forecast has already begun.
    select dataset, location_id, least(last_year, last_observed_year + 1)
    from marts.locations
    semi join (from marts.outlook where births is not null) using (dataset, location_id)
)
select
    dataset, location_id, location_name, iso3, is_aggregate, last_observed_year,
    coalesce(list(distinct base_year order by base_year) filter (where base_year is not null), [])
from marts.locations
left join complete using (dataset, location_id)
group by dataset, location_id, location_name, iso3, is_aggregate, last_observed_year, is_release
order by
    is_release desc,
    max(last_observed_year) over (partition by dataset) desc,
    dataset desc,
    location_id
"""


class _Unfit(Exception):
    """The scenario does not fit a dataset. The message starts with the key at fault."""


def choose_places(
    warehouse: DuckDBPyConnection, scenario: Scenario, file: str
) -> list[tuple[Place, int]]:
    """Each place with its base year, in the first dataset that the scenario fits."""
    datasets: dict[str, list[Place]] = {}
    for place in map(Place._make, warehouse.execute(_PLACES).fetchall()):
        datasets.setdefault(place.dataset, []).append(place)
    if scenario.dataset is None:
        usable = [found for found in datasets.values() if any(each.base_years for each in found)]
    elif scenario.dataset in datasets:
        usable = [datasets[scenario.dataset]]
    else:
        known = ", ".join(sorted(datasets))
        raise AgewiseError(f"{file}: dataset: there is no '{scenario.dataset}'. There is: {known}.")

    problems = []
    for places in usable:
        try:
            return _fit(places, scenario)
        except _Unfit as problem:
            problems.append(f"{file}: {problem} (dataset {places[0].dataset})")
    nothing = (
        f"{file}: dataset: none has population, deaths and fertility by age. Add a WPP release."
    )
    raise AgewiseError("\n".join(problems) or nothing)


def _fit(places: list[Place], scenario: Scenario) -> list[tuple[Place, int]]:
    if scenario.places == "all":
        chosen = [place for place in places if not place.is_aggregate] or places
    else:
        chosen = _named(places, scenario.places)
    starts = [(place, scenario.base_year or _latest_base_year(place)) for place in chosen]
    unable = [(place, year) for place, year in starts if year not in place.base_years]
    # Under "all" the unable are stored like the rest, and `agewise status` lists them.
    if unable and (scenario.places != "all" or len(unable) == len(starts)):
        place, year = unable[0]
        if not place.base_years:
            raise _Unfit(f"places: {place.name} lacks population, deaths or fertility by age")
        span = f"{place.base_years[0]} to {place.base_years[-1]}"
        raise _Unfit(f"base_year: {place.name} cannot start in {year}; its inputs run from {span}")
    if problems := scenario.year_problems(max(year for _, year in starts)):
        raise _Unfit("; ".join(problems))
    return starts


def _latest_base_year(place: Place) -> int:
    last_stock = place.last_observed_year + 1
    observed = [year for year in place.base_years if year <= last_stock]
    return max(observed, default=min(place.base_years, default=last_stock))


def _named(places: list[Place], names: list[str | int]) -> list[Place]:
    chosen = {}
    for wanted in names:
        found = [place for place in places if place.answers_to(wanted)]
        if not found:
            close = difflib.get_close_matches(str(wanted), [place.name for place in places], n=1)
            hint = f"; did you mean '{close[0]}'?" if close else ""
            raise _Unfit(f"places: there is no '{wanted}'{hint}")
        if len(found) > 1:
            ids = ", ".join(str(place.location_id) for place in found)
            raise _Unfit(f"places: '{wanted}' could be any of {ids}; give the id")
        chosen[found[0].location_id] = found[0]
    return list(chosen.values())
