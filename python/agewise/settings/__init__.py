"""Settings: read from TOML, and stored in `meta.settings` with JSON values."""

import json
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from agewise.ageing.settings import Ageing
from agewise.core.settings import Breaks
from agewise.forecast.settings import Forecast
from agewise.longevity.settings import Economy
from agewise.migration.settings import Migration
from agewise.mortality.settings import Mortality
from agewise.outlook.settings import Outlook
from agewise.projection.settings import Counterfactual
from agewise.section import Section, read_toml
from agewise.settings.build import Build
from agewise.settings.refresh import Refresh


class Settings(Section):
    ageing: Ageing = Ageing()
    breaks: Breaks = Breaks()
    build: Build = Build()
    counterfactual: Counterfactual = Counterfactual()
    refresh: Refresh = Refresh()
    migration: Migration = Migration()
    economy: Economy = Economy()
    mortality: Mortality = Mortality()
    outlook: Outlook = Outlook()
    forecast: Forecast = Forecast()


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
