"""Forecast the TFR from earlier origins, and score it against what followed."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from agewise.demography import stored_pools
from agewise.demography.pooled_fertility import YEARS
from agewise.fertility.forecast import forecast_tfr
from agewise.fertility.tables.history import FertilityHistory, Sources
from agewise.frames.nested import INTEGER, NUMBER, TEXT
from agewise.frames.rows import collect, rows

HORIZONS = np.array([5, 10, 15, 20])
ORIGINS = 6
"""How many are tried, five years apart, back from the dataset's last year."""
COLUMNS = {
    "model": TEXT,
    **dict.fromkeys(("origin_year", "horizon_years"), INTEGER),
    **dict.fromkeys(("observed", "tfr", "lower_95", "lower_80", "upper_80", "upper_95"), NUMBER),
}


def past_forecasts(sources: Sources) -> pa.RecordBatchReader:
    """A row for each model, place, origin and horizon whose outcome is known."""
    return collect(COLUMNS, (table for each in sources.histories() for table in _forecasts(each)))


def _forecasts(history: FertilityHistory) -> Iterator[pa.Table]:
    last = len(history.years) - 1
    for origin in (last - YEARS // history.period_years * np.arange(1, ORIGINS + 1)).tolist():
        # The oldest stored parameters would know what followed an earlier origin.
        if origin < 0 or history.last_year(origin) + 1 < stored_pools.FIRST_YEAR:
            return
        chosen = ~history.is_aggregate & np.isfinite(history.tfr[:, origin])
        later = origin + HORIZONS // history.period_years
        horizons, observed = HORIZONS[later <= last], history.tfr[chosen][:, later[later <= last]]
        is_scored = np.isfinite(observed)
        if not is_scored.any():
            continue
        levels = history.levels(origin, chosen)
        tfr, bounds = forecast_tfr(levels, history.model(origin), 1.0 * horizons)
        place, horizon = np.nonzero(is_scored)
        outcome = {
            "dataset": history.places.dataset,
            "origin_year": history.last_year(origin),
            "horizon_years": horizons[horizon],
            "observed": observed[is_scored],
        }
        named = dict(zip(list(COLUMNS)[-4:], bounds[is_scored].T, strict=True))
        yield rows(**outcome, model="pooled", tfr=tfr[is_scored], **named)
        yield rows(**outcome, model="no_change", tfr=history.tfr[chosen, origin][place])
