{# From the last estimate to the first projected year, flows change no faster than their total. #}
{% test migration_is_continuous(model, locations, cautions) %}
with years as (
    select dataset, location_id, year, abs(sum(net_migration)) as net,
        sum(abs(net_migration)) as churn, sum(immigration + emigration) as flows
    from {{ model }}
    inner join (select dataset, location_id, last_observed_year from {{ locations }})
        using (dataset, location_id)
    where year - last_observed_year in (0, 1)
    group by all
)

select dataset, location_id, larger.year, larger.churn, smaller.churn as other_churn,
    larger.flows, smaller.flows as other_flows
from years as larger
inner join years as smaller using (dataset, location_id)
where larger.net < 1.5 * smaller.net
    and (larger.churn > 3 * smaller.churn or larger.flows > 3 * smaller.flows)
    and not exists (
        from {{ cautions }} as known
        where (known.dataset, known.location_id) = (larger.dataset, larger.location_id)
            and known.mart = 'migration_by_age'
            and known.last_year >= least(larger.year, smaller.year)
    )
{% endtest %}

{# Women's net migration misses the residual's by no more than the total does, give or take. #}
{% test sexes_follow_residuals(model, residuals, cautions) %}
with modelled as (
    select dataset, location_id, fit_start_year as start_year, residual_method,
        sum(net_migration) as net, sum(population) as person_years,
        sum(immigration * female_share_immigration - emigration * female_share_emigration) as women
    from {{ model }}
    where is_best and parameter_source = 'optimised' and female_share_source <> 'setting'
    group by all
),

compared as (
    select modelled.*,
        sum(if(residual_method = 'survival_ratio', survival_ratio, vital_statistics)) as residual,
        sum(if(residual_method = 'survival_ratio', survival_ratio, vital_statistics))
            filter (where sex = 'female') as residual_women
    from modelled
    inner join {{ residuals }} using (dataset, location_id, start_year)
    where age < 65
    group by all
)

select * from compared
where abs(women - residual_women) > abs(net - residual) + 0.1 * abs(net) + 0.002 * person_years
    and (dataset, location_id) not in (
        select (dataset, location_id) from {{ cautions }} where reason = 'mass_movement'
    )
{% endtest %}
