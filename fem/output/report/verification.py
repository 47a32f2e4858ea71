"""The report's section on numerical error, for a run that was verified."""

from fem.output.report.page import Block, Notice, Section
from fem.output.verification import Verification, describe_repeat, error_tables

_LIMITS = (
    "Two runs give an estimate, not a bound: both may miss the same detail, and a collapse "
    "converges slowly. The differences say nothing of the soil's parameters, the soil models, the "
    "drain method, the extent of the ground or the assumption of small strain."
)


def verification_section(verification: Verification) -> Section:
    blocks: list[Block] = [describe_repeat(verification)]
    if verification["warnings"]:
        blocks.append(Notice("To check", verification["warnings"]))
    return Section("Numerical error", 15, [*blocks, *error_tables(verification), _LIMITS])
