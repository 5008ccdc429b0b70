"""Files that models write beside the warehouse reach their folder only if it is published."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from agewise.errors import AgewiseError


@contextmanager
def delivering(source: Path, folder: Path | None) -> Iterator[None]:
    """Bring the files over under hidden names, and give them their own if nothing is raised."""
    files = sorted(source.glob("*.parquet"))
    hidden = {x: folder / f".{x.name}.partial" for x in files if folder}
    try:
        try:
            for file, partial in hidden.items():
                partial.parent.mkdir(parents=True, exist_ok=True)
                shutil.move(file, partial)
        except OSError as error:
            raise AgewiseError(
                f"{folder}: cannot keep the trajectories here (forecast.trajectories_folder): "
                f"{error}. Nothing was published."
            ) from None
        yield
        for file, partial in hidden.items():
            partial.replace(partial.with_name(file.name))
    finally:
        for partial in hidden.values():
            with suppress(OSError):
                partial.unlink()
