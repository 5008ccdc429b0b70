"""A world of many places is no more populous than one of few."""

import pytest

from agewise.world import generate_world


def test_ten_times_the_places_are_each_a_tenth_the_size():
    def first_places(countries):
        _, history = next(generate_world(countries, 2020, 2023, 2025).blocks())
        return history.population.sum()

    assert first_places(2370) == pytest.approx(first_places(237) / 10)
