select * replace ({{ counted('population') }} as population)
from {{ scoped(ref('int_population')) }}
