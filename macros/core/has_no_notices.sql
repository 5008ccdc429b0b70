{# One message for each dataset and reason: the first place's, and how many more there are. #}
{% test has_no_notices(model) %}
select min(message) || case
    when count(distinct location_id) > 1
        then ' Likewise in ' || (count(distinct location_id) - 1) || ' more of its places.'
    else ''
end as message
from {{ model }}
where reason is not null
group by dataset, reason, split_part(text, ' ', 1)
{% endtest %}
