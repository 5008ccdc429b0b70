"""The section `[ageing]`."""

from pydantic import Field

from agewise.section import Section


class Ageing(Section):
    remaining_years: float = Field(
        default=15.0,
        gt=0,
        le=40,
        description="Old age starts where this many years of life remain.",
    )
    life_table_year: dict[int, int] = Field(
        default={},
        description="Years whose threshold comes from another year's life table, such as "
        "`{ 2020 = 2019 }`. Other years use their own.",
    )
    standard_place: str = Field(
        default="ARE",
        description="ISO3 code or name of the place whose age structure standardises deaths. "
        "A dataset without it uses its youngest country.",
    )
    standard_year: int = Field(
        default=1990,
        description="The year of that age structure. A dataset without it uses its nearest year.",
    )
