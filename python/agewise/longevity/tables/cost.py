"""Support ratios under forecast and constant mortality, their difference in value, and offsets."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from agewise.demography.arrays import FEMALE, MALE, SEXES, Floats, ratio
from agewise.demography.stable import MIGRATION_RULES
from agewise.frames.nested import INTEGER, NUMBER, TEXT, list_of, nest, place_rows, subset
from agewise.frames.places import stream
from agewise.longevity.offsets import Shortfall, participation_offset, productivity_growth_offset
from agewise.longevity.paths import Paths, support_paths
from agewise.longevity.settings import Economy
from agewise.longevity.tables.assumptions import Assumptions, Gap, Sources
from agewise.longevity.tables.labour import DEFAULT_PROFILE, Labour
from agewise.longevity.valuation import value, value_components

COLUMNS = {
    "gap": TEXT,
    **dict.fromkeys(("base_year", "last_improvement_year"), INTEGER),
    **dict.fromkeys(("labour_profile", "employment_source", "hours_source", "consumers"), TEXT),
    **dict.fromkeys(("fertility_dataset", "migration_assumption", "terminal_state"), TEXT),
    **dict.fromkeys(("tfr", "net_migration", "growth_percent", "discount_percent"), NUMBER),
    **dict.fromkeys(("terminal_support_ratio", "terminal_support_ratio_constant"), NUMBER),
    **dict.fromkeys(("migration_ages", "mortality_basis"), TEXT),
    **dict.fromkeys(("e0_female", "e0_male", "smallest_gain"), NUMBER),
    **dict.fromkeys(("terminal_growth_rate", "open_band_excess"), NUMBER),
    **dict.fromkeys(("total_at_lower_e0", "total_at_upper_e0"), NUMBER),
    "profile": list_of(
        sex=TEXT, age=INTEGER, participation=NUMBER, employment=NUMBER, weekly_hours=NUMBER
    ),
    "paths": list_of(
        scenario=TEXT,
        year=INTEGER,
        population=NUMBER,
        support_ratio=NUMBER,
        needs_weighted_support_ratio=NUMBER,
    ),
    "valuations": list_of(
        growth_percent=NUMBER,
        discount_percent=NUMBER,
        stable=NUMBER,
        transition=NUMBER,
        constant_value=NUMBER,
    ),
    "offsets": list_of(lever=TEXT, change=NUMBER, share_cancelled=NUMBER),
}
_OLDER_FROM = 60
# The pairs of hours and consumers that are followed along each projection.
_HEADS, _NEEDS, _VALUED, _OLDER, _ALL_WORKING, _ALL_OLDER_WORKING = range(6)


def longevity_results(
    sources: Sources, labour: Labour, economy: Economy, last_forecast_year: int
) -> pa.RecordBatchReader:
    def tables() -> Iterator[pa.Table]:
        for each in sources.assumptions(economy, last_forecast_year):
            if isinstance(each, Gap):
                yield place_rows(each.places, COLUMNS, gap=each.reason)
            else:
                yield from _evaluate(each, labour, economy)

    return stream(COLUMNS, tables())


def _evaluate(case: Assumptions, labour: Labour, economy: Economy) -> Iterator[pa.Table]:
    demography, base = case.demography, case.base_year
    window = range(base - economy.averaging_years + 1, base + 1)
    profiles = [
        labour.profile(place, window, population, economy.open_band == "falling")
        for place, population in zip(case.names, demography.population, strict=True)
    ]
    participation = np.stack([each.participation for each in profiles])
    employment = np.stack([each.employment for each in profiles])
    weekly_hours = np.stack([each.weekly_hours for each in profiles])
    sources = np.array([each.sources for each in profiles])
    hours, consumers = _pairs(participation, employment * weekly_hours, economy)

    years = economy.last_year - base
    forecast = support_paths(demography, hours, consumers, years)
    constant = support_paths(demography.with_constant_mortality(), hours, consumers, years)
    kept = forecast.exists & constant.exists & (forecast.terminal[:, _VALUED] > 0)
    if not kept.all():
        reason = "The assumptions lead to no lasting population that works."
        yield place_rows(subset(case.places, ~kept), COLUMNS, gap=reason)
        if kept.any():
            yield from _evaluate(_only(case, np.flatnonzero(kept)), labour, economy)
        return

    ratios = np.stack([each.ratios[:, :, : years + 1] for each in (forecast, constant)], axis=1)
    yield place_rows(
        case.places,
        COLUMNS,
        base_year=base,
        last_improvement_year=case.last_improvement_year,
        labour_profile=sources[:, 0],
        employment_source=sources[:, 1],
        hours_source=sources[:, 2],
        consumers=economy.consumers,
        fertility_dataset=case.fertility_dataset,
        migration_assumption=MIGRATION_RULES[case.migration_rule],
        migration_ages=np.where(case.is_migration_modelled, "model_schedule", "residual"),
        mortality_basis=case.mortality_basis,
        e0_female=case.e0[:, -1, FEMALE],
        e0_male=case.e0[:, -1, MALE],
        smallest_gain=(case.e0[:, -1] - case.e0[:, 0]).min(axis=-1),
        terminal_growth_rate=forecast.growth_rate,
        open_band_excess=np.array([each.open_band_excess for each in profiles]),
        terminal_state=np.where(forecast.is_stationary, "stationary", "stable"),
        tfr=demography.fertility.sum(-1),
        net_migration=demography.first_net_migration(),
        growth_percent=economy.growth_percent,
        discount_percent=economy.discount_percent,
        terminal_support_ratio=forecast.terminal[:, _VALUED],
        terminal_support_ratio_constant=constant.terminal[:, _VALUED],
        total_at_lower_e0=_total_at_bound(case, 0, hours, consumers, economy),
        total_at_upper_e0=_total_at_bound(case, 1, hours, consumers, economy),
        profile=nest(
            sex=np.array(SEXES)[:, None],
            age=np.arange(hours.shape[-1]),
            participation=participation,
            employment=employment,
            weekly_hours=weekly_hours,
        ),
        paths=nest(
            scenario=np.array([["forecast_mortality"], ["constant_mortality"]]),
            year=base + np.arange(years + 1),
            population=np.stack([forecast.population, constant.population], axis=1),
            support_ratio=ratios[:, :, _HEADS],
            needs_weighted_support_ratio=ratios[:, :, _NEEDS],
        ),
        valuations=_valuations(forecast, constant, economy),
        offsets=_offsets(case, hours, consumers, forecast, constant, sources[:, 0], economy),
    )


def _only(case: Assumptions, kept: np.ndarray) -> Assumptions:
    return replace(
        case,
        places=subset(case.places, kept),
        names=[case.names[place] for place in kept],
        demography=case.demography.take(kept),
        migration_rule=case.migration_rule[kept],
        is_migration_modelled=case.is_migration_modelled[kept],
        fertility_dataset=case.fertility_dataset[kept],
        survival_bounds=case.survival_bounds[kept],
        mortality_basis=case.mortality_basis[kept],
        e0=case.e0[kept],
    )


def _total_at_bound(
    case: Assumptions, bound: int, hours: Floats, consumers: Floats, economy: Economy
) -> Floats:
    """The effect in per cent along a bound of life expectancy, or NaN if no population lasts."""
    demography = replace(case.demography, survival=case.survival_bounds[:, bound])
    profiles = hours[:, [_VALUED]], consumers[:, [_VALUED]]
    rates = economy.growth_percent / 100, economy.discount_percent / 100
    moving, held = (
        support_paths(each, *profiles, economy.last_year - case.base_year)
        for each in (demography, demography.with_constant_mortality())
    )
    longer, fixed = (value(each.ratios, each.terminal, *rates)[:, 0] for each in (moving, held))
    return np.where(moving.exists & held.exists, 100 * (ratio(longer, fixed) - 1), np.nan)


def _pairs(participation: Floats, per_worker: Floats, economy: Economy) -> tuple[Floats, Floats]:
    age = np.arange(participation.shape[-1])
    starts, weights = np.array(sorted(economy.needs_weights.items())).T
    heads, needs = np.ones(len(age)), weights[np.searchsorted(starts, age, "right") - 1]
    valued = needs if economy.consumers == "needs_weighted" else heads
    hours, at_most = participation * per_worker, (participation > 0) * per_worker
    is_older = age >= _OLDER_FROM
    pairs = np.stack([hours, hours, hours, hours * is_older, at_most, at_most * is_older], axis=1)
    return pairs, np.broadcast_to(np.stack([heads, needs, *[valued] * 4])[:, None], pairs.shape)


def _valuations(forecast: Paths, constant: Paths, economy: Economy) -> pa.Array:
    """Equation 6B at every pair of rates for which the sum is finite."""
    rates = np.array(
        [
            (growth, discount)
            for growth in sorted({economy.growth_percent, *economy.sensitivity_growth_percent})
            for discount in sorted(
                {economy.discount_percent, *economy.sensitivity_discount_percent}
            )
            if discount > growth
        ]
    ).T
    longer, fixed = (
        value_components(each.ratios[:, [_VALUED]], each.terminal[:, [_VALUED]], *rates / 100)
        for each in (forecast, constant)
    )
    return nest(
        growth_percent=rates[0],
        discount_percent=rates[1],
        stable=longer[0] - fixed[0],
        transition=longer[1] - fixed[1],
        constant_value=fixed[0] + fixed[1],
    )


def _offsets(
    case: Assumptions,
    hours: Floats,
    consumers: Floats,
    forecast: Paths,
    constant: Paths,
    profile: np.ndarray,
    economy: Economy,
) -> pa.Array:
    rates = economy.growth_percent / 100, economy.discount_percent / 100
    worth = value(forecast.ratios, forecast.terminal, *rates)
    target = value(constant.ratios, constant.terminal, *rates)[:, _VALUED]
    reached = worth[:, _VALUED]
    loss = target - reached
    # The default profile has everyone at work already, so there a rise stands for more hours.
    worth[profile == DEFAULT_PROFILE, _ALL_WORKING:] = np.inf
    years = economy.last_year - case.base_year
    shortfall = Shortfall(
        case.demography, hours[:, _VALUED], consumers[:, _VALUED], years, *rates, reached, target
    )
    path = forecast.ratios[:, _VALUED], forecast.terminal[:, _VALUED]
    levers = {
        "participation_all_ages": (
            participation_offset(loss, reached, worth[:, _ALL_WORKING]),
            100,
        ),
        "participation_60_plus": (
            participation_offset(loss, worth[:, _OLDER], worth[:, _ALL_OLDER_WORKING]),
            100,
        ),
        "migration": (shortfall.migration(), 1),
        "fertility": (shortfall.fertility(), 1),
        "productivity_level": (participation_offset(loss, reached, reached + np.inf), 100),
        "productivity_growth": (productivity_growth_offset(*path, target, *rates), 100),
    }
    return nest(
        lever=np.array(list(levers)),
        change=np.stack([offset.change * unit for offset, unit in levers.values()], axis=1),
        share_cancelled=100
        * np.stack([each.share_cancelled for each, _ in levers.values()], axis=1),
    )
