"""From a model to its solution: initial state, stages and what is recorded."""
