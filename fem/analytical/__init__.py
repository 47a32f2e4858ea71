"""Closed forms and series for consolidation."""
