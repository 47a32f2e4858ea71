"""Chai, Kubota: drains that stop short of a drained base.

Tables 1 and 2, and the same with every layer doubled. Eq. 7a, [corrected](misprints.md), gives the
thickness Hc that may be left without drains. Its kh is not printed, so well resistance is left out
of it. **Assumed** for the finite elements: a sudden 40 kPa, Cr = Cc/10, and linear layers with the
secant mv of that load, so that cv and ch stay as published. The lag is the largest difference
of U with full drains less U with short ones.
"""

import math
from dataclasses import replace

import numpy as np

from benchmarks.cells import LOAD, YEAR, Cell, degree_axes
from benchmarks.harness import Outcome, Row
from fem import analytical as an

# Thickness, ch, cv, unit weight, Cc, e0, OCR. The water table is 1 m down.
TABLE_1 = (
    (1, 0.030, 0.020, 16.0, 1.00, 1.54, 4.0),
    (2, 0.021, 0.014, 14.6, 1.38, 2.28, 2.0),
    (3, 0.036, 0.024, 14.3, 1.07, 2.50, 1.2),
    (3, 0.048, 0.032, 14.0, 1.62, 2.75, 1.1),
)
DRAIN = an.Drain(influence_diameter=1.36, diameter=0.05, smear_diameter=0.3, smear_ratio=10)
PUBLISHED = {9: 1.05, 18: 1.81}  # H: Hc
METHODS = {"interface": 0.015, "equivalent-kv": None}


def layers(scale, virgin=False):
    """With `virgin`, k comes from Cc at the initial stress, as the paper estimates its kh."""
    top = overburden = 0.0
    for thickness, ch, cv, unit_weight, cc, e0, ocr in TABLE_1:
        thickness *= scale
        stress = overburden + unit_weight * thickness / 2 - 9.81 * max(top + thickness / 2 - 1, 0)
        rise = (stress + LOAD) / stress
        mv = cc * (math.log10(rise) - 0.9 * math.log10(min(rise, ocr))) / (1 + e0) / LOAD
        storage = 9.81 * (cc / (math.log(10) * (1 + e0) * stress) if virgin else mv)
        yield an.Layer(thickness=thickness, mv=mv, kv=storage * cv, kh=storage * ch)
        top, overburden = top + thickness, overburden + unit_weight * thickness


def lag(full, short):
    return max(full - short, key=abs)


def run() -> Outcome:
    rows, curves, time = [], {}, np.geomspace(1, 1000, 100)
    for height, published in PUBLISHED.items():
        depth = float(an.chai_surcharge_depth(height, DRAIN, kv=1, kh=1.5))
        rows.append(Row(f"H = {height} m: Hc (m)", published, "published", height - depth, 0.005))
        drain = replace(DRAIN, discharge_capacity=100 / YEAR)
        full = Cell(tuple(layers(height / 9)), drain, (time[-1],), base="drained")
        short = replace(full, drain_depth=depth)
        radial = lag(full.rigorous(time), short.rigorous(time))
        for method, tolerance in METHODS.items():
            pair = [cell.degree(method, "plane-strain").at(time) for cell in (full, short)]
            label = f"H = {height} m: lag in U, `{method}`"
            rows.append(Row(label, radial, "theory", lag(*pair), tolerance))
            curves[height, method] = pair
        others = [replace(cell, layers=tuple(layers(height / 9, True))) for cell in (full, short)]
        pair = [cell.degree("equivalent-kv").at(time) for cell in others]
        rows.append(Row(f"H = {height} m: the same with k from Cc", None, None, lag(*pair)))

    def draw(figure):
        for axes, height in zip(figure.subplots(1, 2), PUBLISHED, strict=True):
            degree_axes(axes, f"H = {height} m", (1, 1000)).label_outer()
            for method, colour in zip(METHODS, ("C0", "C1"), strict=True):
                axes.plot(time, curves[height, method][0], colour, label=f"{method}, full")
                axes.plot(time, curves[height, method][1], f"{colour}--", label=f"{method}, short")
        axes.legend()

    note = (
        "With drain elements the paper's claim holds. `equivalent-kv` lags more at 18 m because "
        "all the water of short drains must cross the stiff crust, whose k is low at the published "
        "cv. Taking k from Cc, as the paper does for its kh, opens the crust."
    )
    return Outcome(rows, draw, [note])
