"""Keep every trajectory in a Parquet file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from agewise.errors import AgewiseError
from agewise.methods.arrays import Bools, Ints
from agewise.methods.forecast.age_index import YEARS
from agewise.methods.forecast.outcomes import INDICATORS
from agewise.methods.forecast.quantiles import Stored
from agewise.topics.forecast.frames import rows

SCHEMA = pa.schema(
    {
        "dataset": pa.string(),
        "location_id": pa.int32(),
        "model": pa.string(),
        "year": pa.int32(),
        "start_year": pa.int32(),
        "end_year": pa.int32(),
        "trajectory": pa.int32(),
        **dict.fromkeys(INDICATORS, pa.float32()),
    }
)


@contextmanager
def trajectory_file(folder: Path | None, dataset: str) -> Iterator[Callable[..., None]]:
    """Give a function that appends a block of places. The file appears only once it is whole."""
    if folder is None:
        yield lambda *_: None
        return
    target, partial = folder / f"{dataset}.parquet", folder / f".{dataset}.parquet.partial"

    def append(
        ids: Ints, models: NDArray[np.str_], years: Ints, ends: Ints, wanted: Bools, values: Stored
    ) -> None:
        for place, steps in enumerate(wanted):
            by_indicator = values[place][:, :, steps].swapaxes(0, 1)
            table = rows(
                dataset=dataset,
                location_id=ids[place],
                model=models[:, None, None],
                year=years[place, steps, None],
                start_year=ends[place, steps, None] - YEARS,
                end_year=ends[place, steps, None],
                trajectory=np.arange(1, values.shape[-1] + 1),
                **dict(zip(INDICATORS, by_indicator, strict=True)),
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
