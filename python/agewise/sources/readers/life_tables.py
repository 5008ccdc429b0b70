"""The columns of a life table, which the UN and the HMD name alike."""

from agewise.errors import AgewiseError
from agewise.sources.parsing.cells import Field
from agewise.sources.parsing.text import Header
from agewise.sources.raw import Loader, Range

LIFE_TABLE_TYPES = dict.fromkeys(("mx", "qx", "ax", "lx", "dx", "person_years", "ex"), "double")
LIFE_TABLE_RANGES = (
    Range("death rate", "mx", 0, 50),
    Range("probability of dying", "qx", 0, 1),
    Range("survivors", "lx", 0, 100_000),
    Range("life expectancy", "ex", 0, 130),
    Range("usual life expectancy at birth", "ex", 20, 105, "age = 0", warns=True),
)


def life_table_fields(header: Header, optional: bool = False) -> dict[str, Field]:
    if not header.has("lx", "lx#2"):
        raise AgewiseError(
            f"{header.file.label}, line {header.line}: the column lx or Lx is missing."
        )
    return {
        name: Field("lx#2" if name == "person_years" else name, optional=optional)
        for name in LIFE_TABLE_TYPES
    }


def settle_survivors(loader: Loader) -> None:
    """Tell `lx` from `Lx` by value, since their order and letter case may both have changed.

    Within a year of age, no more years are lived than there are survivors to live them.
    """
    swapped = "select sum(person_years) > sum(lx) from (from parsed where age < 80 limit 1000)"
    if loader.connection.execute(swapped).fetchall()[0][0]:
        loader.connection.execute(
            "create or replace temp table typed as "
            "select * replace (person_years as lx, lx as person_years) from typed"
        )
