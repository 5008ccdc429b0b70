{# The columns sex, age and `name`, from a list of women's values by age followed by men's. #}
{% macro by_sex_and_age(list, name) -%}
['female', 'male'][1 + unnest(range(len({{ list }}))) // (len({{ list }}) // 2)] as sex,
    (unnest(range(len({{ list }}))) % (len({{ list }}) // 2))::integer as age,
    unnest({{ list }})::double as {{ name }}
{%- endmacro %}
