"""Sweeps and design searches."""
