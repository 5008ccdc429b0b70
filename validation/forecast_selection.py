"""Try to beat the published model, using only origins up to 2005 and outcomes up to 2010."""

import numpy as np
import pandas as pd

from agewise.forecast import backtest
from agewise.forecast.backtest import HORIZONS
from agewise.forecast.history import History
from agewise.forecast.model import Model, Sampling, fit
from agewise.forecast.sampler import Variant

ORIGINS = range(1985, 2010, 5)
LAST_OUTCOME = 2010
PUBLISHED = "the paper's standardised model"
CANDIDATES = {
    PUBLISHED: Variant(),
    "Student t errors, 2 degrees of freedom": Variant(degrees_of_freedom=2),
    "Student t errors, 4 degrees of freedom": Variant(degrees_of_freedom=4),
    "one phi for all countries": Variant(shared_persistence=True),
    "one phi and t errors (4)": Variant(degrees_of_freedom=4, shared_persistence=True),
    "discount 0.8": Variant(discount=0.8),
    "memory 0.3": Variant(memory=0.3),
    "memory 0.5": Variant(memory=0.5),
    "memory 0.3 and discount 0.8": Variant(memory=0.3, discount=0.8),
}


def compare(history: History, first_year: int, trajectories: int = 200) -> pd.DataFrame:
    """Each candidate's scores, averaged over the four horizons."""
    known = history.until((LAST_OUTCOME - first_year) // 5)
    origins = list(backtest.origins(known, [(year - first_year) // 5 for year in ORIGINS]))
    means = {}
    for name, variant in CANDIDATES.items():
        cases = []
        for origin in origins:
            sampling = Sampling(chains=4, iterations=300, max_iterations=300)
            fits = {name: fit(origin.past, Model(True, variant), sampling)}
            steps = min(origin.later_rates.shape[1], HORIZONS)
            forecast = backtest.forecast_from(
                origin.past, fits, first_year + 5 * origin.time, steps
            )
            predicted = backtest.predict(forecast, trajectories)[0]
            cases.append((origin.later_rates, backtest.net_rates(predicted)))
        scores = [backtest.score(cases, k, naive=np.nan) for k in range(1, HORIZONS + 1)]
        means[name] = pd.DataFrame(scores).mean()
    return pd.DataFrame(means).T


def winner(scores: pd.DataFrame) -> str:
    """The lowest MAE among candidates whose intervals score no worse than the paper's model."""
    allowed = scores[scores.interval_score <= scores.interval_score[PUBLISHED]]
    return str(allowed.mae.idxmin())
