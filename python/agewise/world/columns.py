"""The value columns of each UN file, from counts that add up over countries."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from agewise.world.life import RADIX, Floats, life_table
from agewise.world.model import History
from agewise.world.rates import AGES

MOTHERS = slice(15, 50)

# A column's values by place, year and perhaps age, and its number of decimals.
Columns = dict[str, tuple[Floats, int]]


@dataclass
class Counts:
    """Events and exposures, so that an aggregate's rates are those of its pooled members."""

    population: Floats
    deaths: Floats
    exposure: Floats
    births: Floats
    births_by_age: Floats
    women: Floats
    net_migration: Floats

    @classmethod
    def of(cls, history: History) -> "Counts":
        births_by_age = history.births_by_age[..., MOTHERS]
        return cls(
            population=history.population,
            deaths=history.deaths,
            exposure=history.deaths / history.mx,
            births=history.births,
            births_by_age=births_by_age,
            women=births_by_age / history.fertility[..., MOTHERS],
            net_migration=history.net_migration.sum(axis=(2, 3)),
        )

    def pooled(self, membership: Floats, earlier: "Counts | None") -> "Counts":
        """Sums over countries for each row of `membership`, added to the earlier blocks' sums."""
        return Counts(
            *(
                np.tensordot(membership, getattr(self, field.name), 1)
                + (getattr(earlier, field.name) if earlier else 0)
                for field in fields(self)
            )
        )

    @cached_property
    def life_tables(self) -> dict[str, dict[str, Floats]]:
        mx = self.deaths / self.exposure
        return {
            "female": life_table(mx[:, :, 0], "female"),
            "male": life_table(mx[:, :, 1], "male"),
            "both": life_table(self.deaths.sum(axis=2) / self.exposure.sum(axis=2), "both"),
        }


def by_sex(prefix: str, persons: Floats) -> Columns:
    """Thousands of men, women and both."""
    return {
        f"{prefix}Male": (persons[:, :, 1] / 1000, 3),
        f"{prefix}Female": (persons[:, :, 0] / 1000, 3),
        f"{prefix}Total": (persons.sum(axis=2) / 1000, 3),
    }


def life_table_columns(counts: Counts, sex: str, are_aggregates: bool) -> Columns:
    table = dict(counts.life_tables[sex])
    if are_aggregates:
        # As in the UN's files, the open row has only the deaths of its first year of age.
        table["dx"] = table["dx"].copy()
        table["dx"][..., -1] *= -np.expm1(-table["mx"][..., -1])
    decimals = {"mx": 8, "qx": 8, "px": 8, "Sx": 8, "ex": 4, "ax": 6}
    return {name: (cells, decimals.get(name, 3)) for name, cells in table.items()}


def fertility_columns(counts: Counts, extra_children: float) -> Columns:
    """Fertility by age, with the total raised or lowered as in the UN's variants."""
    rates = counts.births_by_age / counts.women
    total = rates.sum(axis=-1, keepdims=True)
    scale = 1 + extra_children / total
    return {
        "ASFR": (1000 * rates * scale, 3),
        "PASFR": (100 * rates / total, 3),
        "Births": (counts.births_by_age * scale / 1000, 3),
    }


def _median_age(by_age: Floats) -> Floats:
    half = by_age.sum(axis=-1, keepdims=True) / 2
    younger = by_age.cumsum(axis=-1) - by_age
    return np.clip((half - younger) / by_age, 0, 1).sum(axis=-1)


def indicator_columns(counts: Counts) -> Columns:
    """The demographic indicators. As in the UN's file, a last year holds only 1 January."""
    january = counts.population.sum(axis=(2, 3))
    july_by_age = (counts.population[:, :-1] + counts.population[:, 1:]) / 2
    july_by_sex = july_by_age.sum(axis=-1)
    july = july_by_sex.sum(axis=-1)
    births, deaths = counts.births.sum(axis=-1), counts.deaths.sum(axis=(2, 3))
    growth = 100 * np.log(january[:, 1:] / january[:, :-1])
    rates = counts.births_by_age / counts.women
    tables = counts.life_tables
    daughters = (rates * tables["female"]["Lx"][..., MOTHERS]).sum(axis=-1) / RADIX
    suffixes = {"": "both", "Male": "male", "Female": "female"}

    def dying(sex: str, start: int, end: int) -> Floats:
        return 1000 * (1 - tables[sex]["lx"][..., end] / tables[sex]["lx"][..., start])

    columns: Columns = {
        "TPopulation1July": (july / 1000, 3),
        "TPopulationMale1July": (july_by_sex[..., 1] / 1000, 3),
        "TPopulationFemale1July": (july_by_sex[..., 0] / 1000, 3),
        "PopDensity": (30 * july / january[:, :1], 4),  # Every place starts at 30 to the km².
        "PopSexRatio": (100 * july_by_sex[..., 1] / july_by_sex[..., 0], 4),
        "MedianAgePop": (_median_age(july_by_age.sum(axis=2)), 4),
        "NatChange": ((births - deaths) / 1000, 3),
        "NatChangeRT": (1000 * (births - deaths) / july, 3),
        "PopChange": (np.diff(january) / 1000, 3),
        "PopGrowthRate": (growth, 3),
        "DoublingTime": (100 * np.log(2) / np.where(growth > 0.5, growth, np.nan), 4),
        "Births": (births / 1000, 3),
        "Births1519": (counts.births_by_age[..., :5].sum(axis=-1) / 1000, 3),
        "CBR": (1000 * births / july, 3),
        "TFR": (rates.sum(axis=-1), 4),
        "NRR": (daughters * counts.births[..., 0] / births, 3),
        "MAC": (rates @ (AGES[MOTHERS] + 0.5) / rates.sum(axis=-1), 3),
        "SRB": (100 * counts.births[..., 1] / counts.births[..., 0], 1),
        "Deaths": (deaths / 1000, 3),
        "DeathsMale": (counts.deaths[:, :, 1].sum(axis=-1) / 1000, 3),
        "DeathsFemale": (counts.deaths[:, :, 0].sum(axis=-1) / 1000, 3),
        "CDR": (1000 * deaths / july, 3),
    }
    for age in (0, 15, 65, 80):
        for suffix, sex in suffixes.items():
            columns[f"LE{age or 'x'}{suffix}"] = (tables[sex]["ex"][..., age], 4)
    infant_deaths = counts.deaths[..., 0].sum(axis=-1)
    columns |= {
        "InfantDeaths": (infant_deaths / 1000, 3),
        "IMR": (dying("both", 0, 1), 4),
        "LBsurvivingAge1": ((births - infant_deaths) / 1000, 3),
        "Under5Deaths": (counts.deaths[..., :5].sum(axis=(2, 3)) / 1000, 3),
        "Q5": (dying("both", 0, 5), 4),
    }
    for start, end in ((0, 40), (0, 60), (15, 50), (15, 60)):
        for suffix, sex in suffixes.items():
            columns[f"Q{start:02}{end}{suffix}"] = (dying(sex, start, end), 4)
    columns["NetMigrations"] = (counts.net_migration / 1000, 3)
    columns["CNMR"] = (1000 * counts.net_migration / july, 3)
    return {"TPopulation1Jan": (january / 1000, 3)} | {
        name: (np.pad(cells, ((0, 0), (0, 1)), constant_values=np.nan), decimals)
        for name, (cells, decimals) in columns.items()
    }
