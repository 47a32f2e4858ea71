"""Seeded random embankments. All values are made up, within the ranges of soft-clay practice."""

from typing import Any

import numpy as np

import fem

Table = dict[str, Any]


class Draw:
    """Random values, rounded as an engineer would write them."""

    def __init__(self, seed: int) -> None:
        self._rng = np.random.default_rng(seed)

    def between(self, low: float, high: float) -> float:
        return float(f"{self._rng.uniform(low, high):.3g}")

    def log_between(self, low: float, high: float) -> float:
        return float(f"{np.exp(self._rng.uniform(np.log(low), np.log(high))):.3g}")

    def one_of(self, *options: Any) -> Any:
        return options[self._rng.integers(len(options))]

    def chance(self, probability: float) -> bool:
        return bool(self._rng.random() < probability)


def embankment(seed: int) -> fem.Model:
    """One to three clays, perhaps under a crust, with 1 to 4 m of fill in up to three lifts."""
    draw = Draw(seed)
    creep = draw.chance(0.25)
    thicknesses = {"crust": draw.between(0.8, 2)} if draw.chance(0.6) else {}
    thicknesses |= {f"clay {index}": draw.between(2, 6) for index in range(draw.one_of(1, 2, 3))}
    depth = sum(thicknesses.values())
    height, crest, slope = draw.between(1, 4), draw.between(6, 24), draw.between(2, 4)
    toe = crest / 2 + slope * height
    mode = "axisymmetric" if draw.chance(1 / 6) else "plane-strain"
    return fem.Model(
        analysis={"mode": mode, "large_strain": draw.chance(0.5)},
        ground={
            "extent": [0, round(toe + 2 * depth)],
            "water_table": draw.one_of(0, draw.between(0.3, 1.5)),
            "base": draw.one_of("closed", "drained"),
            "layers": [{"material": name, "thickness": size} for name, size in thicknesses.items()],
        },
        materials={name: _clay(draw, name == "crust", creep) for name in thicknesses}
        | {"fill": _fill(draw)},
        embankment={
            "height": height,
            "crest_width": crest,
            "slope": slope,
            "fills": [{"material": "fill"}],
        },
        drains=[_drains(draw, mode, depth, toe)] if draw.chance(0.85) else [],
        stages=_stages(draw, height),
        monitors=[{"name": "centre", "quantity": "settlement"}],
    )


def _clay(draw: Draw, is_crust: bool, creep: bool) -> Table:
    kv, e0, slope = draw.log_between(5e-5, 2e-3), draw.between(1.2, 3), draw.between(0.06, 0.22)
    soil = {"unit_weight": draw.between(14, 18), "kv": kv, "kh": kv * draw.between(1, 3), "e0": e0}
    soil |= {"ck": e0 / 2} if draw.chance(0.4) else {}
    least = 1.3 if creep else 1
    history = draw.one_of(
        {"ocr": least}, {"ocr": draw.between(least, 2)}, {"pop": draw.between(5, 25)}
    )
    if is_crust:
        history = {"pop": draw.between(20, 60)}
    soft_soil = {
        "model": "soft-soil",
        "lambda_star": slope,
        "kappa_star": slope / draw.between(4, 10),
        "mu_star": creep * slope / draw.between(20, 40),
        "cohesion": draw.one_of(0, draw.between(1, 8)),
        "friction_angle": draw.between(22, 32),
    } | history
    cam_clay = {
        "model": "cam-clay",
        "lambda": slope * (1 + e0),
        "kappa": slope * (1 + e0) / draw.between(5, 10),
        "m": draw.between(0.9, 1.3),
        "poisson": draw.between(0.15, 0.3),
    } | history
    mohr_coulomb = {
        "model": "mohr-coulomb",
        "young": draw.log_between(1000, 8000),
        "poisson": draw.between(0.25, 0.35),
        "cohesion": draw.between(2, 12),
        "friction_angle": draw.between(20, 30),
    }
    return soil | draw.one_of(soft_soil, soft_soil, soft_soil, cam_clay, mohr_coulomb)


def _fill(draw: Draw) -> Table:
    return {
        "model": "mohr-coulomb",
        "unit_weight": draw.between(18, 21),
        "young": draw.log_between(5000, 30_000),
        "poisson": 0.3,
        "cohesion": draw.one_of(0, 1, draw.between(2, 10)),
        "friction_angle": draw.between(30, 38),
        "dilation_angle": draw.one_of(0, 0, draw.between(0, 5)),
    }


def _drains(draw: Draw, mode: str, depth: float, toe: float) -> Table:
    walls = ("interface", "interface") if mode == "plane-strain" else ()
    return {
        "pattern": draw.one_of("square", "triangular"),
        "spacing": draw.between(1, 2.2),
        "diameter": 0.052,
        "depth": draw.one_of(depth, round(depth * draw.between(0.6, 0.9), 2)),
        "extent": [0, round(toe, 1)],
        "smear_diameter": draw.between(0.1, 0.3),
        "smear_ratio": draw.between(1, 5),
        "discharge_capacity": draw.log_between(0.05, 1.5),
        "method": draw.one_of(*walls, "smeared", "equivalent-kv"),
    }


def _stages(draw: Draw, height: float) -> list[Table]:
    stages, lifts = [], draw.one_of(1, 2, 3)
    for lift in range(1, lifts + 1):
        level = round(height * lift / lifts, 3)
        stages.append(
            {"name": f"lift {lift}", "duration": draw.between(7, 45), "fill_height": level}
        )
        stages.append({"name": f"wait {lift}", "duration": draw.between(40, 250)})
    if draw.chance(0.25):
        stages.append({"name": "unload", "duration": 5, "fill_height": round(0.75 * height, 2)})
        stages.append({"name": "service", "duration": 1000})
    return stages
