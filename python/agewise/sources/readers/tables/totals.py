"""Totals that stand beside their parts: each is checked against them, reported and left out."""

from collections.abc import Callable
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from agewise.sources.parsing.statements import RATES

_YEAR = ("location_id", "measure", "year")
_ROUNDED_TO = (1000, 100, 10, 5, 3)


def same(columns: tuple[str, ...], one: str, other: str) -> str:
    return " and ".join(f"{one}.{name} is not distinct from {other}.{name}" for name in columns)


@dataclass
class Totals:
    """Works on the rows of table `name` that meet `where`. `places` has their names."""

    connection: DuckDBPyConnection
    name: str
    where: str
    places: str
    warn: Callable[[str], None]

    @property
    def rows(self) -> str:
        return f"(select rowid as id, * from {self.name} where {self.where})"

    def leave_out(self, what: str, is_total: str, is_part: str, across: tuple[str, ...]) -> None:
        """Where a place, measure and year has parts, drop its totals. `across` stay the same."""
        run = self.connection.execute
        if not run(f"select 1 from {self.rows} where {is_total} limit 1").fetchall():
            return
        year = tuple(name for name in _YEAR if name in across)
        run(f"""
            create or replace temp table beside as
            select {", ".join(year)},
                count(value) filter ({is_part}) > 0 or count(value) filter ({is_total}) = 0
                    as has_parts
            from {self.rows} group by all having bool_or({is_total}) and bool_or({is_part});
            -- Parts that are all missing say less than their total.
            delete from {self.name} where rowid in (
                select id from {self.rows} join beside using ({", ".join(year)})
                where {is_part} and not has_parts
            )
        """)
        self.drop(
            what,
            f"""with parts as (
                select {", ".join(across)}, sum(value) as parts, count(*) as terms,
                    count(value) = count(*) as is_whole
                from {self.rows} where {is_part} group by all
            )
            select totals.*, parts, terms, is_whole
            from (from {self.rows} where {is_total}) as totals
            semi join (from beside where has_parts) using ({", ".join(year)})
            left join parts on {same(across, "totals", "parts")}""",
        )

    def tolerance(self) -> str:
        """SQL for how far a sum of `terms` rounded numbers may be from their rounded total."""
        tests = ", ".join(f"bool_and(value % {base} = 0)" for base in _ROUNDED_TO)
        found = self.connection.execute(
            f"select {tests} from {self.rows} where measure not in {RATES}"
        ).fetchall()[0]
        base = next((base for base, is_so in zip(_ROUNDED_TO, found, strict=True) if is_so), 0.4)
        return f"(1.5 * {base} * sqrt(terms + 1) + 0.0002 * abs(value))"

    def drop(self, what: str, totals: str) -> None:
        """`totals` gives the rows, each with its `parts`, their `terms` and if that `is_whole`."""
        run = self.connection.execute
        run(f"""
            create or replace temp table checked as
            select *, is_whole and measure not in {RATES} and value is not null as is_checked,
                is_checked and abs(value - parts) > {self.tolerance()} as differs
            from ({totals});
            delete from {self.name} where rowid in (select id from checked)
        """)
        count, checked, differing = run(
            "select count(value), count_if(is_checked), count_if(differs) from checked"
        ).fetchall()[0]
        if not count:
            return
        message = f"{count:,} rows for {what} are left out"
        if not differing:
            self.warn(
                message + (f". The {checked:,} that can be checked add up" if checked else "")
            )
            return
        place, measure, year, sex, age, value, parts = run(f"""
            select places.location_name, measure, year, sex, age, value, parts
            from checked join (select distinct location_id, location_name from {self.places})
                as places using (location_id)
            where differs order by abs(value - parts) desc, year, sex, age limit 1
        """).fetchall()[0]
        where = f"{place or 'the table'}, {measure}, {year}, {sex}" + (
            f", from age {age}" if age is not None else ""
        )
        self.warn(
            f"{message}. {differing:,} of them differ from the sum of their parts, most in "
            f"{where}: {value:,.0f} against {parts:,.0f}"
        )

    def leave_out_ages_and_sexes(self) -> None:
        is_total = "age is null and not is_age_unknown"
        self.leave_out("all ages", is_total, f"not ({is_total})", (*_YEAR, "sex"))
        across = (*_YEAR, "age", "age_span", "is_age_unknown", "lexis")
        self.leave_out("both sexes", "sex = 'both'", "sex <> 'both'", across)

    def leave_out_shapes(self) -> None:
        """Events may be given by age, by triangle and by year of birth, and count only once."""
        across = (*_YEAR, "sex", "age", "age_span")
        is_triangle = "coalesce(lexis in ('lower', 'upper'), false)"
        self.leave_out("both triangles", "lexis is not distinct from 'total'", is_triangle, across)
        self.connection.execute(
            f"update {self.name} set lexis = null where lexis = 'total' and {self.where}"
        )
        self.drop(
            "whole Lexis squares",
            f"""select totals.*, parts, terms, is_whole
            from (from {self.rows} where lexis is null) as totals join (
                select {", ".join(across)}, sum(value) as parts, count(*) as terms,
                    count(value) = count(*) as is_whole
                from {self.rows} where {is_triangle} group by all
            ) as parts on {same(across, "totals", "parts")}""",
        )
        year = f"over (partition by {', '.join(_YEAR)})"
        self.connection.execute(f"""
            delete from {self.name} where rowid in (
                select id from {self.rows} qualify lexis is distinct from 'cohort'
                    and count(value) filter (lexis = 'cohort') {year} > 0
                    and count(value) filter (lexis is distinct from 'cohort') {year} = 0
            )
        """)
        self.drop(
            "ages reached in the year",
            f"""select *, null::double as parts, 0 as terms, false as is_whole from {self.rows}
            qualify lexis = 'cohort' and count(value) filter (lexis is distinct from 'cohort')
                {year} > 0""",
        )
