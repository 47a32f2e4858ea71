"""TS3 by each drain method.

The example `sbia-ts3`. Lin and others (2000) publish the soils, drains, fill height and domain;
they fitted the smear ratios to the measurements. The base width and slopes are from the abstract of
Bergado and others (2002). The lift schedule, blanket, water table and Poisson's ratios are assumed,
and so is the absence of a berm. **The measured settlements are not at hand**, so this compares
methods only. Whoever has them adds one `readings` line to the monitor.
"""

from benchmarks.bangkok.inputs import FROM_DAY_100, settlement_axes, ts3
from benchmarks.harness import Outcome, Row

LONG = True


def run() -> Outcome:
    curves = {method: ts3(method) for method in ("interface", "smeared", "lin", "equivalent-kv")}
    curves["unit cell"] = ts3("interface", "unit-cell")
    walls = curves["interface"]
    rows = [Row(f"interface, day {day} (m)", None, None, walls.at(day)) for day in (100, 400)]
    rows += [
        Row.worst(
            f"{name} against interface, from day 100 (m)",
            walls.at(FROM_DAY_100),
            "wickfem",
            curves[name].at(FROM_DAY_100),
            0.02 if name == "smeared" else None,
            relative=True,
        )
        for name in list(curves)[1:]
    ]

    def draw(figure):
        left, right = figure.subplots(1, 2)
        for (name, curve), style in zip(curves.items(), ("-", "--", "-.", "-", ":"), strict=True):
            settlement_axes(left).plot(*curve, style, label=name)
            right.plot(curve.time, 1000 * (curve.value - walls.at(curve.time)), style)
        right.set(xlabel="Time (days)", ylabel="More than by interface (mm)")
        left.legend()

    return Outcome(rows, draw)
