"""Net migration by sex and age from rows shaped as marts.migration_schedules, and its error."""

import numpy as np
import pandas as pd

from agewise.demography import rogers_castro as rc
from agewise.demography.arrays import FEMALE, Floats, ratio
from agewise.migration.fit import least_flows

AGES = rc.LAST_AGE + 1
SHARES = ["female_share_immigration", "female_share_emigration"]


def relative_error(estimate: Floats, actual: Floats) -> Floats:
    """As in the marts: root mean square error per 100 of the root mean square of the truth."""
    return 100 * np.sqrt(((estimate - actual) ** 2).sum((-2, -1)) / (actual**2).sum((-2, -1)))


def with_flow_shares(fits: pd.DataFrame) -> pd.DataFrame:
    """Rows with a counterflow and a female surplus, given the mart's `m` and female shares."""
    female = fits[SHARES].to_numpy()
    net_rate = (fits["net_migration"] / fits["population"]).to_numpy()
    flows = least_flows(net_rate, female, fits["female_surplus"].to_numpy())
    flows += fits["counterflow"].to_numpy()[:, None, None] * np.stack([female, 1 - female], -1)
    shares = ratio(flows[..., FEMALE], flows.sum(axis=-1))
    return fits.assign(m=flows.sum(axis=(1, 2)) / 2, **dict(zip(SHARES, shares.T, strict=True)))


def profiles(rows: pd.DataFrame) -> Floats:
    """Net migration at ages 0 to 75."""
    result = []
    for row in rows.to_dict("records"):
        immigration, emigration = rc.flows(row["net_migration"], row["population"], row["m"])
        inward, outward = (
            rc.flow_shares(
                rc.FAMILIES[row["family"]],
                row[f"mu_{flow}"],
                row[f"female_share_{flow}"],
                row["sex_pattern"],
                rc.LAST_AGE,
            )
            for flow in ("immigration", "emigration")
        )
        result.append(immigration * inward - emigration * outward)
    return np.array(result)


def baselines(rows: pd.DataFrame) -> dict[str, Floats]:
    """What the net total gives alone, with as many women as men."""
    net = rows["net_migration"].to_numpy()
    inward, outward = rc.default_peaks(rc.WESTERN_STANDARD, net)
    defaults = rows.assign(
        family="western_standard",
        m=rc.DEFAULT_M,
        mu_immigration=inward,
        mu_emigration=outward,
        **dict.fromkeys(SHARES, 0.5),
    )
    one_schedule = rc.flow_shares(rc.WESTERN_STANDARD, rc.WESTERN_STANDARD.mu2, open_age=75)
    return {"naive": net[:, None, None] * one_schedule, "default": profiles(defaults)}
