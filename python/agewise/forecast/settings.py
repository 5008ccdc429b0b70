"""The section `[forecast]`."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from agewise.section import Section

DRAFT_FOLDER = Path("trajectories")
"""Where, in a build's scratch folder, trajectories wait until every check has passed."""
ModelName = Literal["agnostic", "standardised", "recency_weighted"]


class Forecast(Section):
    trajectories: int = Field(
        default=1000, ge=2, le=1_000_000, description="Joint trajectories drawn for each model."
    )
    seed: int = Field(default=1, ge=0, description="The same seed gives the same tables.")
    end_year: int = Field(default=2100, ge=1900, le=2300, description="The last year forecast.")
    models: tuple[ModelName, ...] = Field(
        default=("agnostic", "standardised", "recency_weighted"),
        min_length=1,
        description="The migration models to fit, forecast and backtest.",
    )
    rules: Literal["outlook", "welch"] = Field(
        default="outlook",
        description="`outlook`: migration varies about the outlook's. `welch`: it follows the "
        "rules of Welch, Ševčíková and Raftery (2024), and returns to the world's mean.",
    )
    uncertain_fertility: bool = Field(
        default=True, description="If false, every trajectory has the central path of fertility."
    )
    uncertain_mortality: bool = Field(
        default=True, description="If false, every trajectory has the central path of mortality."
    )
    chains: int = Field(default=8, ge=2, le=64, description="Markov chains of each fit.")
    iterations: int = Field(
        default=500,
        ge=20,
        description="Draws kept from each chain. Doubled until the chains converge.",
    )
    max_iterations: int = Field(
        default=16_000,
        ge=20,
        le=200_000,
        description="Where that doubling stops. Chains that have still not converged fail a check.",
    )
    trajectories_folder: Path | None = Field(
        default=None,
        description="A folder in which to keep every trajectory, as `<dataset>.parquet`.",
    )

    @field_validator("trajectories_folder")
    @classmethod
    def _absolute(cls, folder: Path | None) -> Path | None:
        # Models run in a scratch folder, where a relative path would mean something else.
        return folder.expanduser().resolve() if folder else None

    @model_validator(mode="after")
    def _iterations_in_order(self) -> Self:
        if self.iterations > self.max_iterations:
            raise ValueError("iterations must not exceed max_iterations")
        return self
