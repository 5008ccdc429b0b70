{#
    A source's life table against our conventions applied to its death rates. The years lived at
    each age and the survivors to age 60 can both be had without sorting the table.
#}
{% test agrees_with_own_life_table(model, tolerance) %}
with ours as (
    select *, {{ single_age_ax() }} as our_ax,
        {{ probability_of_dying('our_ax', '1') }} as our_qx
    from {{ model }}
)

select dataset, location_id, year, sex,
    max(ex) filter (where age = 0) as source_e0,
    sum(if(age_span is null, lx / nullif(mx, 0), lx * (1 - (1 - our_ax) * our_qx))) / 1e5 as our_e0,
    max(lx) filter (where age = 60) as source_l60,
    1e5 * product(1 - our_qx) filter (where age < 60) as our_l60
from ours
group by dataset, location_id, year, sex
having abs(source_e0 - our_e0) > {{ tolerance }} or abs(source_l60 - our_l60) > 2000 * {{ tolerance }}
{% endtest %}
