"""Indraratna, Rujikiatkamjorn and Sathananthan (2005): nonlinear radial consolidation."""
