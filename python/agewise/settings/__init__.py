"""Settings: read from TOML, and stored in `meta.settings` with JSON values."""

import json
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from duckdb import DuckDBPyConnection
from pydantic import BaseModel, ValidationError

from agewise.errors import AgewiseError
from agewise.settings.ageing import Ageing
from agewise.settings.build import Build
from agewise.settings.counterfactual import Counterfactual
from agewise.settings.economy import Economy
from agewise.settings.forecast import Forecast
from agewise.settings.migration import Migration
from agewise.settings.mortality import Mortality
from agewise.settings.refresh import Refresh
from agewise.settings.section import Section

_Model = TypeVar("_Model", bound=BaseModel)


class Settings(Section):
    ageing: Ageing = Ageing()
    build: Build = Build()
    counterfactual: Counterfactual = Counterfactual()
    refresh: Refresh = Refresh()
    migration: Migration = Migration()
    economy: Economy = Economy()
    mortality: Mortality = Mortality()
    forecast: Forecast = Forecast()


def read_toml(path: Path, model: type[_Model]) -> _Model:
    """Validate a TOML file. The message for a wrong file names each wrong key."""
    try:
        content = path.read_bytes()
        is_wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        return model.model_validate(
            tomllib.loads(content.decode("utf-16" if is_wide else "utf-8-sig"))
        )
    except OSError as error:
        raise AgewiseError(f"{path}: {error.strerror}.") from None
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise AgewiseError(f"{path}: not valid TOML: {error}.") from None
    except ValidationError as error:
        faults = [
            ".".join(map(str, fault["loc"]))
            + ": "
            + ("unknown key" if fault["type"] == "extra_forbidden" else fault["msg"])
            for fault in error.errors()
        ]
        raise AgewiseError(f"{path}: {'; '.join(faults)}.") from None


def read_settings(path: Path) -> Settings:
    return read_toml(path, Settings)


def stored_settings(connection: DuckDBPyConnection) -> Settings:
    """The settings that a warehouse was built with."""
    sections: dict[str, dict[str, Any]] = {}
    chosen = connection.execute("select key, value from meta.settings where not is_default")
    for key, value in chosen.fetchall():
        section, name = key.split(".", 1)
        sections.setdefault(section, {})[name] = json.loads(value)
    return Settings.model_validate(sections)


def setting_rows(settings: Settings) -> list[tuple[str, str, bool]]:
    """The rows of `meta.settings`."""
    defaults = Settings().model_dump(mode="json")
    return [
        (f"{section}.{name}", json.dumps(value, sort_keys=True), value == defaults[section][name])
        for section, values in settings.model_dump(mode="json").items()
        for name, value in values.items()
    ]
