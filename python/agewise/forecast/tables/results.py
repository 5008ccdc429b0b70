"""Fit each model, draw the joint trajectories, and summarise them."""

import tempfile
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from agewise.forecast import settings
from agewise.forecast.batches import batches
from agewise.forecast.by_age import trajectories_by_age
from agewise.forecast.calendar_years import Guide
from agewise.forecast.history import ages_of
from agewise.forecast.moves import shares
from agewise.forecast.outcomes import Forecast, Run
from agewise.forecast.quantiles import QUANTILES, regroup
from agewise.forecast.tables import by_age, fits
from agewise.forecast.tables.outlooks import Prospects
from agewise.forecast.tables.parquet import trajectory_file
from agewise.forecast.tables.reported import PlaceOutcomes, Reported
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
    datasets: Iterable[Prospects],
    chosen: settings.Forecast,
    remaining_years: float,
    threads: int | None = None,
) -> pa.RecordBatchReader:
    """One run fills several marts; `kind` says which a row is for."""
    tables = (_tables(each, chosen, remaining_years, threads) for each in datasets)
    return collect(COLUMNS, chain.from_iterable(tables))


def _tables(
    prospects: Prospects, chosen: settings.Forecast, remaining_years: float, threads: int | None
) -> Iterator[pa.Table]:
    release, centre, guide, _ = prospects
    options = fits.options_at(int(release.origin_years.max()), chosen, remaining_years)
    fitted = fits.fitted(release.history, chosen, options)
    for name, each in fitted.items():
        yield from fits.fit_tables(release, name, each)

    forecast = Forecast(release.history, centre, fitted, release.regions, options)
    threads = thread_count(threads)
    places = len(release.ids)
    first = min(trajectories_by_age(places), chosen.trajectories)
    runs = deque(Run(forecast, batch) for batch in batches(first, places))
    yield from by_age.tables(prospects, runs, chosen.end_year, threads)
    drawn = chain(
        (runs.popleft().outcomes for _ in range(len(runs))),
        in_order(forecast.outcomes, batches(chosen.trajectories, places, first), threads),
    )
    sources, models = _uncertainty_sources(forecast), np.array(list(fitted))
    open_age = int(ages_of(centre.mx)[-1])

    with (
        tempfile.TemporaryFile() as scratch,
        trajectory_file(chosen.trajectories_folder, release.dataset) as keep,
    ):
        for index, outcomes in enumerate(chain.from_iterable(regroup(drawn, scratch))):
            origin = int(release.origin_years[index])
            if origin >= chosen.end_year:
                continue
            central, own = forecast.central_stocks[..., index], Guide(*(x[index] for x in guide))
            place = PlaceOutcomes(outcomes, central, own, origin, chosen.end_year, open_age)
            keep(release.ids[index], models, place)
            yield rows(
                dataset=release.dataset,
                location_id=release.ids[index],
                model=models[:, None],
                uncertainty_sources=sources[index],
                **_quantile_columns(place.reported(as_quantiles=True)),
            )


def _quantile_columns(found: Reported) -> dict[str, NDArray[Any]]:
    """Columns that broadcast to [model, row]."""
    values = [series.values.reshape(len(series.values), -1, len(QUANTILES)) for series in found]
    return {
        "kind": np.repeat(["stock", "stock", "flow", "flow"], [each.shape[1] for each in values]),
        "indicator": np.concatenate([np.repeat(x.indicators, len(x.years)) for x in found]),
        "year": np.concatenate([np.tile(x.years, len(x.indicators)) for x in found]),
        **dict(zip(QUANTILES, np.moveaxis(np.concatenate(values, axis=1), -1, 0), strict=True)),
    }


def _uncertainty_sources(forecast: Forecast) -> NDArray[np.str_]:
    options, has_bounds = forecast.options, forecast.centre.has_source_bounds
    given = np.concatenate([has_bounds, shares(forecast.regions) @ has_bounds]).round(9)
    bases = np.select(
        [given == 1, given == 0], ["UN bounds", "past changes"], "UN bounds and past changes"
    )
    sources = np.full(len(bases), "migration")
    uncertain = {"fertility": options.uncertain_fertility, "mortality": options.uncertain_mortality}
    for (name, is_uncertain), basis in zip(uncertain.items(), bases.T, strict=True):
        if is_uncertain:
            sources = sources + f", {name} (" + basis + ")"
    return sources
