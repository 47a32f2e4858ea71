"""Drains in two dimensions: where their walls stand, and what matches radial flow."""
