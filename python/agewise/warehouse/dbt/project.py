"""Where the dbt project is, and digests of the code in it."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]
# The wheel carries the project inside the package; in a checkout it is at the root.
PROJECT = _PACKAGE / "dbt" if (_PACKAGE / "dbt").is_dir() else _PACKAGE.parents[1]
_ROOTS = (PROJECT / "models", PROJECT / "macros", PROJECT / "seeds", _PACKAGE)
_SHARED = (
    PROJECT / "models" / "staging",
    PROJECT / "models" / "columns.md",
    PROJECT / "macros" / "generic_tests",
    PROJECT / "macros" / "warehouse",
    _PACKAGE / "demography",
    _PACKAGE / "frames",
)


def subject_names() -> list[str]:
    """The folders of `models` that have marts. Users know them as topics."""
    return sorted(folder.parent.name for folder in PROJECT.glob("models/*/marts"))


@cache
def code_digest(subject: str) -> str:
    """Changes whenever a subject's own code does, or that which all subjects share."""
    return _digest([*_SHARED, *(root / subject for root in _ROOTS)])


@cache
def project_digest() -> str:
    """Changes whenever dbt's graph may."""
    files = (PROJECT / "dbt_project.yml", PROJECT / "profiles.yml")
    return _digest([*files, Path(__file__).parent, *_ROOTS[:3]])


@cache
def reader_digest() -> str:
    """Changes whenever the code that reads files does."""
    parts = sorted((_PACKAGE / "sources").iterdir())
    return _digest(part for part in parts if part.name != "download")[:16]


def _digest(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        for file in [path] if path.is_file() else sorted(path.rglob("*")):
            if file.suffix in (".sql", ".py", ".yml", ".csv", ".md", ".toml"):
                digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest()
