"""The scenario file: its keys, their limits, and messages that name the key at fault."""

import difflib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, RootModel, ValidationError, model_validator
from pydantic_core import ErrorDetails

from agewise.errors import AgewiseError
from agewise.outlook.settings import Basis
from agewise.section import read_toml

Year = Annotated[int, Field(ge=1600, le=2500)]
LifeExpectancy = Annotated[float, Field(ge=15, le=120)]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


class _Path(_Table):
    # For each path, the keys it needs and the keys it may have.
    KEYS: ClassVar[dict[str, tuple[set[str], set[str]]]] = {
        "baseline": (set(), set()),
        "constant": (set(), {"value", "female", "male", "unit"}),
        "scaled": ({"factor"}, {"year"}),
        "target": ({"value", "year"}, {"female", "male", "unit"}),
        "replacement": ({"indicator"}, {"value", "minimum"}),
    }

    path: str
    value: float | None = None
    factor: Annotated[float, Field(ge=0, le=100)] | None = None
    year: Year | None = None

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        given = self.model_fields_set - {"path"}
        by_sex = given & {"female", "male"}
        if by_sex and "value" in given:
            raise _WrongKey("value", "give it, or `female` and `male`, but not both")
        if len(by_sex) == 1:
            absent = "male" if "female" in by_sex else "female"
            raise _WrongKey(absent, "is missing; give both sexes or neither")
        needed, optional = self.KEYS[self.path]
        for key in sorted(given - needed - optional):
            raise _WrongKey(key, f'does not belong with path = "{self.path}"')
        for key in sorted(needed - given - ({"value"} if by_sex else set())):
            raise _WrongKey(key, f'is missing; path = "{self.path}" needs it')
        return self


class FertilityPath(_Path):
    path: Literal["baseline", "constant", "scaled", "target"]
    value: Annotated[float, Field(ge=0, le=15)] | None = None
    factor: Annotated[float, Field(ge=0, le=5)] | None = None


class LifeExpectancyPath(_Path):
    path: Literal["baseline", "constant", "scaled", "target"]
    value: LifeExpectancy | None = None
    female: LifeExpectancy | None = None
    male: LifeExpectancy | None = None
    factor: Annotated[float, Field(ge=0.5, le=1.5)] | None = None


class MigrationPath(_Path):
    path: Literal["baseline", "constant", "scaled", "target", "replacement"]
    value: Annotated[float, Field(ge=-1e9, le=1e9)] | None = None
    unit: Literal["persons", "per_1000"] = "persons"
    indicator: Literal["oadr", "poadr"] | None = None
    minimum: Annotated[float, Field(ge=-1e9, le=1e9)] | None = None

    @model_validator(mode="after")
    def _check_value(self) -> Self:
        if self.value is not None and self.path == "replacement" and self.value <= 0:
            raise _WrongKey("value", "a dependency ratio must be above 0")
        if self.value is not None and self.unit == "per_1000" and abs(self.value) > 500:
            raise _WrongKey("value", "a rate per 1,000 must lie between -500 and 500")
        return self


class Scenario(_Table):
    """A validated scenario file."""

    name: Annotated[str, Field(min_length=1, max_length=100)]
    description: str = ""
    dataset: str | None = None
    places: Literal["all"] | Annotated[list[str | int], Field(min_length=1)]
    base_year: Year | None = None
    horizon: Year = 2100
    basis: Basis | None = None
    fertility: FertilityPath = FertilityPath(path="baseline")
    life_expectancy: LifeExpectancyPath = LifeExpectancyPath(path="baseline")
    migration: MigrationPath = MigrationPath(path="baseline")

    def year_problems(self, base_year: int) -> list[str]:
        """What is wrong with the years, once a place's base year is known."""
        problems = []
        if self.horizon <= base_year:
            problems.append(f"horizon: {self.horizon} is not after the base year, {base_year}")
        for section in _SECTIONS:
            year = getattr(self, section).year
            if year is not None and year < base_year:
                problems.append(f"{section}.year: {year} is before the base year, {base_year}")
        return problems


_SECTIONS: dict[str, type[_Path]] = {
    "fertility": FertilityPath,
    "life_expectancy": LifeExpectancyPath,
    "migration": MigrationPath,
}


class _WrongKey(ValueError):
    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


def read_scenario(file: Path) -> Scenario:
    """Read and validate a scenario file. Its name defaults to the file's."""
    content = read_toml(file, RootModel[dict[str, Any]]).root
    return as_scenario({"name": file.stem} | content, str(file))


def as_scenario(keys: Mapping[str, Any], label: str) -> Scenario:
    """Validate the keys of a scenario. Messages start with `label`."""
    try:
        return Scenario.model_validate(dict(keys))
    except ValidationError as error:
        problems = dict.fromkeys(_describe(details) for details in error.errors())
        raise AgewiseError("\n".join(f"{label}: {problem}" for problem in problems)) from error


def _describe(details: ErrorDetails) -> str:
    keys = [str(key) for key in details["loc"]]
    if details["type"] == "missing":
        cause = "is missing"
    elif keys[0] == "places":
        keys, cause = keys[:1], 'must be "all", or a list of names, ISO3 codes or location ids'
    elif details["type"] == "extra_forbidden":
        known = list((_SECTIONS[keys[0]] if len(keys) > 1 else Scenario).model_fields)
        close = difflib.get_close_matches(keys[-1], known, n=1)
        hint = f"did you mean `{close[0]}`?" if close else f"the keys are {', '.join(known)}"
        cause = f"unknown key; {hint}"
    elif details["type"] == "model_type":
        cause = f"must be a table, headed [{keys[0]}]"
    elif isinstance(error := details.get("ctx", {}).get("error"), _WrongKey):
        keys, cause = [*keys, error.key], str(error)
    elif keys[-1] in ("horizon", "base_year", "year"):
        cause = f"must be a calendar year from 1600 to 2500, not {details['input']!r}"
    else:
        cause = f"{details['msg'].removeprefix('Input ')}, not {details['input']!r}"
    return f"{'.'.join(keys)}: {cause}"
