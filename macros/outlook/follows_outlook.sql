{#
    Rows of a mart whose figures differ from the outlook's for the same place and year.

    `columns` maps the mart's expressions to those of the outlook. `only` is a condition on the
    joined row, whose two sides are `mart` and `outlook`. Years before the outlook are not compared.
#}
{% test follows_outlook(model, outlook, columns, only='true', year='year', tolerance=1e-4) %}
select
    dataset,
    location_id,
    outlook.year,
    {% for ours, theirs in columns.items() %}
    {{ ours }} as found_{{ loop.index }},
    {{ theirs }} as expected_{{ loop.index }}{{ ',' if not loop.last }}
    {% endfor %}
from (select * from {{ model }}) as mart
inner join {{ outlook }} as outlook using (dataset, location_id)
where
    mart.{{ year }} = outlook.year
    and ({{ only }})
    and (
        {% for ours, theirs in columns.items() %}
        {{ 'or' if not loop.first }} ({{ ours }} is null) <> ({{ theirs }} is null)
        or abs({{ ours }} - {{ theirs }}) > {{ tolerance }} * greatest(1, abs({{ theirs }}))
        {% endfor %}
    )
{% endtest %}

{#
    Rows of the outlook that differ from the table which their basis names: the source's life
    expectancy and fertility, or our forecasts. After a source's projection has ended, ours carries
    on from the source's level, and is not compared.
#}
{% test outlook_is_its_basis(model, source_fertility, our_fertility, our_mortality) %}
with years as (
    select
        *,
        bool_or(fertility_basis = 'source') over place as had_source_fertility,
        bool_or(mortality_basis = 'source') over place as had_source_mortality
    from {{ model }}
    window place as (partition by dataset, location_id)
),

pairs as (
    select dataset, location_id, year, 'projection_fertility' as mart, years.tfr as found,
        other.tfr as expected
    from years
    inner join {{ source_fertility }} as other using (dataset, location_id, year)
    where
        if(level_source = 'forecast', fertility_basis = 'agewise' and not had_source_fertility,
            fertility_basis = 'source')
    union all
    select dataset, location_id, year, 'fertility_forecast', years.tfr, other.tfr
    from years
    inner join {{ our_fertility }} as other using (dataset, location_id, year)
    where fertility_basis = 'agewise' and not had_source_fertility
    union all
    select dataset, location_id, year, 'mortality_forecast',
        if(sex = 'female', e0_female, e0_male), e0
    from years
    inner join {{ our_mortality }} using (dataset, location_id, year)
    where mortality_basis = 'agewise' and not had_source_mortality
)

select * from pairs
where abs(found - expected) > 1e-4 * greatest(1, expected)
{% endtest %}
