"""Values that follow from the input."""

from fem.analysis.derived import derived_tables
from fem.analysis.solution import Solution
from fem.output.report.page import Section


def section(solution: Solution) -> Section:
    return Section("Derived values", 110, derived_tables(solution))
