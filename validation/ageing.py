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
            from raw.wpp_tables join marts.locations using (dataset, location_id)
            where indicator = 'e0' and variant = 'medium' and end_year = start_year + 5
                and sex <> 'both' and is_country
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


def asia(warehouse: DuckDBPyConnection, shared: Path) -> pd.DataFrame:
    """Graduated WPP 2019 against the paper's 51 countries."""
    levels = pd.read_csv(shared / "reference" / "doerflinger_levels.csv", index_col="iso3")
    effects = pd.read_csv(shared / "reference" / "doerflinger_decomposition.csv", index_col="iso3")

    def query(sql: str) -> pd.DataFrame:
        return warehouse.execute(sql).df().set_index("iso3")

    def indicators(dataset: str, columns: str, year: int) -> pd.DataFrame:
        rows = f"marts.ageing_indicators where dataset = '{dataset}' and year = {year}"
        return _agreement(levels, query(f"select iso3, {columns} from {rows} and iso3 is not null"))

    parts = [
        indicators("wpp2019", f"poat as threshold_{year}, poadr as poadr_{year}", year)
        for year in (1990, 2020)
    ]
    for end in (2020, 2000):
        ours = query(f"""
            select iso3, {", ".join(EFFECTS)} from marts.ageing_decomposition
            where dataset = 'wpp2019' and method = 'endpoint' and iso3 is not null
                and start_year = 1990 and end_year = {end}
        """)
        parts.append(
            _agreement(effects[effects.end_year == end], ours).add_suffix(f"_1990_{end}", axis=0)
        )
    parts += [
        indicators("wpp2022", f"poat as threshold_{year}", year).add_suffix("_wpp2022", axis=0)
        for year in (1990, 2020)
    ]
    return pd.concat(parts)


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
    standardised = warehouse.execute("""
        select iso3, share_due_to_age_structure from marts.standardised_deaths
        where dataset = 'wpp2019' and year = 1990 and iso3 in ('JPN', 'QAT', 'KWT')
    """).fetchall()

    def readable(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.rename(columns=lambda name: name.replace("_", " "))

    return {
        "life_expectancy": readable(life_expectancy(warehouse)),
        "asia": readable(asia(warehouse, shared).reset_index()),
        "japan": japan(warehouse, shared).reset_index(),
        "residual": residual_migration(warehouse),
        "standardised": dict(standardised),
    }
