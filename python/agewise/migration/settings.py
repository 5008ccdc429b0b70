"""The section `[migration]`."""

from typing import Literal, Self

from pydantic import Field, model_validator

from agewise.section import Section

SexPattern = Literal["neutral", "younger_male", "younger_female", "none"]


class MigrationPlace(Section):
    """What one place does differently. A key left out follows the section."""

    sex_pattern: SexPattern | None = Field(default=None, description="As in the section.")
    highest_m: float | None = Field(default=None, gt=0, le=1, description="As in the section.")
    female_share: float | None = Field(
        default=None, ge=0, le=1, description="Women's share of both flows, from 0 to 1."
    )


class Migration(Section):
    default_m: float = Field(
        default=0.007,
        gt=0,
        description="The mean of the two flows for each inhabitant, where nothing can be fitted.",
    )
    highest_m: float = Field(
        default=0.05,
        gt=0,
        le=1,
        description="The fit keeps `m` below this, or below twice its lower bound if that is more.",
    )
    sex_pattern: SexPattern = Field(
        default="neutral",
        description="Which sex migrates younger: `neutral`, `younger_male` or `younger_female`. "
        "With `none`, a flow's schedule is not averaged with one for each sex.",
    )
    residual_method: Literal["vital_statistics", "survival_ratio"] = Field(
        default="vital_statistics",
        description="The residual to fit, `vital_statistics` or `survival_ratio`, where a place "
        "has both.",
    )
    sexes_from_residuals: bool = Field(
        default=True,
        description="Whether a place's residuals give the sexes of its migrants. If not, or "
        "without residuals, a file of flows does. A place's `female_share` comes before both.",
    )
    steady_flows: bool = Field(
        default=True,
        description="Whether the fit keeps the two flows near the place's usual level, as far as "
        "the residual allows. If not, it is the paper's plain least squares.",
    )
    recent_years: int = Field(
        default=15, ge=1, description="Projected years use the mean of this many fitted years."
    )
    projection_rule: Literal["fading", "mean_parameters"] = Field(
        default="fading",
        description="With `fading`, projected years move from the last fit to a tempered mean of "
        "the recent ones. `mean_parameters` is the paper's mean of `m` and of each peak age.",
    )
    weigh_peaks_by_flow: bool = Field(
        default=False,
        description="Use `mean_parameters`, whatever `projection_rule` says, and weigh each year's "
        "peak age by the rate of its flow.",
    )
    highest_relative_error: float = Field(
        default=70.0,
        gt=0,
        description="A place has poor data if its mean `relative_error` in those years is higher.",
    )
    poor_data: list[str] = Field(
        default=[],
        description="Places (ISO3 code, name or id) that have poor data whatever the rule says.",
    )
    good_data: list[str] = Field(
        default=[], description="Places that have good data whatever the rule says."
    )
    use_observed_profiles: bool = Field(
        default=True,
        description="Whether observed flows by age replace the model schedules of their place.",
    )
    places: dict[str, MigrationPlace] = Field(
        default={},
        description="`sex_pattern`, `highest_m` and `female_share` for single places, such as "
        "`{ OMN = { highest_m = 0.5, female_share = 0.18 } }`.",
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        ceilings = [self.highest_m, *(place.highest_m or 1 for place in self.places.values())]
        if self.default_m > min(ceilings):
            raise ValueError("default_m must not be above highest_m")
        poor = {name.lower() for name in self.poor_data}
        if both := [name for name in self.good_data if name.lower() in poor]:
            raise ValueError(f"{', '.join(both)} is in both poor_data and good_data")
        return self
