{{ config(post_hook='{{ create_decompose_function() }}') }}

{{ linked_years(scoped(ref('ageing_components')), 'dataset, location_id, location_name, iso3') }}
order by dataset, location_id, year
