"""Split a national source's age groups, and fold its oldest ages. Ages run along the last axis."""

import numpy as np
import pyarrow as pa

from agewise.demography import graduation
from agewise.demography.arrays import BOTH, SEXES, Floats, Ints
from agewise.demography.life_table import life_table
from agewise.demography.probabilities import rates_from_probabilities
from agewise.demography.survival_ratios import rates_from_survival_ratios

DEATH_RATES = ("death_rate", "death_probability", "survival_ratio")
RATES = (*DEATH_RATES, "fertility_rate")
OF_MOTHERS = ("births", "fertility_rate")
COLUMNS = {
    "measure": pa.string(),
    "year": pa.int32(),
    "sex": pa.string(),
    "age": pa.int32(),
    "value": pa.float64(),
    "is_graduated": pa.bool_(),
}


def single_ages(
    measure: str,
    values: Floats,
    widths: Ints,
    ends_open: bool = True,
    sexes: tuple[str, ...] = SEXES,
) -> Floats:
    """From groups of these `widths`. An open group stays one age, and mortality becomes rates."""
    is_grouped = widths.max() > 1
    if measure in OF_MOTHERS:
        split = graduation.split_means if measure in RATES else graduation.split_counts
        return split(values, widths) if is_grouped else values
    if not ends_open and is_grouped:
        # A closed last group is split like the others.
        more = np.concatenate([values, values[..., -1:]], axis=-1)
        return single_ages(measure, more, np.append(widths, 1), sexes=sexes)[..., :-1]
    sex = [(*SEXES, "both").index(each) for each in sexes]
    if measure == "survival_ratio":
        return rates_from_survival_ratios(values, sex)
    if measure == "death_probability":
        hazards = -np.log1p(-np.minimum(values, 1 - 1e-12))
        risks = -np.expm1(-single_ages("deaths", hazards, widths))
        return rates_from_probabilities(risks, sex)
    if not is_grouped:
        return values
    if measure == "death_rate":
        return graduation.split_death_rates(values, widths[:-1])
    shape = np.ones(widths[:-1].sum())
    if measure == "deaths":
        # About four in five deaths under age 5 are of infants, a drop no smooth curve would find.
        shape[0] = 16
    closed = graduation.split_counts(values[..., :-1], widths[:-1], shape)
    return np.concatenate([closed, values[..., -1:]], axis=-1)


def folded(measure: str, values: Floats, open_age: int) -> Floats:
    """Single ages up to `open_age`, which takes in all above it."""
    if values.shape[-1] == open_age + 1:
        return values
    if measure not in DEATH_RATES:
        return np.add.reduceat(values, np.arange(open_age + 1), axis=-1)
    rates = values[..., : open_age + 1].copy()
    rates[..., -1] = 1 / life_table(values, sex=BOTH).ex[..., open_age]
    return rates
