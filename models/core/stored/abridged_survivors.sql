with periods as (
    select
        tables.* exclude (value),
        tables.value as mx,
        releases.is_annual_release
    from {{ ref('int_release_tables') }} as tables
    inner join {{ ref('int_releases') }} as releases using (dataset)
    where measure = 'mx' and variant = 'medium' and step = 5
    qualify layout = min(layout) over (partition by dataset, location_id)
),

neighbours as (
    select
        *,
        first_value(mx) over ages as m0,
        -- The open group's rate is not that of five ages, so the group before borrows a slope.
        case
            when lead(age_span) over ages is null then mx / nullif(lag(mx, 2) over ages, 0)
            else lead(mx) over ages / nullif(lag(mx) over ages, 0)
        end as rise
    from periods
    window ages as (partition by dataset, location_id, start_year, sex order by age)
),

-- The UN's conventions. Infants and children: Coale and Demeny (Preston, Heuveline and Guillot
-- 2001, table 3.3), but Andreev and Kingkade for infants since WPP 2022. Adults: Greville.
rates as (
    select
        *,
        least(1 / mx, case
            when age_span is null then 1 / mx
            when age = 0 and is_annual_release then {{ infant_ax('sex', 'm0') }}
            when age = 0
                then {{ by_sex(
                    'sex',
                    'if(m0 < 0.107, 0.053 + 2.800 * m0, 0.350)',
                    'if(m0 < 0.107, 0.045 + 2.684 * m0, 0.330)'
                ) }}
            when age = 1
                then {{ by_sex(
                    'sex',
                    'if(m0 < 0.107, 1.522 - 1.518 * m0, 1.361)',
                    'if(m0 < 0.107, 1.651 - 2.816 * m0, 1.352)'
                ) }}
            when age < 15 then 2.5
            else least(greatest(
                2.5 - 25 / 12 * (mx - 0.1 * ln(greatest(coalesce(rise, 1), 1e-12))), 0.97
            ), 4.03)
        end) as ax
    from neighbours
),

computed as (
    {{ life_table('rates', 'dataset, location_id, start_year, sex') }}
)

select
    dataset,
    location_id,
    start_year,
    end_year,
    sex,
    age,
    age_span,
    mx,
    ax,
    lx,
    ex
from computed
semi join {{ ref('locations') }} using (dataset, location_id)
order by dataset, location_id, start_year, sex, age
