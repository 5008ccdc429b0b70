"""Build a warehouse from files or data frames."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from agewise.errors import AgewiseError
from agewise.interface.warehouse import DEFAULT_FILE, PathLike, Warehouse

if TYPE_CHECKING:
    from pandas import DataFrame

    from agewise.settings import Settings

    Input: TypeAlias = PathLike | DataFrame | Mapping[str, DataFrame]

_UNNAMED = "data"


def build(
    *inputs: Input | Iterable[Input],
    db: PathLike = DEFAULT_FILE,
    name: str | None = None,
    only: str | Sequence[str] | None = None,
    config: PathLike | Mapping[str, Any] | None = None,
    measure: str | None = None,
    place: str | None = None,
    counted_at: str | None = None,
    year_ends: str | None = None,
    year: int | None = None,
    unit: str | None = None,
    encoding: str | None = None,
    select: Mapping[str, str] | Sequence[str] | None = None,
    sum_over: str | Sequence[str] | None = None,
    labels: PathLike | Mapping[str, Any] | None = None,
) -> Warehouse:
    """Add or replace datasets, and recompute whatever is out of date, as `agewise build` does.

    An input is a file, folder, archive or `inputs.toml`, a data frame, or a mapping from file
    names to data frames. With none, the stored datasets are brought up to date. `config` and
    `labels` are each a TOML file or its keys; without `config`, the settings last used are kept.
    The rest are the command's options.
    """
    from agewise.scratch import scratch_folder
    from agewise.sources.input_lists import as_answers
    from agewise.warehouse.build import build as build_warehouse

    settings = settings_from(config)
    answers = as_answers(
        measure=measure,
        place=place,
        counted_at=counted_at,
        year_ends=year_ends,
        year=year,
        unit=unit,
        encoding=encoding,
        select=select,
        sum_over=sum_over,
        labels=labels,
    )
    with scratch_folder("frames") as scratch:
        # Frames are read as files, and a folder names their dataset.
        folder = Path(scratch, re.sub(r"[^\w-]", "_", name or _UNNAMED))
        folder.mkdir()
        paths = _as_paths(inputs, folder)
        if not paths and not Path(db).exists():
            raise AgewiseError(f"{db}: no warehouse here yet, and nothing to build one from.")
        try:
            build_warehouse(
                Path(db), paths, name=name, only=only, settings=settings, answers=answers
            )
        except AgewiseError as error:
            raise AgewiseError(str(error).replace(f"{folder}{os.sep}", "")) from None
    return Warehouse(db)


def settings_from(config: PathLike | Mapping[str, Any] | None) -> Settings | None:
    from agewise.section import validated
    from agewise.settings import Settings, read_settings

    if isinstance(config, Mapping):
        return validated(config, Settings, "config")
    return None if config is None else read_settings(Path(config))


def _as_paths(inputs: Iterable[Any], folder: Path) -> list[Path]:
    paths = []
    for each in inputs:
        if isinstance(each, str | os.PathLike):
            paths.append(Path(each).expanduser())
        elif isinstance(each, Mapping):
            paths += [_write(frame, folder, str(name)) for name, frame in each.items()]
        elif hasattr(each, "to_csv"):
            paths.append(_write(each, folder, f"frame_{len(list(folder.iterdir())) + 1}"))
        elif isinstance(each, Iterable) and not isinstance(each, bytes):
            paths += _as_paths(each, folder)
        else:
            raise AgewiseError(f"{each!r} is neither a path nor a data frame.")
    return paths


def _write(frame: Any, folder: Path, name: str) -> Path:
    path = folder / (re.sub(r"[^\w.-]", "_", name).lstrip(".") + ".csv")
    if not hasattr(frame, "to_csv") or path.exists():
        raise AgewiseError(f"{name}: each name must be given once, with a data frame.")
    frame.to_csv(path, index=any(frame.index.names), lineterminator="\n")
    return path
