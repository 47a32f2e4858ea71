"""Back-analysis: known parameters from synthetic readings, and a real plate on peat."""
