{#
    Cautions that hold wherever a prospective threshold or a small count is published. `rows` has
    the place's key, year and poat, or population. A threshold is null where all adults are old.
#}
{% macro catastrophe_caution(marts, rows) -%}
{{ caution(
    marts,
    'catastrophic_mortality',
    "'Death rates of a war, famine or epidemic put the threshold of old age at '
    || coalesce(round(min(poat))::integer::varchar, 'no adult age')
    || '. Most adults then count as old, and prospective measures show the crisis, not ageing.'",
    rows,
    'coalesce(poat, 0) + ' ~ setting('ageing.remaining_years', 'double') ~ ' < 62'
) }}
{%- endmacro %}

{% macro small_population_caution(marts, rows) -%}
{{ caution(
    marts,
    'small_population',
    "'With as few as ' || round(min(population))::bigint
    || ' people, a handful of births, deaths or moves can decide a figure.'",
    rows,
    'population < 5000'
) }}
{%- endmacro %}
