{{ forecast_quantiles('stock') }}
