"""The section `[breaks]`."""

from typing import Literal, Self

from pydantic import Field, model_validator

from agewise.section import Section

Kind = Literal["territory", "recount", "mass_movement", "mortality_crisis"]


class PlaceYears(Section):
    """One year of a place, or a run of years."""

    place: str = Field(description="Its ISO3 code, name or id.")
    year: int = Field(ge=1000, le=3000, description="As `marts.breaks` dates it.")
    last_year: int | None = Field(default=None, le=3000, description="The end of a run of years.")
    dataset: str | None = Field(default=None, description="By default, each that has the place.")

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.last_year is not None and self.last_year < self.year:
            raise ValueError("last_year must not be before year")
        return self


class DeclaredBreak(PlaceYears):
    kind: Kind = Field(description="As in `marts.breaks`.")
    explanation: str | None = Field(default=None, description="What happened.")


class Breaks(Section):
    find: bool = Field(
        default=True,
        description="Whether breaks are looked for in the counts. Flagged and declared ones always "
        "apply.",
    )
    declared: list[DeclaredBreak] = Field(
        default=[],
        description='Breaks that you know of, such as `[{ place = "Uppsala", year = 2007, kind = '
        '"territory" }]`. An entry may also have `last_year`, `dataset` and `explanation`.',
    )
    ignored: list[PlaceYears] = Field(
        default=[],
        description="Years that are no break, whatever was found or flagged, such as "
        '`[{ place = "MLT", year = 2017, last_year = 2020 }]`.',
    )
