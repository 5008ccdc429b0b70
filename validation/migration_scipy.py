"""The search for migration schedules against SciPy, on the warehouse's real cases."""

import numpy as np
from duckdb import DuckDBPyConnection

from agewise.demography import rogers_castro as rc
from agewise.demography.arrays import Floats
from agewise.migration import fit as migration_fit
from benchmarks.migration import scipy_error


def excess_over_scipy(warehouse: DuckDBPyConnection, count: int) -> Floats:
    """Per cent by which the plain least-squares fit of random real cases lies above SciPy's."""
    cases = warehouse.sql(f"""
        with five_year as (
            select dataset, location_id, start_year as year, indicator, 1000 * sum(value) as value
            from raw.wpp_tables
            where indicator = 'net_migration' or (indicator = 'population' and age is not null)
            group by all
        ),
        chosen as (
            from marts.migration_schedules
            where year = fit_start_year and dataset in ('wpp2019', 'hmd', 'sweden')
            order by md5(concat(dataset, location_id, year, family)) limit {count}
        )
        select
            family, female_share_immigration, female_share_emigration,
            fit_end_year - year as years,
            if(years = 1, net_migration, (
                select value from five_year as f where indicator = 'net_migration'
                and (f.dataset, f.location_id, f.year) = (c.dataset, c.location_id, c.year)
            )),
            if(years = 1, population, (
                select 5 * avg(value) from five_year as f where indicator = 'population'
                and (f.dataset, f.location_id) = (c.dataset, c.location_id)
                and f.year in (c.year, c.fit_end_year)
            )),
            (
                select list(coalesce(vital_statistics, survival_ratio) order by sex, age)
                from marts.migration_residuals as r where age <= {rc.LAST_AGE}
                and r.dataset = c.dataset and r.location_id = c.location_id and start_year = c.year
            )
        from chosen as c
    """).fetchall()
    excess = []
    for family, inward, outward, years, net, person_years, residual in cases:
        target, weights = np.reshape(residual, (2, -1)), migration_fit.cohort_weights(years, years)
        schedules, shares = rc.FAMILIES[family], (inward, outward)
        ours = migration_fit.fit(
            target[None],
            np.array([net]),
            np.array([person_years]),
            schedules,
            female_shares=shares,
            weights=weights,
        )
        peer = scipy_error(target, net, person_years, schedules, shares, weights)
        excess.append(100 * (ours.error[0] / peer - 1))
    return np.array(excess)
