"""The coupled engine against theory and other solvers."""
