"""Self-contained HTML pages.

`page` has the blocks that any page is made of, and `figures` the helpers that draw its plots. Each
module of `sections` is one section of a run's report.
"""

from fem.output.report.run_page import render_report
from fem.output.report.soil_page import soiltest_page

__all__ = ["render_report", "soiltest_page"]
