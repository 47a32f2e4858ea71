"""Chai, laboratory cell with drain elements.

The same tests in radial flow, with the paper's drain of 10 mm and 1 m3/year. Settlement keeps
rising with depth, so drain elements give neither eq. 8's optimum nor the order of the tests.
"""

from benchmarks.chai import laboratory as lab
from benchmarks.harness import Outcome, Row

LONG = True


def run() -> Outcome:
    finals = lab.finals("interface")
    rows = [Row(f"{depth} m: day 15 (mm)", None, None, value) for depth, value in finals.items()]
    rows.append(
        Row("Lead of the middle depths (mm)", None, None, lab.lead_of_the_middle("interface"))
    )

    def draw(figure):
        figure.set_size_inches(5, 3)
        lab.draw_finals(figure.subplots(), ("equivalent-kv", "smeared", "interface"))

    note = f"The drains that settle most are those of {max(finals, key=finals.get)} m."
    return Outcome(rows, draw, [note])
