"""The raw tables' suites and results, as Great Expectations' Data Docs render them.

Its own pages load scripts, styles and a logo from the internet. The atlas works offline, so it
keeps their text and tables, and sets them in its own style.
"""

import json
from collections.abc import Iterator
from html import escape
from html.parser import HTMLParser
from typing import Any

from duckdb import CatalogException, DuckDBPyConnection

from agewise.report.catalogue import records
from agewise.sources.formats import RAW_TABLES
from agewise.warehouse.checks.suites import suite

_TAGS = {tag: tag for tag in ("table", "thead", "tbody", "tr", "th", "td", "p", "ul", "li")}
_TAGS |= {"h5": "h3", "h6": "h4", "strong": "strong", "div": "div"}
_ICONS = {"text-success": "Met ", "text-danger": "Not met ", "text-warning": "Not met "}


def suite_pages(connection: DuckDBPyConnection) -> Iterator[dict[str, Any]]:
    """For each raw table that has been judged: its page's path, its suite, and its results."""
    try:
        results = records(connection, "from meta.validations order by dataset")
    except CatalogException:
        # An earlier release stored the warehouse, and kept no results.
        return
    for table in RAW_TABLES:
        if own := [each for each in results if each["raw_table"] == table.name]:
            expectations = suite(table)
            yield {
                "name": expectations.name,
                "page": f"pages/{expectations.name}.html",
                "suite": _rendered_suite(expectations),
                "results": [_rendered_result(each) for each in own],
            }


def _rendered_suite(expectations: Any) -> str:
    from great_expectations.render.renderer import ExpectationSuitePageRenderer

    return _content(ExpectationSuitePageRenderer().render(expectations))


def _rendered_result(row: dict[str, Any]) -> dict[str, Any]:
    from great_expectations import RunIdentifier
    from great_expectations.core import ExpectationSuiteValidationResultSchema
    from great_expectations.render.renderer import ValidationResultsPageRenderer

    result = ExpectationSuiteValidationResultSchema().load(json.loads(row["result"]))
    result.meta["run_id"] = RunIdentifier(f"build {row['build_id']}")
    result.meta["active_batch_definition"] = {"data_asset_name": f"raw.{row['raw_table']}"}
    return {
        "dataset": row["dataset"] or "Side inputs",
        "met": result.statistics["successful_expectations"],
        "judged": result.statistics["evaluated_expectations"],
        "html": _content(ValidationResultsPageRenderer().render(result)),
    }


def _content(document: Any) -> str:
    """HTML in which all text is escaped."""
    from great_expectations.render.view import DefaultJinjaPageView

    sections = _Sections()
    sections.feed(DefaultJinjaPageView().render(document))
    return "".join(sections.parts)


class _Sections(HTMLParser):
    """Keeps the text of a page's sections, in a few plain tags with no attributes."""

    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self._open: list[tuple[str, bool]] = []
        """The open tags, each with whether it is kept."""

    @property
    def _is_kept(self) -> bool:
        return bool(self._open) and self._open[-1][1]

    def handle_starttag(self, tag: str, attributes: list[tuple[str, str | None]]) -> None:
        given = dict(attributes)
        classes = (given.get("class") or "").split()
        if tag in ("br", "hr", "img", "input", "link", "meta"):
            self.parts.append("<br>" if tag == "br" and self._is_kept else "")
            return
        # What unfolds on a click needs its scripts, and says only how the run was set up.
        is_folded = "collapse" in (*classes, given.get("data-toggle")) or "hidden" in given
        is_kept = "ge-section" in classes or (
            self._is_kept and not is_folded and tag not in ("script", "style")
        )
        self._open.append((tag, is_kept))
        if is_kept and tag in _TAGS:
            self.parts.append('<table class="listing">' if tag == "table" else f"<{_TAGS[tag]}>")
        elif is_kept and tag == "i" and any(open_tag == "td" for open_tag, _ in self._open):
            self.parts += [_ICONS[name] for name in classes if name in _ICONS]

    def handle_endtag(self, tag: str) -> None:
        while any(open_tag == tag for open_tag, _ in self._open):
            closed, was_kept = self._open.pop()
            if was_kept and closed in _TAGS:
                self.parts.append(f"</{_TAGS[closed]}>")
            if closed == tag:
                break

    def handle_data(self, text: str) -> None:
        if self._is_kept and text.strip():
            self.parts.append(escape(" ".join(text.split())) + " ")
