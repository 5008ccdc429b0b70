"""The world's own life table, kept apart from the one it is used to test."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

RADIX = 100_000

# Andreev and Kingkade 2015: the two breaks in m0, then intercept and slope of a0 on each piece.
_INFANT_RULES = {
    "female": ((0.01724, 0.06891), (0.14903, 0.04667, 0.31411), (-2.05527, 3.88089, 0.0)),
    "male": ((0.02300, 0.08307), (0.14929, 0.02832, 0.29915), (-1.99545, 3.26021, 0.0)),
}


def _infant_ax(m0: Floats, sex: str) -> Floats:
    if sex == "both":
        return (_infant_ax(m0, "female") + _infant_ax(m0, "male")) / 2
    breaks, intercepts, slopes = _INFANT_RULES[sex]
    piece = np.searchsorted(breaks, m0, side="right")
    return np.take(intercepts, piece) + np.take(slopes, piece) * m0


def life_table(mx: Floats, sex: str) -> dict[str, Floats]:
    """The UN's ten columns, with a constant hazard within each age after infancy."""
    ax = 1 / mx - 1 / np.expm1(mx)
    ax[..., 0] = _infant_ax(mx[..., 0], sex)
    ax[..., -1] = 1 / mx[..., -1]
    qx = mx / (1 + (1 - ax) * mx)
    qx[..., -1] = 1
    lx = np.full_like(mx, RADIX)
    lx[..., 1:] *= np.cumprod(1 - qx[..., :-1], axis=-1)
    dx = lx * qx
    lived = dx / mx
    to_live = np.cumsum(lived[..., ::-1], axis=-1)[..., ::-1]
    survival = np.concatenate(
        [
            lived[..., :1] / RADIX,
            lived[..., 1:-1] / lived[..., :-2],
            to_live[..., -1:] / to_live[..., -2:-1],
        ],
        axis=-1,
    )
    return {
        "mx": mx,
        "qx": qx,
        "px": 1 - qx,
        "lx": lx,
        "dx": dx,
        "Lx": lived,
        "Sx": survival,
        "Tx": to_live,
        "ex": to_live / lx,
        "ax": ax,
    }


def lexis_risks(mx: Floats) -> tuple[Floats, Floats]:
    """Risks of dying at each age within a calendar year, from rates by sex and age.

    The first is for those who reach the age during the year (the lower Lexis triangle), the
    second for those who have it on 1 January (the upper).
    """
    lower, upper = np.empty_like(mx), np.empty_like(mx)
    for position, sex in enumerate(("female", "male")):
        table = life_table(mx[..., position, :], sex)
        lower[..., position, :] = 1 - table["Lx"] / table["lx"]
        upper[..., position, :-1] = 1 - table["lx"][..., 1:] / table["Lx"][..., :-1]
    upper[..., -1] = -np.expm1(-mx[..., -1])
    lower[..., -1] = 1 - upper[..., -1] / mx[..., -1]
    return lower, upper
