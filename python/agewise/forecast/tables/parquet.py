"""Keep every trajectory in a Parquet file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from agewise.demography.arrays import Ints
from agewise.errors import AgewiseError
from agewise.forecast.age_index import YEARS
from agewise.forecast.outcomes import INDICATORS
from agewise.forecast.quantiles import Stored
from agewise.forecast.tables.reported import CALENDAR_FLOWS, PlaceOutcomes, Series
from agewise.frames.rows import rows

SCHEMA = pa.schema(
    {
        "dataset": pa.string(),
        "location_id": pa.int32(),
        "model": pa.string(),
        "year": pa.int32(),
        "start_year": pa.int32(),
        "end_year": pa.int32(),
        "trajectory": pa.int32(),
        **dict.fromkeys((*INDICATORS, *CALENDAR_FLOWS), pa.float32()),
    }
)


@contextmanager
def trajectory_file(folder: Path | None, dataset: str) -> Iterator[Callable[..., None]]:
    """Give a function that appends a place. The file appears only once it is whole."""
    if folder is None:
        yield lambda *_: None
        return
    target, partial = folder / f"{dataset}.parquet", folder / f".{dataset}.parquet.partial"

    def append(location_id: int, models: NDArray[np.str_], place: PlaceOutcomes) -> None:
        found = place.reported(as_quantiles=False)
        years, values = found.stocks.years, found.stocks.values

        def on_rows(series: Series) -> dict[str, Stored]:
            """A flow is on one row only, so that it can be summed: that of its end, or the last."""
            spread = np.full((len(series.indicators), *values[:, 0].shape), np.nan, np.float32)
            # The origin's own year has events, but no row.
            first = int(series is found.events)
            spread[:, :, row_of(series.years[first:])] = series.values.swapaxes(0, 1)[:, :, first:]
            return dict(zip(series.indicators, spread, strict=True))

        def row_of(ends: Ints) -> Ints:
            return np.minimum(np.searchsorted(years, ends), len(years) - 1)

        period_ends = np.full((len(years), 1), np.nan)
        period_ends[row_of(found.flows.years), 0] = found.flows.years
        table = rows(
            dataset=dataset,
            location_id=location_id,
            model=models[:, None, None],
            year=years[:, None],
            start_year=period_ends - YEARS,
            end_year=period_ends,
            trajectory=np.arange(1, values.shape[-1] + 1),
            **{name: column for series in found for name, column in on_rows(series).items()},
        )
        writer.write_table(table.cast(SCHEMA))

    try:
        folder.mkdir(parents=True, exist_ok=True)
        with pq.ParquetWriter(partial, SCHEMA, compression="zstd") as writer:
            yield append
        partial.replace(target)
    except OSError as error:
        raise AgewiseError(
            f"{target}: cannot keep the trajectories here (forecast.trajectories_folder): {error}."
        ) from None
    finally:
        with suppress(OSError):
            partial.unlink()
