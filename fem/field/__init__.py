"""Site readings: their files, comparison, observational forecasts and back-analysis."""
