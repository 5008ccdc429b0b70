"""Each raw table as rows of one shape, to show what was read. Counts are persons."""

COLUMNS = {
    "source_id": "bigint",
    "measure": "varchar",
    "location": "varchar",
    "sex": "varchar",
    "year": "integer",
    "age": "integer",
    "age_span": "integer",
    "value": "double",
    "year_fraction": "double",
    "lexis": "varchar",
    "parent_name": "varchar",
}
_BY_SEX = "unpivot include nulls (value for sex in (female, male))"
_LIFE_TABLE = """unpivot include nulls (value for measure in (
    mx as death_rate, qx as death_probability, ax, lx, dx, person_years, ex
))"""
_DATED = "if(measure = 'population', 0.5 * is_mid_year::int, null) as year_fraction"
_COUNTS = ("population", "births", "deaths", "net_migration")


def _named(table: str, places: str) -> str:
    return f"""(
        select *, coalesce(location_name, location_id::varchar) as location
        from raw.{table} left join (
            select source_id, location_id, location_name from raw.{places}
        ) using (source_id, location_id)
    )"""


def _un(table: str) -> str:
    return _named(f"un_{table}", "un_locations")


def _renamed(column: str) -> str:
    return f"""case {column} when 'mx' then 'death_rate' when 'table_mx' then 'death_rate'
        else {column} end"""


QUERIES = {
    "un_population": f"""select * replace (1000 * value as value), 'population' as measure,
        0.5 * is_mid_year::int as year_fraction from {_un("population")} {_BY_SEX}""",
    "un_deaths": f"""select * replace (1000 * value as value), 'deaths' as measure
        from {_un("deaths")} {_BY_SEX}""",
    "un_life_tables": f"from {_un('life_tables')} {_LIFE_TABLE}",
    "un_fertility": f"""select *, 'fertility_rate' as measure, 'female' as sex, asfr / 1000 as value
        from {_un("fertility")}""",
    "un_indicators": f"""select
            source_id, location, year,
            regexp_replace(name, '_(female|male|mid_year)$', '') as measure,
            coalesce(nullif(regexp_extract(name, '_(female|male)$', 1), ''), 'both') as sex,
            if(measure in {_COUNTS}, 1000, 1) * figure as value,
            case name when 'population' then 0 when 'population_mid_year' then 0.5 end
                as year_fraction
        from (
            unpivot {_un("indicators")}
            on columns(* exclude (dataset, source_id, location_id, location_name, location, year))
            into name name value figure
        )""",
    "un_grouped": f"""select
            * replace (
                {_renamed("measure")} as measure,
                value * if(measure in {_COUNTS}, 1000, 1)
                    / if(measure = 'fertility_rate', 1000, 1) as value
            ),
            start_year as year, {_DATED}
        from {_un("grouped")}""",
    "wpp_tables": f"""select
            * replace (if(indicator in {_COUNTS}, 1000, 1) * value as value), start_year as year,
            {_renamed("indicator")} || if(variant = 'medium', '', '_' || variant) as measure,
            {_DATED}
        from {_named("wpp_tables", "wpp_locations")}""",
    "hmd_tables": f"""select
            * replace (
                {_renamed("measure")} || if(is_before_change, '_before_change', '') as measure
            ),
            location_name as location, if(measure = 'population', 0, null) as year_fraction
        from raw.hmd_tables {_BY_SEX}""",
    "hmd_life_tables": f"""select *, location_name as location
        from raw.hmd_life_tables {_LIFE_TABLE}""",
    "hmd_grouped_tables": f"""select
            * replace (
                {_renamed("measure")} || if(is_before_change, '_before_change', '') as measure,
                year - year_span + 1 as year
            ),
            location_name as location, if(measure = 'population', 0, null) as year_fraction
        from raw.hmd_grouped_tables""",
    "tidy_tables": "select *, location_name as location from raw.tidy_tables",
    "observed_flows": """select *, direction as measure, location_name as location,
        migrants as value from raw.observed_flows""",
    "bilateral_flows": """select *, start_year as year, migrants as value,
            if(move_type = 'all', 'migrants', 'migrants_' || move_type) as measure,
            origin || ' to ' || destination as location
        from raw.bilateral_flows""",
    "flow_patterns": """select *, location_id::varchar as location, 'female' as sex
        from raw.flow_patterns
        unpivot (value for measure in (female_share_immigration, female_share_emigration))""",
    "labour_rates": "select *, place as location from raw.labour_rates",
}
# These only name places or years, or come from no file.
WITHOUT_ROWS = ("un_locations", "wpp_locations", "break_flags", "scenarios")


def common_rows(tables: list[str]) -> str:
    """A query for the rows of these raw tables."""
    empty = ", ".join(f'null::{kind} as "{name}"' for name, kind in COLUMNS.items())
    parts = [f"select {empty} where false", *(QUERIES[x] for x in tables if x not in WITHOUT_ROWS)]
    united = " union all by name ".join(f"({part})" for part in parts)
    return f"select {', '.join(COLUMNS)} from ({united})"
