"""What a warehouse holds: its datasets, their places and credits, and why a mart lacks rows."""

import hashlib
import re
from collections.abc import Container
from dataclasses import dataclass
from typing import Any

from duckdb import DuckDBPyConnection

_GENERATED = "a generated world of fictional countries"
_NAMED = 8


def records(connection: DuckDBPyConnection, query: str, *values: object) -> list[dict[str, Any]]:
    result = connection.execute(query, values)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def sql_text(text: str) -> str:
    """A SQL string literal. Readers copy the queries, so these cannot use parameters."""
    return "'" + text.replace("'", "''") + "'"


def slug(name: str) -> str:
    """A file name that is safe, and distinct even where the file system ignores case."""
    plain = re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_")[:40]
    return name if plain == name else f"{plain}__{hashlib.sha256(name.encode()).hexdigest()[:10]}"


@dataclass(frozen=True)
class Dataset:
    name: str
    places: list[dict[str, Any]]
    """Its rows of marts.locations, by location_id."""
    is_first: bool

    @property
    def place_prefix(self) -> str:
        return f"pages/{slug(self.name)}-"

    @property
    def path(self) -> str:
        return "index.html" if self.is_first else f"{self.place_prefix}world.html"

    def place_path(self, location_id: int) -> str:
        return f"{self.place_prefix}{location_id}.html"


class Catalogue:
    def __init__(self, connection: DuckDBPyConnection) -> None:
        self.marts = {
            row["table_name"]
            for row in records(
                connection,
                """select table_name from information_schema.tables
                where table_catalog = current_database() and table_schema = 'marts'""",
            )
        }
        self.datasets = _datasets(connection) if "locations" in self.marts else []
        self._sources = records(
            connection,
            """select distinct dataset, if(dataset is null, file, null) as file, format, licence
            from meta.sources order by all""",
        )
        self._reasons = {
            (row["dataset"], row["mart"], row["location_id"]): row["reason"]
            for row in records(connection, "from meta.coverage where not is_available")
        }
        # A warehouse that is not yet upgraded has neither of these.
        is_marked = any("is_aggregate" in each.places[0] for each in self.datasets)
        self.is_group = "is_aggregate" if is_marked else "(not is_country)"
        self._cautions: dict[str, dict[int, list[dict[str, Any]]]] = {}
        if "cautions" in self.marts:
            for row in records(connection, "from marts.cautions order by all"):
                places = self._cautions.setdefault(row["dataset"], {})
                places.setdefault(row["location_id"], []).append(row)

    def cautions(self, dataset: str, location_id: int | None, marts: Container[str]) -> list[str]:
        """Why a place's figures in these marts need care, or else which places' do."""
        places = self._cautions.get(dataset, {})
        if location_id is not None:
            rows = (row for row in places.get(location_id, ()) if row["mart"] in marts)
            return list(dict.fromkeys(row["explanation"] for row in rows))
        names = sorted(
            {
                row["location_name"]
                for rows in places.values()
                for row in rows
                if row["mart"] in marts
            }
        )
        more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
        return [f"See the pages of {', '.join(names[:_NAMED])}{more}."] if names else []

    def all_cautions(self, dataset: str, location_id: int) -> dict[str, list[str]]:
        """A place's cautions, each with its marts."""
        found: dict[str, list[str]] = {}
        for row in self._cautions.get(dataset, {}).get(location_id, ()):
            found.setdefault(row["explanation"], []).append(row["mart"])
        return found

    def credits(self, datasets: list[str]) -> list[str]:
        # Generated files have the UN's layout, but the UN must not be credited with them.
        fictional = {each.name for each in self.datasets if each.places[0]["is_fictional"]}
        credits = [
            f"{name}: {_GENERATED if name in fictional else source['licence']}"
            for name in datasets
            for source in self._sources
            if source["dataset"] == name
        ]
        return list(dict.fromkeys(credits))

    def side_inputs(self, words: list[str]) -> list[str]:
        """The files that belong to no dataset, and have one of the words in their format's name."""
        return [
            source["file"]
            for source in self._sources
            if source["dataset"] is None and any(word in source["format"] for word in words)
        ]

    def reason(self, mart: str, dataset: str, location_id: int | None) -> str | None:
        """Why the mart has nothing for a place or a dataset, if the build said."""
        return (
            self._reasons.get((dataset, mart, location_id))
            or self._reasons.get((dataset, mart, None))
            or (None if mart in self.marts else f"This warehouse has no marts.{mart}.")
        )


def _datasets(connection: DuckDBPyConnection) -> list[Dataset]:
    """Real before fictional, then the most places with a population by age, then the newest."""
    names = connection.execute("""
        select dataset from marts.locations group by dataset
        order by bool_or(is_fictional), count(first_year) desc,
            max(last_observed_year) desc, dataset
    """).fetchall()
    query = "from marts.locations where dataset = ? order by location_id"
    return [
        Dataset(name, records(connection, query, name), is_first=index == 0)
        for index, (name,) in enumerate(names)
    ]
