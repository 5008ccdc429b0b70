"""Read the outlook, as the centre of the trajectories and the guide between their period ends."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np
from duckdb import DuckDBPyConnection

from agewise.demography.arrays import Floats, Ints
from agewise.demography.life_table import life_table
from agewise.forecast.age_index import YEARS, in_groups
from agewise.forecast.calendar_years import Counts, Guide, counts_of, guide_of
from agewise.forecast.centre import AnnualPath, Centre, in_periods, with_full_accounts
from agewise.forecast.tables.inputs import Release
from agewise.frames.places import text_literal
from agewise.outlook.basis import SOURCE
from agewise.outlook.tables import OutlookReader, outlook_batches, read_outlook

PLACES_AT_ONCE = 64
_Arrays = TypeVar("_Arrays", Centre, Guide)


class Prospects(NamedTuple):
    """A release's past and its outlook. The guide covers its regions too."""

    release: Release
    centre: Centre
    guide: Guide
    in_round_years: Floats
    """[place, step, sex, age group]: the population in each step's year divisible by five."""


def with_outlook(
    connection: DuckDBPyConnection, release: Release, end_year: int, remaining_years: float
) -> Prospects | None:
    """For the places that have an outlook of their population. None if none has."""
    # The events of the end year itself are forecast too.
    steps = max((end_year - int(release.origin_years.min())) // YEARS + 1, 1)
    return prospects(release, _annual_paths(connection, release, steps), remaining_years)


def prospects(
    release: Release, paths: Iterable[tuple[Ints, AnnualPath]], remaining_years: float
) -> Prospects | None:
    """From batches of the outlook, each of one origin, with its places' rows in the release."""
    positions, centres, guides, pyramids, sums = [], [], [], [], None
    for rows, annual in paths:
        is_known = np.isfinite(annual.population.sum(axis=(1, 2, 3)))
        if not is_known.any():
            continue
        annual = with_full_accounts(AnnualPath(*(each[is_known] for each in annual)))
        positions.append(rows[is_known])
        centres.append(in_periods(annual))
        first = YEARS - release.origin_years[rows[0]] % YEARS
        pyramids.append(in_groups(annual.population[:, first::YEARS]))
        counts = counts_of(annual)
        guides.append(guide_of(counts, remaining_years, annual.e0))
        in_regions = [np.tensordot(release.regions[:, positions[-1]], each, 1) for each in counts]
        sums = in_regions if sums is None else list(map(np.add, sums, in_regions))
    if sums is None:
        return None
    found = np.concatenate(positions)
    keep = np.isin(np.arange(len(release.place_ids)), found)
    order = found.argsort()
    guide = _joined(guides, order)
    if (is_whole := release.whole_regions(keep)).any():
        regions = guide_of(Counts(*(each[is_whole] for each in sums)), remaining_years)
        guide = _joined([guide, regions], slice(None))
    return Prospects(
        release.select(keep), _joined(centres, order), guide, np.concatenate(pyramids)[order]
    )


def _joined(parts: list[_Arrays], order: Ints | slice) -> _Arrays:
    return type(parts[0])(*(np.concatenate(each)[order] for each in zip(*parts, strict=True)))


def _annual_paths(
    connection: DuckDBPyConnection, release: Release, steps: int
) -> Iterator[tuple[Ints, AnnualPath]]:
    ids, open_age = release.place_ids, YEARS * (release.history.population.shape[-1] - 1)
    locations = connection.sql(
        f"""from marts.locations where dataset = {text_literal(release.dataset)}
        and list_contains({ids.tolist()}, location_id)"""
    )
    for batch in outlook_batches(locations, PLACES_AT_ONCE):
        in_batch = np.searchsorted(ids, batch.ids)
        for origin in np.unique(release.origin_years[in_batch]).tolist():
            rows = in_batch[release.origin_years[in_batch] == origin]
            # The last 1 January takes its threshold from one more year's death rates.
            years = range(origin, origin + YEARS * steps + 1)
            outlook = read_outlook(connection, replace(batch, ids=ids[rows]), years)
            yield rows, _annual_path(outlook, open_age, release.has_source_bounds[rows])


def _annual_path(outlook: OutlookReader, open_age: int, has_bounds: np.ndarray) -> AnnualPath:
    mortality, fertility, projection = outlook.mortality, outlook.fertility, outlook.projection

    def closed(counts: Floats) -> Floats:
        return np.add.reduceat(counts, np.arange(open_age + 1), axis=-1)

    mx = mortality.mx[..., : open_age + 1].copy()
    if mortality.mx.shape[-1] > open_age + 1:
        mx[..., -1] = 1 / life_table(mortality.mx).ex[..., open_age]
    by_year = (
        fertility.rates[..., : open_age + 1],
        fertility.sex_ratio_at_birth,
        closed(projection.net_migration),
        projection.immigration,
        projection.emigration,
        projection.births,
        projection.deaths,
        fertility.tfr,
        fertility.tfr_bounds,
        mortality.e0,
        mortality.e0_bounds,
    )
    follows_source = [(each.basis == SOURCE).any(axis=1) for each in (fertility, mortality)]
    return AnnualPath._make(
        [
            closed(projection.population[:, :-1]),
            mx,
            *(each[:, :-1] for each in by_year),
            has_bounds & np.stack(follows_source, axis=1),
        ]
    )
