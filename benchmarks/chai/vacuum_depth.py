"""Chai, laboratory cell: the best depth of drains under vacuum.

Tables 3 and 4: 0.78 m of Cam-clay with ck = 0.4 e0 on a drained base, under 40 kPa of load and 40
of vacuum. In the tests, drains of 0.58 and 0.68 m ended with more settlement than those of 0.48 and
0.73 m; the amounts are not at hand. **Assumed:** normally consolidated under 5 kPa, 13.7 kN/m3,
loaded in 0.01 day, small strain. Eq. 8 rests on `equivalent-kv`, which should give the same order.
The length in eq. 9 is [not printed](misprints.md), so eq. 8's depth is reported only.
"""

from benchmarks.chai import laboratory as lab
from benchmarks.harness import Outcome, Row
from fem import analytical as an

METHODS = ("equivalent-kv", "smeared")


def run() -> Outcome:
    best = an.chai_vacuum_depth(lab.HEIGHT, lab.DRAIN, kv=lab.PERMEABILITY, kh=lab.PERMEABILITY)
    rows = [Row("Best depth by eq. 8 (m)", 0.575, "published", float(best))]
    for method in METHODS:
        rows += [
            Row(f"`{method}`, {depth} m: day 15 (mm)", None, None, settlement)
            for depth, settlement in lab.finals(method).items()
        ]
        label, lead = f"`{method}`: lead of the middle depths (mm)", lab.lead_of_the_middle(method)
        bound = "at least" if method == "equivalent-kv" else None
        rows.append(Row(label, 0 if bound else None, bound and "measured", lead, bound=bound))

    def draw(figure):
        left, right = figure.subplots(1, 2)
        for depth in lab.DEPTHS:
            left.plot(*lab.settlement("equivalent-kv", depth), label=f"{depth} m")
        left.set(title="equivalent-kv", xlabel="Time (days)", ylabel="Computed settlement (mm)")
        left.invert_yaxis()
        left.legend()
        right.axvline(best, color="k", ls=":", label="Eq. 8")
        lab.draw_finals(right, METHODS)

    return Outcome(rows, draw)
