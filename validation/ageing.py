"""Life tables against the UN's, and prospective ageing against Dörflinger (2025)."""

from pathlib import Path
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection

EFFECTS = ["total", "cohort_turnover", "deaths", "life_expectancy", "migration"]


def life_expectancy(warehouse: DuckDBPyConnection) -> pd.DataFrame:
    """Absolute differences from the UN's e0, for every country, sex and five-year period."""
    return warehouse.execute("""
        with published as (
            select dataset, location_id, sex, start_year, end_year, is_mid_year, value
            from marts.source_series
            where measure = 'e0' and variant = 'medium' and end_year = start_year + 5
                and sex <> 'both' and iso3 is not null and not is_regrouped
        ),
        annual as (
            select dataset, location_id, sex, start_year,
                sum(ex * if(is_mid_year and year in (start_year, end_year), 0.1, 0.2)) as ex
            from published join marts.life_tables using (dataset, location_id, sex)
            where age = 0 and year between start_year and end_year - (not is_mid_year)::integer
            group by all having count(*) = 5 + bool_or(is_mid_year)::integer
        )
        select dataset, count(*) as tables,
            median(abs(abridged.ex - value)) as abridged_median,
            quantile_cont(abs(abridged.ex - value), 0.99) as abridged_99th_percentile,
            median(abs(annual.ex - value)) as graduated_median,
            quantile_cont(abs(annual.ex - value), 0.99) as graduated_99th_percentile
        from published
        join marts.abridged_life_tables as abridged using (dataset, location_id, sex, start_year)
        left join annual using (dataset, location_id, sex, start_year)
        where age = 0 group by dataset order by dataset
    """).df()


def _agreement(paper: pd.DataFrame, ours: pd.DataFrame) -> pd.DataFrame:
    paper = paper.loc[ours.index.intersection(paper.index), ours.columns]
    ours = ours.loc[paper.index]
    return pd.DataFrame(
        {
            "countries": len(paper),
            "median_difference": (ours - paper).abs().median(),
            "correlation": ours.corrwith(paper),
        }
    ).rename_axis("figure")


def asia(warehouse: DuckDBPyConnection, shared: Path, dataset: str) -> pd.DataFrame:
    """A release against the paper's 51 countries."""
    levels = pd.read_csv(shared / "reference" / "doerflinger_levels.csv", index_col="iso3")
    effects = pd.read_csv(shared / "reference" / "doerflinger_decomposition.csv", index_col="iso3")

    def ours(columns: str, rows: str) -> pd.DataFrame:
        query = f"select iso3, {columns} from {rows} and dataset = '{dataset}' and iso3 is not null"
        return warehouse.execute(query).df().set_index("iso3")

    def with_sum(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.assign(turnover_and_migration=frame.cohort_turnover + frame.migration)

    parts = [
        _agreement(
            levels,
            ours(
                f"poat as threshold_{year}, poadr as poadr_{year}",
                f"marts.ageing_indicators where year = {year}",
            ),
        )
        for year in (1990, 2020)
    ]
    for end in (2020, 2000):
        rows = "marts.ageing_decomposition where method = 'endpoint' and start_year = 1990"
        found = with_sum(ours(", ".join(EFFECTS), f"{rows} and end_year = {end}"))
        paper = with_sum(effects[effects.end_year == end])
        parts.append(_agreement(paper, found).add_suffix(f"_1990_{end}", axis=0))
    return pd.concat(parts)


def with_whole_cohort_turnover(warehouse: DuckDBPyConnection, shared: Path) -> pd.DataFrame:
    """Turnover and migration, 1990-2020, if the whole cohort below the threshold turns old."""
    effects = pd.read_csv(shared / "reference" / "doerflinger_decomposition.csv", index_col="iso3")
    ours = warehouse.execute("""
        with moved as (
            select dataset, location_id, sum(whole - cohort_turnover) as people
            from marts.ageing_components
            join (
                select dataset, location_id, year, sum(counts.population) as whole
                from marts.ageing_indicators
                join marts.population as counts using (dataset, location_id, year)
                where age = floor(poat) - 1 group by all
            ) using (dataset, location_id, year)
            where age_group = 'old_age' and year between 1990 and 2019 group by all
        ),
        weights as (
            select dataset, location_id,
                50 * sum(1 / working_age_population)
                + 50 * sum(old_age_population) / product(working_age_population) as weight
            from marts.ageing_indicators where year in (1990, 2020) group by all
        )
        select iso3, cohort_turnover + weight * people as cohort_turnover,
            migration - weight * people as migration
        from marts.ageing_decomposition
        join moved using (dataset, location_id) join weights using (dataset, location_id)
        where dataset = 'wpp2022' and iso3 is not null and method = 'endpoint'
            and start_year = 1990 and end_year = 2020
    """).df()
    return _agreement(effects[effects.end_year == 2020], ours.set_index("iso3"))


def annual_figures(warehouse: DuckDBPyConnection) -> pd.DataFrame:
    """Each country's e0 and residual migration against the UN's, year by year."""
    return warehouse.execute("""
        with e0 as (
            select dataset, median(abs(ex - value)) as e0_median, max(abs(ex - value)) as e0_largest
            from marts.source_series
            join (select * rename (year as start_year) from marts.life_tables where age = 0)
                using (dataset, location_id, iso3, sex, start_year)
            where measure = 'e0' and variant = 'medium' and end_year = start_year + 1
            group by all
        ),
        migration as (
            select dataset, count(distinct iso3) as countries, median(gap) as migration_median,
                quantile_cont(gap, 0.99) as migration_99th_percentile
            from (
                select *, 1000 * abs(residual_migration - net_migration) / population as gap
                from marts.annual_totals where iso3 is not null and residual_migration is not null
            ) group by all
        )
        from migration join e0 using (dataset) order by dataset
    """).df()


def japan(warehouse: DuckDBPyConnection, shared: Path) -> pd.DataFrame:
    levels = pd.read_csv(shared / "reference" / "doerflinger_levels.csv", index_col="iso3")
    effects = pd.read_csv(shared / "reference" / "doerflinger_decomposition.csv", index_col="iso3")
    paper = {**levels.loc["JPN"], **effects[effects.end_year == 2020].loc["JPN"]}
    ours = warehouse.execute(f"""
        select dataset, opening.poat as threshold_1990, closing.poat as threshold_2020,
            opening.poadr as poadr_1990, closing.poadr as poadr_2020, {", ".join(EFFECTS)}
        from marts.ageing_decomposition
        join (from marts.ageing_indicators where year = 1990) as opening using (dataset, iso3)
        join (from marts.ageing_indicators where year = 2020) as closing using (dataset, iso3)
        where iso3 = 'JPN' and method = 'endpoint' and start_year = 1990 and end_year = 2020
        order by dataset
    """).df()
    columns = ours.set_index("dataset").T.rename_axis("figure")
    return columns.assign(paper=[float(paper[name]) for name in columns.index])


def residual_migration(warehouse: DuckDBPyConnection) -> tuple[float, float]:
    """Median and 99th percentile of the gap to the UN's total, per 1,000 people a year."""
    return warehouse.execute("""
        select median(gap), quantile_cont(gap, 0.99) from (
            select 1000 * abs(sum(residual_migration - net_migration)) / sum(population) as gap
            from marts.annual_totals
            where dataset = 'wpp2019' and iso3 is not null and residual_migration is not null
            group by location_id, year // 5
        )
    """).fetchall()[0]


def figures(warehouse: DuckDBPyConnection, shared: Path) -> dict[str, Any]:
    return {
        "life_expectancy": readable(life_expectancy(warehouse)),
        "asia": readable(asia(warehouse, shared, "wpp2019").reset_index()),
        "japan": japan(warehouse, shared).reset_index(),
        "residual": residual_migration(warehouse),
    }


def readable(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.rename(columns=lambda name: name.replace("_", " "))
