import itertools

import pytest

from agewise.errors import AgewiseError
from agewise.sources.answers import Answers
from agewise.warehouse.loading.inspection import inspect


class Seen:
    """What inspection made of some files."""

    def __init__(self, found):
        self.found = found
        self.problems = "\n".join(
            text for each in found.reports for text in (*each.errors, *each.faults, *each.questions)
        )
        self.warnings = "\n".join(text for each in found.reports for text in each.warnings)

    def select(self, columns, where="true"):
        if self.problems:
            raise AgewiseError(self.problems)
        query = f"select {columns} from raw.tidy_tables where {where} order by all"
        return self.found.connection.execute(query).fetchall()

    @property
    def rows(self):
        return self.select("measure, location_name, sex, year, age, age_span, value")


@pytest.fixture
def look(tmp_path):
    """Inspect paths, or texts by file name, or one text. The folder is `mine`."""
    numbers = itertools.count()

    def look_at(given, **answers):
        if isinstance(given, str | bytes):
            given = {"table.csv": given}
        if isinstance(given, dict):
            folder = tmp_path / str(next(numbers)) / "mine"
            folder.mkdir(parents=True)
            for name, text in given.items():
                (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
            given = folder if len(given) > 1 else next(folder.iterdir())
        return Seen(inspect([given], tmp_path, Answers(**answers)))

    return look_at
