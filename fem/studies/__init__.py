"""Studies that solve a model many times."""
