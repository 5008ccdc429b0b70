"""Remake the README's chart from a warehouse that holds WPP 2019.

    python docs/images/make_chart.py agewise.duckdb

It is a figure of the report, photographed with the chromium on PATH.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from agewise.report.site import write_report

IMAGE = Path(__file__).with_name("japan.png")
_STYLE = ".actions, .controls > * { display: none } #dependency { padding: 0 20px 14px }"
_KEY = ": OADR counts them from age 65, POADR from 15 years left to live"


def main(db: Path) -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        write_report(db, Path(folder))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1060, "height": 900})
        page.goto((Path(folder) / "pages" / "wpp2019-392.html").as_uri())
        page.add_style_tag(content=_STYLE)
        page.locator("#dependency h3").evaluate("title => title.prepend('Japan. ')")
        page.locator("#dependency .units").evaluate("(units, text) => units.append(text)", _KEY)
        # A change of width redraws the chart inside its new padding.
        page.set_viewport_size({"width": 1070, "height": 900})
        page.wait_for_timeout(500)
        page.wait_for_selector("[aria-busy=true]", state="detached")
        page.locator("#dependency").screenshot(path=IMAGE)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
