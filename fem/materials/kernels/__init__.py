"""Compiled stress-point integration. Importing any module here imports Numba."""
