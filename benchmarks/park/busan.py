"""Park, Busan: three design formulas as the drain grows longer.

The six drains and both parameter sets of Table 3, with ch and kh = 2.3 kv of Table 1. The measured
curves are not at hand. **Assumed:** a square grid of 1.5 m, qw = 100 m3/year, ds in cm and ks in
cm/s ([misprints](misprints.md)), kv equal to the first set's ks, a closed base, and radial flow
alone, as in the formulas. Errors are the largest over the curve, against the finite-element cell.
"""

from benchmarks.cells import M_PER_S, YEAR, Cell, degree_axes
from benchmarks.harness import Outcome, Row
from fem import analytical as an

LONG = True
SETS = {"Hansbo's set": (0.03324, 0.30), "Park's set": (0.06016, 0.4125)}  # dw and ds, m
# Length, ch in 1e-3 cm2/s, and each set's ks in 1e-8 cm/s.
SITES = {
    "D1": (20.7, 0.97, 7.74, 9.80),
    "A1": (37.72, 0.97, 7.25, 9.18),
    "C1": (42.55, 0.97, 7.16, 9.06),
    "B1": (44.21, 0.97, 7.12, 9.02),
    "E1": (46.4, 0.87, 2.34, 2.94),
    "F1": (50.3, 0.87, 2.30, 2.90),
}
FORMULAS = ("Hansbo", "Onoue", "Zeng-Xie")


def cell(site, parameters):
    length, ch, *smeared = SITES[site]
    ks = dict(zip(SETS, smeared, strict=True))[parameters] * 1e-10 * M_PER_S
    kh = 2.3 * smeared[0] * 1e-10 * M_PER_S
    layer = an.Layer(thickness=length, mv=kh / (9.81 * ch * 1e-7 * M_PER_S), kv=1e-6 * kh, kh=kh)
    drain = an.Drain(
        influence_diameter=float(an.influence_diameter(1.5, "square")),
        diameter=SETS[parameters][0],
        smear_diameter=SETS[parameters][1],
        smear_ratio=kh / ks,
        discharge_capacity=100 / YEAR,
    )
    return Cell((layer,), drain, (2000,))


def run() -> Outcome:
    cells = {(name, site): cell(site, name) for name in SETS for site in SITES}
    checks, errors = [], {}
    for (name, site), it in cells.items():
        time, degree = it.degree()
        checks.append(
            Row.worst("U, worst of the 12 cells", it.rigorous(time), "theory", degree, 0.005)
        )
        for formula, values in it.formulas(time).items():
            label = f"{formula}, {name}, {it.depth} m"
            errors[name, site, formula] = Row.worst(label, degree, "wickfem", values)
    rows = [max(checks, key=lambda row: (row.verdict == "MISS", abs(row.error)))]
    rows += [row for (_, site, _), row in errors.items() if site in ("D1", "B1", "F1")]

    def draw(figure):
        figure.set_size_inches(8, 5)
        for (top, bottom), name in zip(figure.subplots(2, 2, sharey="row").T, SETS, strict=True):
            time, degree = cells[name, "B1"].degree()
            degree_axes(top, f"{name}, B1 (44.21 m)", (3, 2000))
            top.plot(time, degree, "k", label="Finite elements")
            for formula, style in zip(FORMULAS, ("C0--", "C1:", "C2-."), strict=True):
                top.plot(time, cells[name, "B1"].formulas(time)[formula], style, label=formula)
                points = [(SITES[site][0], errors[name, site, formula].error) for site in SITES]
                bottom.plot(*zip(*points[:4], strict=True), style, marker="o")
                bottom.plot(*zip(*points[4:], strict=True), style, marker="s")
            bottom.set(title="Circles: zone 1. Squares: zone 2, a third as permeable")
            bottom.set(xlabel="Length of drain (m)", ylabel="Largest error in U")
        top.legend()

    return Outcome(rows, draw)
