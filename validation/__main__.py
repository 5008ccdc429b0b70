"""Rewrite docs/validation.md from a warehouse of the real data."""

import argparse
from importlib import import_module
from pathlib import Path

import jinja2
import pandas as pd

from agewise.warehouse.store import open_warehouse

HERE = Path(__file__).parent
SECTIONS = ("releases", "ageing", "migration", "projection", "longevity", "forecast")


def table(frame: pd.DataFrame, decimals: int = 2) -> str:
    def cell(value: object) -> str:
        if value is None or (isinstance(value, float) and pd.isna(value)):
            return ""
        return f"{value:z.{decimals}f}" if isinstance(value, float) else str(value)

    rules = ["--:" if pd.api.types.is_numeric_dtype(kind) else "---" for kind in frame.dtypes]
    rows = [frame.columns, rules, *frame.astype(object).itertuples(index=False)]
    return "\n".join("| " + " | ".join(map(cell, row)) + " |" for row in rows)


def render(name: str, db: Path, shared: Path) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(HERE), undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    templates.filters["table"] = table
    with open_warehouse(db) as warehouse:
        figures = import_module(f"validation.{name}").figures(warehouse, shared)
    return templates.get_template(f"{name}.md").render(figures).strip()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument("--db", type=Path, default=Path("agewise.duckdb"))
    parser.add_argument("--releases-db", type=Path, default=Path("releases.duckdb"))
    parser.add_argument(
        "--shared",
        type=Path,
        default=HERE.parents[1] / "shared",
        help="the folder with data and reference",
    )
    parser.add_argument("--show", choices=SECTIONS, help="print one section, and write nothing")
    arguments = parser.parse_args()

    def section(name: str) -> str:
        db = arguments.releases_db if name == "releases" else arguments.db
        return render(name, db, arguments.shared)

    if arguments.show:
        print(section(arguments.show))
        return
    sections = map(section, SECTIONS)
    text = "\n\n".join([(HERE / "introduction.md").read_text("utf-8").strip(), *sections])
    (HERE.parent / "docs" / "validation.md").write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    main()
