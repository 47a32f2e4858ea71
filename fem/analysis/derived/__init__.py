"""Values that follow from a model and its initial state, as `check` and the report show them."""

from fem.analysis.derived.creep import creep_table, creep_warnings
from fem.analysis.derived.drains import drain_tables
from fem.analysis.derived.soil import soil_tables
from fem.analysis.derived.table import Table
from fem.analysis.solution import Solution

__all__ = ["Table", "creep_warnings", "derived_tables"]


def derived_tables(solution: Solution) -> list[Table]:
    """The tables that have something to say of this model. No stage need be solved."""
    tables = [*soil_tables(solution), *drain_tables(solution), creep_table(solution)]
    return [table for table in tables if table.rows]
