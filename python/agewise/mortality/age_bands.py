"""Pooling ages that have too few deaths to show a trend of their own.

An age whose only deaths fall in the first or last year has no maximum-likelihood loading, and one
with a handful has a loading that is mostly noise and would be extrapolated for decades.
"""

import numpy as np

from agewise.demography.arrays import Floats, Ints, ratio

# With more ages than this to a band, the loadings that fit best are those that fit the noise.
_MOST_AGES_PER_BAND = 4


def age_bands(deaths: Floats, minimum_deaths: float, last_band_from: int) -> Ints:
    """Number each place's bands, as (place, age), so that each sex has enough deaths in each.

    `deaths` is (place, year, sex, age). Ages from position `last_band_from` share a band. Bands
    close from the oldest age down, and a remainder at the youngest ages joins the band above it.
    A place with very few bands gets one, so that all its ages share one trend.
    """
    totals = deaths.sum(1)
    places, _, ages = totals.shape
    from_top = np.zeros((places, ages), np.int64)
    closed = np.zeros(places, np.int64)
    running = np.zeros(totals.shape[:2])
    for age in reversed(range(ages)):
        from_top[:, age] = closed
        running += totals[..., age]
        is_full = (running >= minimum_deaths).all(-1) & (age <= last_band_from)
        closed += is_full
        running[is_full] = 0
    closed[closed * _MOST_AGES_PER_BAND < min(ages, last_band_from)] = 1
    return np.maximum(closed[:, None] - 1 - from_top, 0)


def pool(counts: Floats, bands: Ints) -> Floats:
    """Sum (place, year, sex, age) into bands. Places with fewer bands end in zeros."""
    member = (bands[..., None] == np.arange(bands.max() + 1)).astype(float)
    pooled = counts.reshape(len(counts), -1, counts.shape[-1]) @ member
    return pooled.reshape(*counts.shape[:-1], -1)


def standardised(deaths: Floats, exposure: Floats, last_band_from: int) -> Floats:
    """Exposure weighted by each age's mean death rate, for pooling.

    Otherwise a band whose people grow older would seem to have rising mortality.
    """
    totals = np.stack([deaths.sum(1), exposure.sum(1)])
    totals[..., last_band_from:] = totals[..., last_band_from:].sum(-1, keepdims=True)
    return exposure * ratio(*totals)[:, None]


def spread(by_band: Floats, bands: Ints) -> Floats:
    """Give each age its band's value. Places are the first axis, and bands the last."""
    return np.take_along_axis(by_band, np.expand_dims(bands, tuple(range(1, by_band.ndim - 1))), -1)
