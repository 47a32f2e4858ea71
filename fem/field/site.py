"""What a model or drain data add to a forecast: the last change of load, and the field ch."""

from dataclasses import dataclass

import numpy as np

from fem.analytical.drain_factors import smear_factor
from fem.errors import Fault, InputError
from fem.model import Drains, Model


@dataclass(frozen=True)
class FieldCoefficient:
    ch: float  # m2/day
    basis: str  # the drain data and simplifications behind it


def last_load_day(model: Model, before: float) -> float:
    """Return the end of the last change of load, or of drainage, that begins before a day."""
    day, last, targets = 0.0, 0.0, model.initial_targets()
    open_ended = None
    for stage, reached in zip(model.stages, model.stage_targets(), strict=True):
        loads = reached != targets
        if loads or model.zones_installed_by(stage):
            if open_ended is not None:
                cause = (
                    f'Stage "{open_ended}" may end early, so the days of later loads are unknown'
                )
                raise InputError(Fault("", cause, "Pass --from DAY"), file=model.source)
            if day < before:
                last = day + stage.duration if loads else day
        if stage.until is not None and day < before:
            open_ended = stage.name
        day, targets = day + stage.duration, reached
    return last


def field_ch(decay_rate: float, drains: Drains, vertical_rate: float = 0.0) -> FieldCoefficient:
    """Return ch = (k - kv) mu de^2 / 8, from the rate k in s = final - A exp(-k t), per day.

    `vertical_rate` is kv = pi^2 cv / (4 H^2), the part of k that vertical drainage gives.
    """
    if vertical_rate >= decay_rate:
        cause = "Vertical drainage alone would be faster than the readings, which leaves no ch"
        raise InputError(Fault("--cv", cause, "Check it and --drainage-path"))
    mu = float(smear_factor(drains.de / drains.dw, drains.ds / drains.dw, drains.smear_ratio))
    included = "well resistance" if vertical_rate else "well resistance and vertical drainage"
    basis = (
        f"de = {drains.de:.4g} m, dw = {drains.dw:.4g} m, ds = {drains.ds:.4g} m, "
        f"kh/ks = {drains.smear_ratio:g}, mu = {mu:.3f}; any {included} counted in ch"
    )
    return FieldCoefficient((decay_rate - vertical_rate) * mu * drains.de**2 / 8, basis)


def vertical_decay_rate(cv: float, drainage_path: float) -> float:
    """Return the rate of the first term of Terzaghi's series, per day, for m2/day and m."""
    return float(np.pi**2 * cv / (4 * drainage_path**2))
