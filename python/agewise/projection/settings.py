"""The section `[counterfactual]`."""

from typing import Annotated

from pydantic import Field

from agewise.section import Section

Year = Annotated[int, Field(strict=True, ge=1600, le=2500)]


class Counterfactual(Section):
    base_year: Year | Annotated[list[Year], Field(min_length=1)] = Field(
        default=1970,
        description="The year, or a list of years, from which counterfactuals hold a driver. "
        "A place whose inputs begin later starts in its first complete year.",
    )

    @property
    def base_years(self) -> list[int]:
        return sorted(set(self.base_year)) if isinstance(self.base_year, list) else [self.base_year]
