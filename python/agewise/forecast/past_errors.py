"""Two sources of error that each place's own history shows, and the bounds of TFR and e0 omit."""

import numpy as np

from agewise.demography.arrays import Floats, ratio
from agewise.forecast.age_index import YEARS, reference_schedule
from agewise.forecast.history import History, between_periods
from agewise.forecast.moves import shares, total
from agewise.forecast.stocks import threshold_of
from agewise.forecast.vital_paths import known_mean

OLDER_FROM = 50
RECENT_PERIODS = 8
# A normal variable's standard deviation over its mean size, which one catastrophe moves less.
_DEVIATION_PER_SIZE = np.sqrt(np.pi / 2)


def older_migration(history: History) -> tuple[Floats, float]:
    """How the net rate of older people varies, beyond what the total and its usual ages explain.

    It takes in migrants of unusual ages, and corrections to the counts of old people. Gives each
    place's standard deviation, and the correlation between successive periods in all places.
    """
    survivors = history.without_migration.survivors[:, -RECENT_PERIODS:, :, 1:]
    residual = history.residual[:, -RECENT_PERIODS:, :, 1:]
    groups = history.population.shape[-1]
    is_older = YEARS * np.arange(1, groups) >= OLDER_FROM
    usual_share = total(shares(survivors * reference_schedule(groups)[1:], (2, 3)) * is_older)
    unexplained = total(residual * is_older) - usual_share * total(residual)
    rates = ratio(unexplained, total(survivors * is_older), empty=np.nan)
    # The centre has the place's usual ages already. Taking out the mean costs a degree of freedom.
    seen = np.isfinite(rates).sum(axis=1, keepdims=True)
    rates = (rates - known_mean(rates)[:, None]) * np.sqrt(
        ratio(seen, np.maximum(seen - 1, 0), np.nan)
    )
    sigma = _typical_size(rates)
    scores = ratio(rates, sigma[:, None])
    before, after = scores[:, :-1], scores[:, 1:]
    persistence = ratio(np.nansum(before * after), np.nansum(before**2 + after**2) / 2)
    return sigma, float(np.clip(persistence, 0, 1))


def passing_shocks(history: History, remaining_years: float) -> Floats:
    """Each place's standard deviation of a single year's threshold about the five-year trend.

    Epidemics, hard winters and chance move a year's life table, and are gone the next.
    """
    # The last date's own year has not been seen at the origin.
    dates = slice(-1 - RECENT_PERIODS, -1)
    people = history.population[:, 1:][:, dates]
    of_year, of_trend = history.mx_of_year[:, dates], between_periods(history.vital.mx)[:, dates]
    is_known = np.isfinite(total(people + of_year[..., 1:] + of_trend[..., 1:]))
    year, trend = (
        threshold_of(np.nan_to_num(people), np.nan_to_num(mx, nan=1.0), remaining_years)
        for mx in (of_year, of_trend)
    )
    return _typical_size(np.where(is_known, year - trend, np.nan))


def _typical_size(errors: Floats) -> Floats:
    """Standard deviations about zero [place], as if each place had one more period, a usual one."""
    seen = np.isfinite(errors).sum(axis=1)
    own = known_mean(np.abs(errors))
    usual = np.median(own[seen > 0]) if seen.any() else 0.0
    return _DEVIATION_PER_SIZE * (seen * own + usual) / (seen + 1)
