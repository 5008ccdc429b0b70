"""The pages of the site, and the files they share."""

import json
import logging
from collections.abc import Iterator
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import jinja2
import vl_convert
from duckdb import DuckDBPyConnection

from agewise.report.catalogue import Catalogue, Dataset, records, slug, sql_text
from agewise.report.data_docs import suite_pages
from agewise.report.data_pages import checks_page, dictionary_page
from agewise.report.figure import Filler, read_sections
from agewise.report.folder import write_folder
from agewise.version import __version__
from agewise.warehouse.store import open_warehouse

PLACE_TOPICS = ("ageing", "migration", "forecasts", "alternatives")
_HERE = Path(__file__).parent
# Browsers refuse modules from file://, so the scripts are joined into one.
_SCRIPTS = (
    *("elements", "numbers", "drivers", "theme"),
    *("lines", "pyramid", "bars", "scatter", "map", "table"),
    "figure",
)
_PLACES_PER_QUERY = 32
_VEGA_LITE = "6.4"
_LIBRARY_NOTICE = (
    "/*! Vega, Vega-Lite and Vega-Embed, with their dependencies, as bundled by vl-convert.\n"
    "Copyright University of Washington Interactive Data Lab and others. BSD 3-Clause licence:\n"
    "https://github.com/vega/vega/blob/main/LICENSE */\n"
)
_OUTLINES_NOTICE = "/*! Natural Earth, public domain, as packaged by bqplot (Apache 2.0). */\n"

Files = Iterator[tuple[str, str]]

log = logging.getLogger(__name__)


def write_report(db: Path, out: Path) -> Path:
    """Write the site of a warehouse into a folder, and return its first page."""
    with open_warehouse(db) as connection:
        # Each batch of places is read once, so caching the whole file would gain nothing.
        connection.execute("set memory_limit = '1GB'")
        write_folder(out, Site(connection).files())
    return out / "index.html"


class Site:
    def __init__(self, connection: DuckDBPyConnection) -> None:
        self.connection = connection
        self.catalogue = Catalogue(connection)
        self.world_sections = read_sections("world", "revisions")
        self.place_sections = read_sections(*PLACE_TOPICS)
        self.holders: dict[tuple[int, str], list[Dataset]] = {}
        for dataset in self.catalogue.datasets:
            for place in dataset.places:
                self.holders.setdefault(_identity(place), []).append(dataset)

        settings = dict(connection.execute("select key, value from meta.settings").fetchall())
        builds = records(connection, "from meta.builds order by build_id desc limit 1")
        self.templates = jinja2.Environment(
            loader=jinja2.FileSystemLoader(_HERE / "templates"),
            autoescape=True,
            auto_reload=False,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self.templates.policies["json.dumps_kwargs"] = {
            "separators": (",", ":"),
            "sort_keys": False,
        }
        self.templates.globals.update(
            datasets=self.catalogue.datasets,
            build=builds[0],
            version=__version__,
            remaining_years=f"{json.loads(settings['ageing.remaining_years']):g}",
        )

    def files(self) -> Files:
        for dataset in self.catalogue.datasets:
            log.info("Writing the pages of %s", dataset.name)
            yield self.world_page(dataset)
            for start in range(0, len(dataset.places), _PLACES_PER_QUERY):
                yield from self.place_pages(
                    dataset, dataset.places[start : start + _PLACES_PER_QUERY]
                )
        if not self.catalogue.datasets:
            yield self._page("index.html", "empty")
        yield self._page("pages/dictionary.html", "dictionary", **dictionary_page(self.connection))
        suites = list(suite_pages(self.connection))
        yield from (self._page(each["page"], "suite", **each) for each in suites)
        checks = checks_page(self.connection)
        yield self._page("pages/checks.html", "checks", suites=suites, **checks)
        yield from assets().items()

    def _page(self, path: str, template: str, **context: Any) -> tuple[str, str]:
        return path, self.templates.get_template(f"{template}.html").render(
            path=path, root="../" * path.count("/"), **context
        )

    def world_page(self, dataset: Dataset) -> tuple[str, str]:
        filler = Filler(self.connection, self.catalogue, dataset)
        figures = [figure for section in self.world_sections for figure in section.figures]
        return self._page(
            dataset.path,
            "world",
            dataset=dataset,
            sections=self.world_sections,
            filled={figure.id: filler.for_world(figure) for figure in figures},
            page=_page_facts(dataset, dataset.places),
        )

    def place_pages(self, dataset: Dataset, places: list[dict[str, Any]]) -> Files:
        """The pages of some places, in the order of their location_id."""
        filler = Filler(self.connection, self.catalogue, dataset)
        ids = [place["location_id"] for place in places]
        fillings = {
            figure.id: filler.for_places(figure, ids)
            for section in self.place_sections
            for figure in section.figures
        }
        latest = self._latest_indicators(dataset, ids)
        for location_id, place in zip(ids, places, strict=True):
            yield self._page(
                dataset.place_path(location_id),
                "place",
                dataset=dataset,
                place=place,
                cautions=self.catalogue.all_cautions(dataset.name, location_id),
                latest=latest.get(location_id),
                others=[each for each in self.holders[_identity(place)] if each is not dataset],
                sections=self.place_sections,
                filled={name: next(filling) for name, filling in fillings.items()},
                page=_page_facts(dataset, [place]) | {"locationId": location_id},
            )

    def _latest_indicators(self, dataset: Dataset, ids: list[int]) -> dict[int, dict[str, Any]]:
        if "ageing_indicators" not in self.catalogue.marts:
            return {}
        query = """select distinct on (location_id) * from marts.ageing_indicators
            where dataset = ? and location_id between ? and ? and not is_projection
            order by location_id, poadr is null, population is null, year desc"""
        rows = records(self.connection, query, dataset.name, ids[0], ids[-1])
        return {row["location_id"]: row for row in rows}


def _identity(place: dict[str, Any]) -> tuple[int, str]:
    """Places without a UN code may share a number with another dataset's, so the name counts."""
    return place["location_id"], place["iso3"] or place["location_name"]


def _page_facts(dataset: Dataset, places: list[dict[str, Any]]) -> dict[str, Any]:
    """What the scripts need to know beside each figure's numbers."""
    return {
        "datasetSql": sql_text(dataset.name),
        "datasetSlug": slug(dataset.name),
        "placePrefix": dataset.place_prefix,
        "isFictional": any(place["is_fictional"] for place in places),
        "isGraduated": any(place["is_graduated"] for place in places),
    }


@cache
def assets() -> dict[str, str]:
    """The style, the scripts and the charting library that all pages share."""

    def read(name: str) -> str:
        return (_HERE / "assets" / name).read_text(encoding="utf-8")

    library = vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;", _VEGA_LITE)
    # Importing bqplot would start its notebook machinery.
    world_map = distribution("bqplot").locate_file("bqplot/map_data/WorldMap.json")
    outlines = Path(str(world_map)).read_text("utf-8")
    return {
        "assets/report.css": read("report.css"),
        "assets/report.js": "\n".join(read(f"{name}.js") for name in _SCRIPTS),
        "assets/outlines.js": f"{_OUTLINES_NOTICE}const OUTLINES = {outlines};\n",
        "assets/vega.js": _LIBRARY_NOTICE + library,
    }
