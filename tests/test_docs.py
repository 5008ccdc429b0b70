"""The manual matches the product."""

import re
import shlex
import shutil

import pytest

from docs.make_reference import settings_page, tables_page
from tests.support import ROOT, run_agewise

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_generated_pages_are_current(odd_warehouse):
    """If not: python docs/make_reference.py WAREHOUSE."""
    assert (ROOT / "docs" / "settings.md").read_text() == settings_page()
    assert (ROOT / "docs" / "tables.md").read_text() == tables_page(odd_warehouse)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    broken = []
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        target = page.parent / path if path else page
        headings = (
            re.findall(r"(?m)^#+ (.*)", target.read_text()) if anchor and target.is_file() else []
        )
        anchors = {
            re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
        }
        if not target.exists() or (anchor and anchor not in anchors):
            broken.append(f"{path}#{anchor}")
    assert broken == []


def test_the_readmes_query_gives_what_it_shows(layouts_warehouse):
    query, shown = re.search(
        r"(?s)```sql\n(.*?)```\s*```\n(.*?)```", (ROOT / "README.md").read_text()
    ).groups()
    rows = layouts_warehouse.execute(query).fetchall()
    assert [line.split() for line in shown.splitlines()[2:]] == [
        [row[0], *(f"{x:.2f}" for x in row[1:])] for row in rows
    ]


def test_the_tutorial_runs_and_gives_what_it_shows(shared, tmp_path):
    downloads = {"population": "0000053A*", "deaths": "BE0101D9*"}
    (tmp_path / "sweden").mkdir()
    for name, pattern in downloads.items():
        (file,) = (shared / "field" / "offices" / "scb_sweden").glob(pattern)
        shutil.copyfile(file, tmp_path / "sweden" / f"{name}.csv")
    steps = re.findall(
        r"(?s)```sh\nagewise (.*?)\n```\n(?:\n```\n(.*?)```)?",
        (ROOT / "docs" / "tutorial.md").read_text(),
    )
    assert len(steps) == 5
    for line, shown in steps:
        result = run_agewise(*shlex.split(line), cwd=tmp_path)
        assert result.returncode == 0, result.stderr
        assert not shown or result.stdout == shown
    assert '<figure id="dependency"' in (tmp_path / "report/pages/sweden-752.html").read_text()
