"""A figure is a query and how to draw it. They are declared in figures/*.yml."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pyarrow as pa
import yaml
from duckdb import DuckDBPyConnection

from agewise.report.catalogue import Catalogue, Dataset, sql_text
from agewise.report.packing import pack

_FOLDER = Path(__file__).with_name("figures")
_SQL = jinja2.Environment(undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)


@dataclass
class Figure:
    id: str
    title: str
    units: str
    needs: list[str]
    """The marts without which there is no figure."""
    sql: str
    """A template. `chosen` is the condition that picks the dataset or the places, `is_group` that
    for groups of countries, and `marts` the marts that exist. A query about places starts with
    location_id, and is ordered by it."""
    chart: dict[str, Any]
    """For assets/: the `kind` of chart, its `series` and its `controls`."""
    note: str = ""
    if_empty: str = "The warehouse has no rows for it."
    extras: dict[str, dict[str, str]] = field(default_factory=dict)
    """Marts it can do without: the `column` that each fills, and what is `missing` otherwise."""
    also_about: list[str] = field(default_factory=list)
    """Marts whose cautions apply to it, beside those that it reads."""
    side_inputs: list[str] = field(default_factory=list)
    is_wide: bool = False

    @property
    def marts(self) -> set[str]:
        return {*self.needs, *self.extras, *self.also_about}

    @cached_property
    def _template(self) -> jinja2.Template:
        return _SQL.from_string(self.sql)

    def query(self, catalogue: Catalogue, dataset: Dataset, ids: list[int]) -> str:
        chosen = f"dataset = {sql_text(dataset.name)}"
        if len(ids) == 1:
            chosen += f" and location_id = {ids[0]}"
        elif ids:
            chosen += f" and location_id between {ids[0]} and {ids[-1]}"
        return self._template.render(
            chosen=chosen, marts=catalogue.marts, is_group=catalogue.is_group
        )


@dataclass
class Section:
    id: str
    title: str
    introduction: str
    figures: list[Figure]


def read_sections(*names: str) -> list[Section]:
    declared = [
        section
        for name in names
        for section in yaml.safe_load((_FOLDER / f"{name}.yml").read_text(encoding="utf-8"))
    ]
    return [
        Section(**each | {"figures": [Figure(**figure) for figure in each["figures"]]})
        for each in declared
    ]


@dataclass
class Filler:
    """Fills the figures of one dataset with their numbers, or with the reason for having none."""

    connection: DuckDBPyConnection
    catalogue: Catalogue
    dataset: Dataset

    def for_world(self, figure: Figure) -> dict[str, Any]:
        return self._fill(figure, self._rows(figure, []), None)

    def for_places(self, figure: Figure, ids: list[int]) -> Iterator[dict[str, Any]]:
        """One query serves a run of neighbouring places."""
        rows = self._rows(figure, ids)
        owners = rows["location_id"].to_numpy()
        for location_id in ids:
            start, stop = np.searchsorted(owners, [location_id, location_id + 1])
            yield self._fill(figure, rows.slice(start, stop - start), location_id)

    def _rows(self, figure: Figure, ids: list[int]) -> pa.Table:
        if not self.catalogue.marts.issuperset(figure.needs):
            return pa.table({"location_id": pa.array([], pa.int32())})
        query = figure.query(self.catalogue, self.dataset, ids)
        return self.connection.sql(query).to_arrow_table()

    def _fill(self, figure: Figure, rows: pa.Table, location_id: int | None) -> dict[str, Any]:
        def reason(mart: str) -> str | None:
            return self.catalogue.reason(mart, self.dataset.name, location_id)

        cautions = self.catalogue.cautions(self.dataset.name, location_id, figure.marts)
        if not rows.num_rows:
            found = next(filter(None, map(reason, figure.needs)), figure.if_empty)
            return {"reason": found, "cautions": cautions}
        # A column such as fertility_dataset names another dataset that the numbers draw on.
        others = [
            name
            for column in rows.column_names
            if column.endswith("_dataset")
            for name in rows[column].unique().drop_null().to_pylist()
        ]
        ids = [] if location_id is None else [location_id]
        return {
            "cautions": cautions,
            "sql": figure.query(self.catalogue, self.dataset, ids),
            "credits": self.catalogue.credits([self.dataset.name, *others]),
            "side_inputs": self.catalogue.side_inputs(figure.side_inputs),
            "remarks": [
                f"{extra['missing']} {reason(mart) or ''}".strip()
                for mart, extra in figure.extras.items()
                if extra["column"] not in rows.column_names
                or rows[extra["column"]].null_count == rows.num_rows
            ],
            "data": {"chart": figure.chart, "columns": pack(rows)},
        }
