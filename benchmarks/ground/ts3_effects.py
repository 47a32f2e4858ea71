"""What large strain and creep change in SBIA TS3.

Lin et al. (2000) give no creep parameters. Assumed here: mu* = 0.04 lambda* in every clay, with
their OCRs unchanged. No measurements are at hand, so these runs show sensitivity, not accuracy.
"""

from pathlib import Path

import fem
from benchmarks.harness import Outcome, Row, solve

LONG = True
CREEP_RATIO = 0.04


def run() -> Outcome:
    model = fem.load(Path(fem.__file__).parent / "examples/sbia-ts3.toml")
    large = {"analysis.large_strain": True}
    creep = {
        f"materials.{name}.mu_star": CREEP_RATIO * soil.lambda_star
        for name, soil in model.materials.items()
        if soil.model == "soft-soil"
    }
    variants = {"small strain": {}, "large strain": large, "creep": creep, "both": large | creep}
    runs = {name: solve(model.with_values(values)) for name, values in variants.items()}

    def draw(figure):
        axes = figure.subplots()
        for name, results in runs.items():
            axes.plot(results.history["time"], results.history["centre"], label=name)
        axes.set(xlabel="Time (days)", ylabel="Centre settlement (m)")
        axes.invert_yaxis()
        axes.legend()

    rows = [
        Row(f"{label} at day 420 (m), {name}", None, None, results.history[monitor][-1])
        for monitor, label in {"centre": "Settlement", "toe_4m": "Toe movement"}.items()
        for name, results in runs.items()
    ]
    balance = max(results.summary["water_balance_error"] for results in runs.values())
    return Outcome([*rows, Row("Worst water balance", 0, "theory", balance, 1e-3)], draw)
