"""Write a world as a WPP release: the UN's file names, columns, units and rounding."""

import gzip
import shutil
import zipfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Literal

import duckdb
import numpy as np
import pyarrow as pa

from agewise.world import columns
from agewise.world.columns import Columns, Counts
from agewise.world.model import World
from agewise.world.places import Place
from agewise.world.rates import AGES

Compression = Literal["gz", "zip"] | None

_SEXES = {"female": (2, "Female"), "male": (1, "Male"), "both": (3, "Total")}
_VARIANTS = {"Medium": (2, 0.0), "High": (3, 0.5), "Low": (4, -0.5)}


@dataclass(frozen=True)
class _Rows:
    """Rows for one file: every place of a block, in some of the years."""

    stem: str
    values: Columns
    years: range
    ages: slice | None = field(default_factory=lambda: slice(None))
    middle: float = 0.5
    """What MidPeriod adds to the year. The UN's populations add nothing, even at mid-year."""
    sex: str | None = None
    variant: str = "Medium"


def write_release(
    world: World,
    folder: Path,
    release: int = 2024,
    compression: Compression = "gz",
    life_tables: bool = True,
) -> list[Path]:
    """Write the release's files into `folder`. The same world always gives the same bytes."""
    if compression not in ("gz", "zip", None):
        raise ValueError(f"compression must be 'gz', 'zip' or None, not {compression!r}")
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    aggregates = world.aggregates
    order = {p.location_id: i for i, p in enumerate(aggregates + world.countries) if p.type_id}
    parts: dict[str, list[Path]] = {}
    with TemporaryDirectory(dir=folder, prefix=".") as scratch, ThreadPoolExecutor(2) as pool:

        def write(places: Sequence[Place], counts: Counts, first: bool) -> None:
            jobs = []
            for number, rows in enumerate(
                _layout(world, counts, life_tables, are_aggregates=first)
            ):
                part = Path(scratch, f"{places[0].location_id}-{number}")
                header = first and rows.variant == "Medium"
                stem_parts = parts.setdefault(rows.stem, [])
                stem_parts.insert(0 if header else len(stem_parts), part)
                arguments = (part, rows, places, order, world.first_year, header, compression)
                jobs.append(pool.submit(_write_part, *arguments))
            for job in jobs:
                job.result()

        pooled = None
        for block, history in world.blocks():
            counts = Counts.of(history)
            write(world.countries[block.start : block.stop], counts, first=False)
            membership = np.array([np.isin(block, place.members) for place in aggregates], float)
            pooled = counts.pooled(membership, pooled)
        assert pooled is not None
        write(aggregates, pooled, first=True)
        return [
            _join(stem_parts, folder, f"WPP{release}_{stem}", compression)
            for stem, stem_parts in sorted(parts.items())
        ]


def _layout(
    world: World, counts: Counts, life_tables: bool, are_aggregates: bool
) -> Iterator[_Rows]:
    estimates = range(world.first_year, world.last_estimate + 1)
    projections = range(world.last_estimate + 1, world.last_year + 1)
    population = columns.by_sex("Pop", counts.population)
    deaths = columns.by_sex("Death", counts.deaths)
    for years in filter(None, (estimates, projections)):
        span = f"{years[0]}-{years[-1]}"
        yield _Rows(f"Population1JanuaryBySingleAgeSex_Medium_{span}", population, years, middle=0)
        yield _Rows(f"DeathsBySingleAgeSex_Medium_{span}", deaths, years)
        for sex in _SEXES if life_tables else ():
            stem = f"Life_Table_Complete_Medium_{sex.title()}_{span}"
            table = columns.life_table_columns(counts, sex, are_aggregates)
            yield _Rows(stem, table, years, sex=sex)
    for variant, (_, extra_children) in _VARIANTS.items():
        years = range(estimates.start, projections.stop) if variant == "Medium" else projections
        values = columns.fertility_columns(counts, extra_children)
        yield _Rows("Fertility_by_Age1", values, years, columns.MOTHERS, variant=variant)
    years = range(world.first_year, world.last_year + 2)
    yield _Rows("Demographic_Indicators_Medium", columns.indicator_columns(counts), years, None)


def _write_part(
    path: Path,
    rows: _Rows,
    places: Sequence[Place],
    order: dict[int, int],
    first_year: int,
    header: bool,
    compression: Compression,
) -> None:
    ages = AGES[:1] if rows.ages is None else AGES[rows.ages]
    place, year, age = np.meshgrid(np.arange(len(places)), rows.years, ages, indexing="ij")
    kept = slice(rows.years.start - first_year, rows.years.stop - first_year)
    # Values go by position, because DuckDB does not tell lx from Lx.
    cells = {"place": place.ravel() + 1, "year": year.ravel().astype(int), "age": age.ravel()} | {
        f"value{i}": pa.array(values[:, kept].ravel(), from_pandas=True)
        for i, (values, _) in enumerate(rows.values.values())
    }
    labels = {
        "SortOrder": [order.get(p.location_id) for p in places],
        "LocID": [p.location_id for p in places],
        "Notes": ["Fictional" for _ in places],
        "ISO3_code": [p.iso3 for p in places],
        "ISO2_code": [None for _ in places],
        "SDMX_code": [p.location_id if p.type_id else None for p in places],
        "LocTypeID": [p.type_id for p in places],
        "LocTypeName": [p.type_name for p in places],
        "ParentID": [p.parent_id for p in places],
        "Location": [p.name for p in places],
    }
    select = {name: f"(${name}::varchar[])[place]" for name in labels}
    select |= {"VarID": f"{_VARIANTS[rows.variant][0]}", "Variant": f"'{rows.variant}'"}
    select["Time"] = "year"
    if rows.ages is not None:
        select["MidPeriod"] = f"year + {rows.middle}"
        if rows.sex:
            select |= {"SexID": f"{_SEXES[rows.sex][0]}", "Sex": f"'{_SEXES[rows.sex][1]}'"}
        # Life tables call age 7 "7-7", which spreadsheets take for a date.
        label = "if(age = 0, '0', age || '-' || age)" if rows.sex else "age::varchar"
        select["AgeGrp"] = f"if(age = 100, '100+', {label})"
        select |= {"AgeGrpStart": "age", "AgeGrpSpan": "if(age = 100, -1, 1)"}
    texts = []
    for i, (name, (_, decimals)) in enumerate(rows.values.items()):
        texts.append(f"value{i}::decimal(18, {decimals})::varchar as text{i}")
        # Trimming takes five times as long as printing, and few values need it.
        select[name] = f"if(ends_with(text{i}, '0'), rtrim(rtrim(text{i}, '0'), '.'), text{i})"
    with duckdb.connect(config={"threads": 1}) as connection:
        connection.register("cells", pa.table(cells))
        query = (
            f"select {', '.join(select.values())} from (select *, {', '.join(texts)} from cells)"
        )
        connection.execute(f"copy ({query}) to $path (header false)", labels | {"path": str(path)})
    text = path.read_bytes()
    if header:
        text = (",".join(select) + "\n").encode("utf-8-sig") + text
    # Like the UN's, a gzipped file is a chain of members. Level 4 takes half the time of the
    # usual level 6, for a file 2% larger.
    path.write_bytes(gzip.compress(text, 4, mtime=0) if compression == "gz" else text)


def _join(parts: list[Path], folder: Path, stem: str, compression: Compression) -> Path:
    path = folder / (stem + {"gz": ".csv.gz", "zip": ".zip", None: ".csv"}[compression])
    with ExitStack() as stack:
        target: IO[bytes] = stack.enter_context(path.open("wb"))
        if compression == "zip":
            member = zipfile.ZipInfo(f"{stem}.csv")
            member.compress_type = zipfile.ZIP_DEFLATED
            archive = stack.enter_context(zipfile.ZipFile(target, "w"))
            target = stack.enter_context(archive.open(member, "w", force_zip64=True))
        for part in parts:
            with part.open("rb") as source:
                shutil.copyfileobj(source, target)
            part.unlink()
    return path
