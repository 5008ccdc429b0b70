"""The section `[mortality]`."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from agewise.section import Section

Year = Annotated[int, Field(ge=1000, le=2200)]
Factors = Annotated[int, Field(ge=0, le=10)]

_BY_PLACE = "One value, or a table by ISO3 code, name or id."
_COMMON_FACTOR_SETTINGS = (
    *("first_fit_year", "shortest_period", "longest_period", "factors", "max_factors"),
    *("likelihood", "max_ar_order", "oldest_age", "minimum_deaths", "max_iterations"),
)


class Mortality(Section):
    model: Literal["pooled", "common_factor"] | None = Field(
        default=None,
        description="The model behind the forecasts. Default: `pooled`, or `common_factor` if a "
        "setting is given that only it has. All are its own but `last_fit_year`, `exclude_years`, "
        "`last_forecast_year` and `backtest_year`.",
    )
    last_fit_year: Year | dict[str, Year] | None = Field(
        default=None,
        description=f"The last year fitted. {_BY_PLACE} Default: the last observed year.",
    )
    first_fit_year: Year | dict[str, Year] | None = Field(
        default=None,
        description=f"The first year fitted. {_BY_PLACE} Default: chosen by goodness of fit.",
    )
    shortest_period: int = Field(
        default=20, ge=10, description="Fewest years from first to last when the period is chosen."
    )
    longest_period: int = Field(
        default=40, le=200, description="Most years from first to last when the period is chosen."
    )
    exclude_years: list[Year] = Field(
        default=[], description="Shock years to leave out, such as `[2020, 2021, 2022]`."
    )
    factors: Factors | dict[str, Factors] | None = Field(
        default=None,
        description=f"Sex-specific factors. {_BY_PLACE} Default: chosen by BIC.",
    )
    max_factors: Factors = Field(default=6, description="The most factors that BIC may choose.")
    likelihood: Literal["conditional", "joint"] = Field(
        default="conditional",
        description="`conditional` fits each factor given those before it, as the paper does. "
        "`joint` frees them all: it fits closer, is far slower, and may not keep the trend in the "
        "common factor.",
    )
    max_ar_order: int = Field(
        default=3,
        ge=0,
        le=10,
        description="The highest order of autoregression that BIC may choose.",
    )
    oldest_age: int = Field(
        default=100, ge=50, le=130, description="Ages from here up share their loadings."
    )
    minimum_deaths: float = Field(
        default=30.0,
        ge=1,
        description="Ages are pooled until each sex has this many deaths in the fitting period.",
    )
    max_iterations: int = Field(
        default=200, ge=1, description="Newton steps after which a fit counts as not converged."
    )
    last_forecast_year: Year = Field(default=2100, description="The last year forecast.")
    backtest_year: Year = Field(default=2000, description="The last year that the backtest fits.")

    @property
    def chosen_model(self) -> str:
        return self.model or "pooled"

    @model_validator(mode="before")
    @classmethod
    def _own_settings_choose_the_model(cls, given: Any) -> Any:
        if not isinstance(given, dict) or given.get("model"):
            return given
        own = [name for name in _COMMON_FACTOR_SETTINGS if name in given]
        if "model" in given:
            # Settings that were written out whole name every key, so there only a change counts.
            own = [name for name in own if given[name] != cls.model_fields[name].default]
        return {**given, "model": "common_factor"} if own else given

    @model_validator(mode="after")
    def _periods_are_in_order(self) -> Self:
        if self.shortest_period > self.longest_period:
            raise ValueError("shortest_period is above longest_period")
        firsts, lasts = self.first_fit_year, self.last_fit_year
        named = [key for each in (firsts, lasts) if isinstance(each, dict) for key in each]
        for name in ("", *named):
            first, last = (for_place(each, {"iso3": name}) for each in (firsts, lasts))
            if first is not None and last is not None and first >= last:
                raise ValueError(f"first_fit_year {first} is not before last_fit_year {last}")
            if last is not None and last >= self.last_forecast_year:
                raise ValueError(f"last_fit_year {last} is not before last_forecast_year")
        return self


def for_place(setting: int | dict[str, int] | None, place: Mapping[str, Any]) -> int | None:
    """The value of a setting that may differ by place."""
    if not isinstance(setting, dict):
        return setting
    names = {str(place.get(key)).casefold() for key in ("iso3", "location_name", "location_id")}
    return next((value for key, value in setting.items() if key.casefold() in names), None)
