"""The sections of a run's report. Every module here is found and called.

To add a section, add a module with `def section(solution: Solution) -> Section`. Give it no blocks
where it does not apply. The orders in use are the multiples of 10 from 10 to 130.
"""
