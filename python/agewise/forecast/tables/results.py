"""Fit each model, draw the joint trajectories, and summarise them."""

import tempfile
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from agewise.forecast import settings
from agewise.forecast.batches import batches
from agewise.forecast.by_age import trajectories_by_age
from agewise.forecast.calendar_years import guide
from agewise.forecast.outcomes import Forecast, Run
from agewise.forecast.quantiles import QUANTILES, quantiles, regroup
from agewise.forecast.tables import by_age, fits
from agewise.forecast.tables.inputs import Release
from agewise.forecast.tables.parquet import trajectory_file
from agewise.forecast.tables.reported import reported
from agewise.forecast.vital_outlook import vital_outlook
from agewise.forecast.vital_paths import VitalPaths, vital_paths
from agewise.frames.rows import collect, rows
from agewise.frames.threads import in_order, thread_count

COLUMNS = {
    "kind": pa.string(),
    "location_id": pa.int32(),
    "model": pa.string(),
    "year": pa.int32(),
    "indicator": pa.string(),
    **dict.fromkeys(QUANTILES, pa.float64()),
    "uncertainty_sources": pa.string(),
    **fits.COLUMNS,
    **by_age.COLUMNS,
}


def results_table(
    releases: Iterable[Release],
    chosen: settings.Forecast,
    remaining_years: float,
    threads: int | None = None,
) -> pa.RecordBatchReader:
    """One run fills several marts; `kind` says which a row is for."""
    tables = (_tables(each, chosen, remaining_years, threads) for each in releases)
    return collect(COLUMNS, chain.from_iterable(tables))


def _tables(
    release: Release, chosen: settings.Forecast, remaining_years: float, threads: int | None
) -> Iterator[pa.Table]:
    history = release.history
    fitted = fits.fitted(history, chosen)
    for name, each in fitted.items():
        yield from fits.fit_tables(release, name, each)

    origin_year = int(release.origin_years.min())
    outlook = vital_outlook(history.vital, origin_year, release.steps, release.projected)
    vital = vital_paths(history.vital, outlook, release.bounds)
    uncertain = chosen.uncertain_fertility, chosen.uncertain_mortality
    forecast = Forecast(
        history, fitted, vital, release.regions, remaining_years, chosen.seed, uncertain
    )
    threads = thread_count(threads)
    places = len(release.ids)
    first = min(trajectories_by_age(places), chosen.trajectories)
    runs = deque(Run(forecast, batch) for batch in batches(first, places))
    yield from by_age.tables(release, runs, chosen.end_year, threads)
    drawn = chain(
        (runs.popleft().outcomes() for _ in range(len(runs))),
        in_order(forecast.outcomes, batches(chosen.trajectories, places, first), threads),
    )
    sources, models = _uncertainty_sources(release, vital, uncertain), np.array(list(fitted))
    annual = None if release.is_mid_year else guide(forecast, release.origin)

    with (
        tempfile.TemporaryFile() as scratch,
        trajectory_file(chosen.trajectories_folder, release.dataset) as keep,
    ):
        for place, outcomes in enumerate(chain.from_iterable(regroup(drawn, scratch))):
            found = reported(outcomes, release, place, chosen.end_year, annual)
            if found is None:
                continue
            keep(release.ids[place], models, found)
            for series in found:
                bounds = np.moveaxis(quantiles(series.values), -1, 0)
                yield rows(
                    kind="stock" if series is found.stocks else "flow",
                    dataset=release.dataset,
                    location_id=release.ids[place],
                    model=models[:, None, None],
                    indicator=np.array(series.indicators)[:, None],
                    year=series.years,
                    **dict(zip(QUANTILES, bounds, strict=True)),
                    uncertainty_sources=sources[place],
                )


def _uncertainty_sources(
    release: Release, vital: VitalPaths, uncertain: tuple[bool, bool]
) -> NDArray[np.str_]:
    sources = np.full(len(release.ids), "migration")
    components = {"fertility": vital.fertility_scores, "mortality": vital.mortality_scores}
    for (name, scores), is_uncertain in zip(components.items(), uncertain, strict=True):
        in_regions = release.regions @ scores.is_from_bounds / release.regions.sum(axis=1)
        share = np.concatenate([scores.is_from_bounds, in_regions])
        basis = np.select(
            [share == 1, share == 0], ["UN bounds", "past changes"], "UN bounds and past changes"
        )
        if is_uncertain:
            sources = sources + f", {name} (" + basis + ")"
    return sources
