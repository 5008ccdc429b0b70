"""The section `[economy]`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from agewise.mortality.settings import Year
from agewise.section import Section

Percent = Annotated[float, Field(ge=-10, le=20)]


class Economy(Section):
    base_year: Year | None = Field(
        default=None,
        description="The year that projections start from, and whose fertility and mortality are "
        "held constant. Default: the last observed 1 January, or an earlier "
        "`mortality.last_fit_year`.",
    )
    improvement_years: int = Field(
        default=40, ge=1, description="Years for which mortality follows the forecast, then holds."
    )
    last_year: int = Field(default=2200, ge=2100, le=2500, description="The last year projected.")
    averaging_years: int = Field(
        default=5,
        ge=1,
        le=50,
        description="Labour rates are means over this many years to the base year. So is migration "
        "if the base year is set or is in the past, and otherwise to the last year of improvement.",
    )
    open_band: Literal["falling", "flat"] = Field(
        default="falling",
        description="Whether participation falls with age within an open band such as 65+, or "
        "every age has the band's rate.",
    )
    growth_percent: Percent = Field(default=1.5, description="Yearly growth of productivity.")
    discount_percent: Percent = Field(default=2.0, description="The yearly social discount rate.")
    sensitivity_growth_percent: list[Percent] = Field(
        default=[0.5, 1.0, 1.5, 2.0],
        description="Further growth rates at which to value the effect.",
    )
    sensitivity_discount_percent: list[Percent] = Field(
        default=[2.0, 3.0, 4.0, 5.0], description="Further discount rates at which to value it."
    )
    consumers: Literal["population", "needs_weighted"] = Field(
        default="population", description="Whether value and offsets count heads or weigh needs."
    )
    needs_weights: dict[Annotated[int, Field(ge=0)], Annotated[float, Field(gt=0)]] = Field(
        default={0: 0.72, 20: 1.0, 65: 1.27},
        description="Relative consumption needs from each age up. Default: Cutler et al. 1990.",
    )

    @model_validator(mode="after")
    def _value_is_defined(self) -> Self:
        if self.discount_percent <= self.growth_percent:
            raise ValueError(
                "discount_percent must exceed growth_percent, or the value is infinite"
            )
        if 0 not in self.needs_weights:
            raise ValueError("needs_weights must start at age 0")
        if self.base_year is not None and self.base_year + self.improvement_years > self.last_year:
            raise ValueError("base_year plus improvement_years is after last_year")
        return self
