{{ config(materialized='step_view') }}

select * from {{ ref('stg_un__life_tables') }}
where {{ in_scope() }}
union all
select * from {{ ref('stg_hmd__life_tables') }}
where {{ in_scope() }}
