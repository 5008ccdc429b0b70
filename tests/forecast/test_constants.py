"""The tuned constants see nothing that came after the year that they are chosen for."""

import pytest

from agewise.forecast.constants import constants_at
from validation import forecast_constants


def test_an_origin_takes_the_last_constants_chosen_before_it():
    assert constants_at(2008) is constants_at(2004)
    assert constants_at(2009) is not constants_at(2008)
    assert constants_at(1950) is constants_at(forecast_constants.FIRST_YEAR)


@pytest.mark.parametrize(("period", "is_seen"), [(6, False), (5, True)])
def test_the_choice_for_a_year_ignores_later_outcomes(invent, monkeypatch, period, is_seen):
    monkeypatch.setattr(forecast_constants, "FIRST_ORIGIN", 2009)
    monkeypatch.setattr(forecast_constants, "ERRORS", {"level_error": (0, 0.3, 1)})
    monkeypatch.setattr(forecast_constants, "RECENCY", {})

    def chosen(history):
        return dict(forecast_constants.choose_constants(history, 2019, [2014], 40))[2014]

    history, upset = invent(periods=7), invent(periods=7)
    upset.net_migration[:, period] = 0.3 * upset.population[:, period + 1].sum(axis=(1, 2))
    assert (chosen(upset) != chosen(history)) == is_seen
