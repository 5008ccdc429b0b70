{{ config(materialized='step_view') }}

select * from {{ scoped(ref('stg_hmd__series')) }}
where measure <> 'births'
union all by name
select * from {{ ref('int_hmd_single_ages') }}
where sex <> 'both'
union all by name
select * exclude (reason, text, message, first_year, last_year)
from {{ ref('int_table_series') }}
where measure <> 'fertility_rate'
