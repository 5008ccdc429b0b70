"""Rewrite docs/validation.md and the section "Validation" of each method's page."""

import argparse
import re
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from agewise.warehouse.store import open_warehouse
from validation import (
    ageing,
    fertility,
    forecast,
    longevity,
    migration,
    mortality,
    projection,
    releases,
)

HERE = Path(__file__).parent
DOCS = HERE.parent / "docs"


def table(frame: pd.DataFrame, decimals: int = 2) -> str:
    def cell(value: object) -> str:
        if value is None or (isinstance(value, float) and pd.isna(value)):
            return ""
        return f"{value:z.{decimals}f}" if isinstance(value, float) else str(value)

    rules = ["--:" if pd.api.types.is_numeric_dtype(kind) else "---" for kind in frame.dtypes]
    rows = [frame.columns, rules, *frame.astype(object).itertuples(index=False)]
    return "\n".join("| " + " | ".join(map(cell, row)) + " |" for row in rows)


def measure(db: Path, releases_db: Path, shared: Path) -> dict[str, dict[str, Any]]:
    """The figures of each subject's page."""
    with open_warehouse(db) as real, open_warehouse(releases_db) as newest:
        grid = ageing.figures(real, shared) | {"releases": releases.figures(newest, shared)}
        return {
            "core": grid,
            "ageing": grid,
            "migration": migration.figures(real, shared),
            "fertility": fertility.figures(),
            "projection": projection.figures(real, shared),
            "mortality": mortality.figures(real, newest, shared)
            | longevity.fit_figures(real, shared),
            "longevity": longevity.figures(real, shared),
            "forecast": forecast.figures(real, shared) | forecast.newest_figures(newest, shared),
        }


def write_pages(figures: dict[str, dict[str, Any]]) -> None:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(HERE), undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    templates.filters |= {"table": table, "fixed": lambda x, decimals=2: f"{x:z.{decimals}f}"}

    def render(name: str, values: dict[str, Any]) -> str:
        return re.sub(r"\n{3,}", "\n\n", templates.get_template(name).render(values)).strip() + "\n"

    for subject, values in figures.items():
        page = DOCS / "methods" / f"{subject}.md"
        method = page.read_text("utf-8").partition("\n## Validation\n")[0]
        page.write_text(f"{method}\n## Validation\n\n{render(f'{subject}.md', values)}", "utf-8")
    (DOCS / "validation.md").write_text(render("overview.md", figures), "utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument("--db", type=Path, default=Path("agewise.duckdb"))
    parser.add_argument("--releases-db", type=Path, default=Path("releases.duckdb"))
    parser.add_argument("--shared", type=Path, default=HERE.parents[1] / "shared")
    arguments = parser.parse_args()
    write_pages(measure(arguments.db, arguments.releases_db, arguments.shared))
