"""The core is sealed, and each subject keeps to its own place."""

import ast
import re

import pytest

from agewise.sources.formats import FORMATS
from agewise.warehouse.dbt_runner import parse
from agewise.warehouse.plan import with_needs
from agewise.warehouse.project import subject_names
from agewise.warehouse.subjects import from_manifest, settings_of, subjects
from tests.support import ROOT

PAST_THE_CORE = [name for name in subject_names() if name != "core"]
SOURCES = [layout for layout in FORMATS if not layout.is_side_input]


@pytest.fixture(scope="module")
def manifest():
    return parse()


def files_of(subject, *roots):
    folders = [ROOT / root / subject for root in roots or ("models", "macros", "python/agewise")]
    return [
        path for folder in folders for path in folder.rglob("*") if path.suffix in (".sql", ".py")
    ]


def test_the_cached_graph_is_dbts(manifest):
    assert from_manifest(manifest) == subjects()
    needed = {"core", "fertility", "mortality", "longevity"}
    assert with_needs(["longevity"]) == needed


@pytest.mark.parametrize("subject", PAST_THE_CORE)
def test_no_source_is_read_or_named_past_the_core(subject):
    assert not set(subjects()[subject].side_inputs) & {
        table.name for layout in SOURCES for table in layout.tables
    }
    quoted = re.compile(rf"""['"]({"|".join(layout.name for layout in SOURCES)})['"]""")
    assert [path.name for path in files_of(subject) if quoted.search(path.read_text())] == []


def test_subjects_read_only_each_others_published_tables(manifest):
    strays = [
        (node.name, parent.name)
        for node in manifest.nodes.values()
        for key in node.depends_on_nodes
        if (parent := manifest.nodes.get(key)) and parent.fqn[1] not in (node.fqn[1], "staging")
        if parent.schema not in ("marts", "stored")
    ]
    assert strays == []


@pytest.mark.parametrize("subject", subject_names())
def test_a_subject_uses_only_the_code_and_settings_of_those_it_needs(manifest, subject):
    """Otherwise a change there would not rebuild it."""
    needed = with_needs([subject])
    macros = {
        manifest.macros[key].original_file_path.replace("\\", "/").split("/")[1]
        for node in manifest.nodes.values()
        if node.fqn[1] == subject and node.resource_type != "seed"
        for key in node.depends_on.macros
        if key.startswith("macro.agewise.")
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
