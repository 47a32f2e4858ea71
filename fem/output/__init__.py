"""The result folder: stored state, tables, field files and the report."""
