"""Indraratna, Table 1: compressibility and permeability that change with stress.

A thin slice of Soft Soil, for three Cc/Ck and two load ratios. Up is the degree by pore pressure
and Us that by settlement. `smeared` strains equally, as the paper assumes, so it must follow eq. 21
integrated without averaging. "Eq. 26" is the paper's averaged solution with its shortened mu.

Meshed in radial flow, each ring of so thin a slice strains freely. The clay beside the drain then
compresses first and loses permeability first, which slows the rest. At Cc/Ck = 1 the logarithm of
the stress diffuses linearly, so Us follows the linear cell, where equal strain has Up follow it.
"""

from itertools import product

from benchmarks.cells import M_PER_S
from benchmarks.harness import Outcome, Row
from benchmarks.indraratna.cell import degrees
from fem import analytical as an

DRAIN = an.Drain(influence_diameter=1.5, diameter=0.1, smear_diameter=0.4, smear_ratio=1.5)
KH, STRESS, DAYS = 1e-9 * M_PER_S, 20, 4000
THICKNESS = 1e-3 * DRAIN.influence_diameter
RINGS = 56  # the smear zone ends on the twelfth


def compare(index_ratio, load_ratio):
    """The rows of one soil and load, and its curves of Us against Th."""
    clay = an.Clay(
        thickness=THICKNESS, e0=2, cc=0.25, ck=0.25 / index_ratio, kh=KH, initial_stress=STRESS
    )
    load, label = load_ratio * STRESS, f"Cc/Ck = {index_ratio}, load ratio {load_ratio}"
    (time, up), (_, us) = degrees(clay, DRAIN, load, DAYS, "smeared", [1, 1])
    _, free = degrees(clay, DRAIN, load, DAYS, "interface", [RINGS, 1])
    exact = an.indraratna_consolidation(time, [clay], DRAIN, load=load)
    paper = an.indraratna_consolidation(
        time, [clay], DRAIN, load=load, method="averaged", shortened=True
    )
    ch = float(exact.initial_ch[0])
    rows = [
        Row.worst(
            f"{label}: Up and Us, `smeared`",
            [exact.pressure_degree, exact.settlement_degree],
            "theory",
            [up, us],
            0.005,
        ),
        Row.worst(f"{label}: Up against eq. 26", paper.pressure_degree, "theory", up),
        Row.worst(f"{label}: Us, free strain", exact.settlement_degree, "theory", free.at(time)),
    ]
    if index_ratio == 1:
        hansbo = an.hansbo_degree(time, DRAIN, ch=ch)
        layer = an.Layer(thickness=1, mv=KH / (9.81 * ch), kv=KH, kh=KH)
        linear = an.cell_degree(free.time, [layer], DRAIN, top="closed")
        rows += [
            Row.worst(f"{label}: Up against Hansbo", hansbo, "theory", up, 0.005),
            Row.worst(
                f"{label}: Us, free strain, against the linear cell",
                linear,
                "theory",
                free.value,
                0.005,
            ),
        ]
    curves = exact.settlement_degree, us, paper.settlement_degree, free.at(time), up
    return rows, (ch * time / DRAIN.influence_diameter**2, *curves)


def run() -> Outcome:
    results = {ratios: compare(*ratios) for ratios in product((0.5, 1, 2), (1, 2))}

    def draw(figure):
        figure.set_size_inches(8, 4.6)
        panels = figure.subplots(2, 3, sharex=True, sharey=True).T.ravel()
        for axes, (ratios, (_, curves)) in zip(panels, results.items(), strict=True):
            th, exact, us, paper, free, up = curves
            axes.semilogx(th, exact, "k", label="Us, eq. 21 integrated")
            axes.plot(th[::3], us[::3], "o", mfc="none", label="Us, smeared")
            axes.plot(th, paper, "--", label="Us, eq. 26")
            axes.plot(th, free, "-.", label="Us, free strain")
            axes.plot(th, up, ":", label="Up, smeared")
            title = "Cc/Ck = {}, load ratio {}".format(*ratios)
            axes.set(title=title, xlim=(0.01, 4), ylim=(1, 0), xlabel="Th", ylabel="U")
            axes.label_outer()
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5)

    gap = max((curves[2] - curves[-1]).max() for _, curves in results.values())
    note = f"The paper has Us and Up differ by about 10% at most. They differ by up to {gap:.3f}."
    return Outcome([row for rows, _ in results.values() for row in rows], draw, [note])
