"""Where the dbt project is, and what it holds."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

import yaml

_PACKAGE = Path(__file__).resolve().parents[1]
# The wheel carries the project inside the package; in a checkout it is at the root.
PROJECT = _PACKAGE / "dbt" if (_PACKAGE / "dbt").is_dir() else _PACKAGE.parents[1]


def models_of(topic: str, layer: str = "marts") -> list[str]:
    folder = PROJECT / "models" / layer / topic
    return sorted(path.stem for path in folder.glob("*") if path.suffix in (".sql", ".py"))


def mart_properties(topic: str, mart: str) -> dict[str, Any]:
    """A mart's entry in the YAML file beside it."""
    text = (PROJECT / "models" / "marts" / topic / f"{mart}.yml").read_text("utf-8")
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return dict(yaml.load(text, loader)["models"][0])


@cache
def code_digest() -> str:
    """Changes whenever code that computes the marts does."""
    digest = hashlib.sha256()
    folders = [PROJECT / name for name in ("models", "macros", "seeds")]
    for folder in (*folders, _PACKAGE / "methods", _PACKAGE / "topics"):
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".sql", ".py", ".yml", ".csv", ".md"):
                digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()
