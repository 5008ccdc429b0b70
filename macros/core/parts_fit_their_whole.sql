{# The parts in a user's tables sum to their whole. The HMD's overlap, and need only be smaller. #}
{% test parts_fit_their_whole(model, locations) %}
with parts as (
    select dataset, parent_id as location_id, year,
        if(source = 'tidy', sum(population), max(population)) as in_parts, source
    from {{ model }}
    inner join {{ locations }} using (dataset, location_id)
    where parent_id is not null and not is_release
    group by dataset, parent_id, year, source
    having count(population) = count(*)
)

select dataset, location_name, min(year) as first_year,
    arg_min(population, year) as whole, arg_min(in_parts, year) as its_parts
from parts
inner join {{ model }} using (dataset, location_id, year)
where in_parts > 1.01 * population or (source = 'tidy' and in_parts < 0.99 * population)
group by all
{% endtest %}
