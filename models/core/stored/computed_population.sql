select * replace ({{ stored_count('population') }} as population)
from {{ scoped(ref('int_population')) }}
