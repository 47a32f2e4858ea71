"""Checks of wickfem against theory, papers and measurements. Run `python -m benchmarks`."""
