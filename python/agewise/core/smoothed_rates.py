"""Death rates fit for life tables, from observed deaths and exposure."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyRelation

from agewise.core.spans import batches_by_span, years_of
from agewise.demography.arrays import SEXES, Bools, Floats, ratio
from agewise.demography.graduation import years_lived
from agewise.demography.old_age_mortality import share_of_women, smooth_old_ages
from agewise.frames.places import Places, read_arrays, stream, to_table

_COLUMNS = {
    "year": pa.int32(),
    "sex": pa.string(),
    "age": pa.int32(),
    "mx": pa.float64(),
    "is_smoothed": pa.bool_(),
    "is_graduated": pa.bool_(),
}
_RADIX = 100_000


def smooth_rates(places: DuckDBPyRelation, series: DuckDBPyRelation) -> pa.RecordBatchReader:
    usable = series.filter("mx is not null or (deaths is not null and exposure is not null)")

    def tables() -> Iterator[pa.Table]:
        for sexes, rows in (
            (SEXES, usable.filter("sex <> 'both'")),
            (("both",), usable.filter("sex = 'both'")),
        ):
            for batch in batches_by_span(places, rows, "year", "year"):
                yield _table(batch, rows, sexes)

    return stream(_COLUMNS, tables())


def _table(batch: Places, rows: DuckDBPyRelation, sexes: tuple[str, ...]) -> pa.Table:
    axes = {"year": years_of(batch), "sex": sexes, "age": range(batch.open_age + 1)}
    *observed, is_graduated = read_arrays(
        rows, batch, ["mx", "deaths", "exposure", "is_graduated"], **axes
    )
    if sexes != SEXES:
        # Both sexes together are smoothed as two that are alike.
        observed = [np.repeat(each, 2, axis=2) for each in observed]
    kept = slice(0 if sexes == SEXES else 2, None)
    mx, is_smoothed = life_table_rates(*observed, is_hmd=batch.source == "hmd")
    table = to_table(
        batch,
        {**axes, "sex": (*SEXES, "both")[kept]},
        mx=mx[:, :, kept],
        is_smoothed=is_smoothed[:, :, kept],
        is_graduated=is_graduated[:, :, :1, :1] == 1,
    )
    return table.filter(pc.is_valid(table["mx"]))


def life_table_rates(
    given: Floats, deaths: Floats, exposure: Floats, *, is_hmd: bool
) -> tuple[Floats, Bools]:
    """Rates for women, men and both. NaN for a year without data, or a place without deaths."""
    has_year = np.all(
        np.any(~np.isnan(given) | ~np.isnan(deaths), -1, keepdims=True), 2, keepdims=True
    )
    mx = np.where(np.isnan(given), ratio(deaths, exposure, empty=np.nan), given)
    # Rates without counts weigh as in a stationary population.
    exposure = np.where(
        np.isnan(exposure), _RADIX * years_lived(np.nan_to_num(mx)) * ~np.isnan(mx), exposure
    )
    deaths = np.where(np.isnan(deaths), np.nan_to_num(mx) * exposure, deaths)
    # An age at which nobody lived takes the rate of all years together.
    is_smoothed = np.isnan(mx)
    mx = np.where(is_smoothed, ratio(deaths.sum(axis=1), exposure.sum(axis=1))[:, None], mx)

    smoothed, is_old = smooth_old_ages(mx, deaths, exposure, always_from_95=is_hmd)
    if not is_hmd:
        # Outside the HMD, rates that a source states are its finished ones.
        is_final = ~np.isnan(given).any(axis=(2, 3), keepdims=True) & (given[..., -1:] > 0).all(
            axis=2, keepdims=True
        )
        is_old = is_old & ~is_final
    mx, is_smoothed = np.where(is_old, smoothed, mx), is_smoothed | is_old

    women = share_of_women(exposure, is_old[:, :, 0] | is_old[:, :, 1])[:, :, None]
    both = women * mx[:, :, :1] + (1 - women) * mx[:, :, 1:]
    has_deaths = deaths.sum(axis=(1, 2, 3), keepdims=True) > 0
    return (
        np.where(has_year & has_deaths, np.concatenate([mx, both], axis=2), np.nan),
        np.concatenate([is_smoothed, is_smoothed.any(axis=2, keepdims=True)], axis=2),
    )
