import pytest

from agewise.world import generate_world, write_release


@pytest.fixture(scope="session")
def un_files(tmp_path_factory):
    """A tiny release as plain CSV, by a word from each file's name."""
    world = generate_world(countries=3, first_year=2020, last_estimate=2023, last_year=2025)
    files = write_release(world, tmp_path_factory.mktemp("un"), compression=None)
    words = ("Population1January", "Deaths", "Female", "Fertility", "Indicators")
    return {word: next(path for path in sorted(files) if word in path.name) for word in words}
