{# The scores that both backtest marts have. #}
{% macro backtest_scores() -%}
forecasts, mae, lmae, mase, coverage_95, half_width, interval_score, mae_person_years
{%- endmacro %}
