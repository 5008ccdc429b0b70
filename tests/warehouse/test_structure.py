"""The core is sealed, and each subject keeps to its own place."""

import ast
import re

import pytest

from agewise.sources.formats import FORMATS
from agewise.warehouse.dbt.graph import graph
from agewise.warehouse.dbt.project import subject_names
from agewise.warehouse.dbt.subjects import settings_of, subjects
from agewise.warehouse.plan import with_needs
from tests.support import ROOT

PAST_THE_CORE = [name for name in subject_names() if name != "core"]
SOURCES = [layout for layout in FORMATS if not layout.is_side_input]


def files_of(subject, *roots):
    folders = [ROOT / root / subject for root in roots or ("models", "macros", "python/agewise")]
    return [
        path for folder in folders for path in folder.rglob("*") if path.suffix in (".sql", ".py")
    ]


def test_a_subject_needs_those_that_it_reads():
    needed = {"core", "fertility", "mortality", "migration", "outlook", "longevity"}
    assert with_needs(["longevity"]) == needed


@pytest.mark.parametrize("subject", PAST_THE_CORE)
def test_no_source_is_read_or_named_past_the_core(subject):
    assert not set(subjects()[subject].side_inputs) & {
        table.name for layout in SOURCES for table in layout.tables
    }
    quoted = re.compile(rf"""['"]({"|".join(layout.name for layout in SOURCES)})['"]""")
    assert [path.name for path in files_of(subject) if quoted.search(path.read_text())] == []


def test_subjects_read_only_each_others_published_tables():
    strays = [
        (node.name, parent.name)
        for node in graph().values()
        for parent in (graph()[key] for key in node.parents)
        if parent.kind != "source" and parent.subject not in (node.subject, "staging")
        if parent.schema not in ("marts", "stored")
    ]
    assert strays == []


@pytest.mark.parametrize("subject", ["fertility", "mortality", "migration"])
def test_only_the_outlook_reads_a_subjects_forecast(subject):
    key = f"model.agewise.{subject}_paths"
    readers = {node.subject for node in graph().values() if key in node.parents}
    assert readers - {subject} == {"outlook"}
    for other in set(subject_names()) - {subject, "outlook"}:
        assert [x.name for x in files_of(other) if f"{subject}_paths" in x.read_text()] == []


@pytest.mark.parametrize("subject", subject_names())
def test_a_subject_uses_only_the_code_and_settings_of_those_it_needs(subject):
    """Otherwise a change there would not rebuild it."""
    needed = with_needs([subject])
    macros = {
        file.split("/")[1]
        for node in graph().values()
        if node.subject == subject and node.kind != "seed"
        for file in node.macros
    }
    imports = {
        node.module.split(".")[1]
        for path in files_of(subject)
        if path.suffix == ".py"
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("agewise.")
    }
    assert (macros | imports) & set(subject_names()) <= needed

    text = "".join(path.read_text() for path in files_of(subject, "models", "macros"))
    sections = set(re.findall(r"(?:setting\('|settings\.|settings\(session\)\.)(\w+)\b", text))
    assert sections - {"build"} <= {section for name in needed for section in settings_of(name)}


@pytest.mark.parametrize("subject", subject_names())
def test_a_subject_has_its_tests_and_its_page(subject):
    assert list((ROOT / "tests" / subject).glob("test_*.py"))
    assert (ROOT / "docs" / "methods" / f"{subject}.md").is_file()
