"""Joint trajectories, and what is kept of them: indicators for the places and for their regions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from agewise.demography import cohort_component as projection
from agewise.demography.arrays import FEMALE, Floats, ratio
from agewise.demography.life_table import life_table
from agewise.forecast.age_index import PER_THOUSAND_A_YEAR
from agewise.forecast.batches import Batch, as_batch, sum_places, weighted_sum, with_regions
from agewise.forecast.centre import Centre
from agewise.forecast.constants import Constants
from agewise.forecast.deviations import Deviations, central_migration
from agewise.forecast.draws import paired_noise
from agewise.forecast.history import History, ages_of
from agewise.forecast.model import Fit
from agewise.forecast.moves import Migration, both_sexes, shares, total
from agewise.forecast.past_errors import passing_shocks
from agewise.forecast.quantiles import Stored
from agewise.forecast.stocks import (
    STOCKS,
    abridged_weights,
    share_past,
    stocks_of,
    threshold_at,
    threshold_of,
)
from agewise.forecast.vital_paths import LOWEST_RATE, node_weights, vital_paths
from agewise.forecast.welch import WelchMigration

EVENTS = ("tfr", "births", "deaths", "e0_female", "e0_male")
FLOWS = ("net_migration", "net_migration_rate", "immigration", "emigration")
INDICATORS = STOCKS + EVENTS + FLOWS
# The share of a departure in old-age mortality that is left a period later.
OLD_AGE_SHIFT_KEPT = 0.93


@dataclass(frozen=True)
class Options:
    constants: Constants
    follows_paper: bool = False
    """Whether migration follows Welch's rules, and no source of error is added to the paper's."""
    remaining_years: float = 15
    seed: int = 1
    uncertain_fertility: bool = True
    uncertain_mortality: bool = True
    last_year: int | None = None
    """In a backtest, the last year that may be known."""


class Period(NamedTuple):
    """One step of a batch of trajectories: [trajectory, place, sex, age]."""

    population: Batch
    net_migration: Batch


class Forecast:
    """Everything that trajectories are drawn from. `regions` [region, place] is 1 for members."""

    def __init__(
        self,
        history: History,
        centre: Centre,
        fits: Mapping[str, Fit],
        regions: Floats,
        options: Options,
    ) -> None:
        self.history, self.centre, self.fits = history, centre, fits
        self.regions, self.options = regions, options
        self.steps = centre.births.shape[1]
        self.vital = vital_paths(
            history.vital, centre, not options.follows_paper, options.last_year
        )
        self.migration = central_migration(history, centre, self.vital.central.survival)
        self.passing_shocks = passing_shocks(history, options.remaining_years)
        # A life table for each place of each trajectory would double the cost. A place's threshold
        # hardly depends on its mix of the sexes, so it is tabulated with the centre's mix.
        self.thresholds = np.stack(
            [
                threshold_of(people[:, None], mx, options.remaining_years)
                for people, mx in zip(centre.population[:, 1:], self.vital.mx_at_end, strict=True)
            ]
        )
        self.central_events = np.stack([centre.births, centre.deaths])
        self.central_stocks = self.stocks(
            centre.population[:, 1:].swapaxes(0, 1), centre.mx_at_dates[:, 1:].swapaxes(0, 1)
        )

    def outcomes(self, trajectories: range) -> Stored:
        """See `Run.outcomes`."""
        run = Run(self, trajectories)
        for _ in range(self.steps):
            run.advance()
        return run.outcomes

    def with_regions(self, values: Batch) -> Batch:
        return with_regions(self.regions, values)

    def stocks(self, population: Floats, mx: Floats) -> Floats:
        """STOCKS [stock, any, place then region] of populations [any, place, sex, age]."""
        people = abridged_weights(population)
        deaths, exposure = (self.with_regions(both_sexes(each)) for each in (people * mx, people))
        threshold = threshold_at(deaths / exposure, self.options.remaining_years)
        by_age = self.with_regions(both_sexes(population))
        return np.stack(stocks_of(by_age, threshold, share_past(threshold, by_age.shape[-1])))

    def tfr_ratios(self, step: int, of_places: Batch) -> Batch:
        """Append the regions' TFR over the centre's to that of places [trajectory, place]."""
        women = self.centre.population[:, step : step + 2, FEMALE].sum(axis=1)
        births = women * self.centre.fertility[:, step]
        weights = shares(self.regions * (ratio(1, self.regions @ women) @ births.T))
        return with_regions(weights, of_places)

    def longevity(self, step: int, weights: Batch, shocks: Floats) -> tuple[Floats, Floats]:
        """The threshold [trajectory, place then region], and e0 by sex relative to the centre's.

        A region has one life table, in which the centre's populations weigh its places' rates.
        `shocks` pass within a year, and move the threshold alone.
        """
        threshold = weighted_sum(self.thresholds[:, step], weights)
        e0_ratio = weighted_sum(self.vital.e0_ratio[:, step], weights)
        people = abridged_weights(self.centre.population[:, step + 1])
        if len(self.regions):
            exposure = np.tensordot(self.regions, people, 1)
            mx = np.maximum(self.vital.mx_at_end[:, step], LOWEST_RATE)
            by_place = weighted_sum(np.log(mx * people[:, None]), weights)
            np.exp(by_place, out=by_place)
            deaths = np.ascontiguousarray(sum_places(self.regions, by_place), float)
            pooled = both_sexes(deaths) / both_sexes(exposure)
            threshold = np.hstack([threshold, threshold_at(pooled, self.options.remaining_years)])
            central = np.tensordot(self.regions, people * self.centre.mx_at_dates[:, step + 1], 1)
            e0, central_e0 = (life_table(x / exposure, ages_of(x)).e0 for x in (deaths, central))
            e0_ratio = np.hstack([e0_ratio, e0 / central_e0])
        threshold = threshold + with_regions(shares(self.regions * total(people)), shocks)
        return threshold.clip(0, ages_of(people)[-1]), e0_ratio


class Run:
    """A batch of trajectories under every model, one period at a time."""

    outcomes: Stored
    """INDICATORS as [place then region, model, indicator, step, trajectory].

    Stocks are those at the step's end, and EVENTS are relative to the centre's.
    """

    def __init__(self, forecast: Forecast, trajectories: range) -> None:
        self.forecast, self.trajectories, self.step = forecast, trajectories, 0
        options, steps, places = forecast.options, forecast.steps, len(forecast.history.population)
        noise = paired_noise([options.seed, 2], trajectories, (4, places + 1, steps))
        noise[:, :1] *= options.uncertain_fertility
        noise[:, 1:] *= options.uncertain_mortality
        noise[:, 2:] *= not options.follows_paper
        self._fertility = forecast.vital.fertility_scores.draw(noise[:, 0])
        self._mortality = forecast.vital.mortality_scores.draw(noise[:, 1])
        self._old_age_changes = as_batch(options.constants.old_age_mortality * noise[:, 2, :-1])
        self._old_age_shift = np.zeros_like(self._old_age_changes[..., 0])
        # A catastrophe has no opposite: good years are at most twice as good as in a usual place.
        shocks, down = noise[:, 3, :-1], forecast.passing_shocks[:, None]
        self._shocks = as_batch(
            shocks * np.where(shocks < 0, down, down.clip(0, 2 * np.median(down)))
        )

        self._migration: list[Migration] = [
            WelchMigration(forecast.history, fit, steps, trajectories, options.seed)
            if options.follows_paper
            else Deviations(forecast.migration, fit, options.constants, trajectories, options.seed)
            for fit in forecast.fits.values()
        ]
        origin = forecast.centre.population[:, 0]
        start = as_batch(np.broadcast_to(origin, (len(trajectories), *origin.shape)))
        self.populations = [start] * len(forecast.fits)
        shape = (len(forecast.fits), len(INDICATORS), steps, len(trajectories))
        # Seven digits are far finer than the Monte Carlo error.
        self.outcomes = np.empty((places + len(forecast.regions), *shape), np.float32)

    def advance(self) -> list[Period]:
        """The next period under each model."""
        forecast, step = self.forecast, self.step
        fertility_weights = node_weights(self._fertility[..., step])
        tfr_ratio = weighted_sum(forecast.vital.tfr_ratio[:, step], fertility_weights)
        self._old_age_shift *= OLD_AGE_SHIFT_KEPT
        self._old_age_shift += self._old_age_changes[..., step]
        weights = node_weights(self._mortality[..., step], self._old_age_shift)
        rates = forecast.vital.rates(step, tfr_ratio, weights)
        threshold, e0_ratio = forecast.longevity(step, weights, self._shocks[..., step])
        past_threshold = share_past(threshold, rates.fertility.shape[-1])
        tfr_ratio = forecast.tfr_ratios(step, tfr_ratio)
        summed = forecast.with_regions
        central_births, central_deaths = summed(forecast.central_events[..., step])

        periods = []
        for model, migration in enumerate(self._migration):
            aged = projection.step(self.populations[model], rates)
            moves = migration.moves(step, aged.survivors)
            at_risk, births = total(aged.survivors), aged.births.sum(axis=-1)
            deaths = np.maximum(total(aged.start) + births - at_risk, 0)
            population = np.add(aged.survivors, moves.by_age, out=aged.survivors)
            self.populations[model] = population
            net = summed(moves.net)
            values = (
                *stocks_of(summed(both_sexes(population)), threshold, past_threshold),
                tfr_ratio,
                ratio(summed(births), central_births, empty=1.0),
                ratio(summed(deaths), central_deaths, empty=1.0),
                *np.moveaxis(e0_ratio, -1, 0),
                net,
                PER_THOUSAND_A_YEAR * ratio(net, summed(at_risk)),
                summed(moves.immigration),
                summed(moves.emigration),
            )
            for indicator, each in enumerate(values):
                self.outcomes[:, model, indicator, step] = each.T
            periods.append(Period(population, moves.by_age))
        self.step += 1
        return periods
