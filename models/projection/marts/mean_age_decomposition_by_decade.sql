with years as (
    select
        *,
        start_year // 10 as decade
    from {{ scoped(ref('mean_age_decomposition')) }}
)

select
    {{ place_columns() }},
    min(start_year) as start_year,
    max(end_year) as end_year,
    sum(total) as total,
    sum(births) as births,
    sum(mortality) as mortality,
    sum(migration) as migration,
    sum(unexplained) as unexplained,
    min(traced_share) as traced_share,
    if(bool_and(form = 'full_history'), 'full_history', 'preston_stokes') as form,
    bool_or(is_projection) as is_projection,
    bool_or(is_graduated) as is_graduated
from years
group by {{ place_columns() }}, decade
having count(*) = 10
order by dataset, location_id, decade
