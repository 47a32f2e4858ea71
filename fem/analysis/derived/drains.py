"""The size of each zone's drains, and the factors that its method uses in each layer."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from fem.analysis.derived.table import Cell, Table
from fem.analysis.derived.vertical import Stratum, Vertical, strata_on
from fem.analysis.solution import Solution
from fem.analytical import drain_factors
from fem.drains import matching
from fem.drains.layout import SAME_WALL, DrainLayout, lay_out
from fem.model import Drains, Model

_TOUCHING = 1e-4  # m


def zone_name(model: Model, index: int) -> str:
    return model.drains[index].name or f"drains.{index}"


def drain_tables(solution: Solution) -> list[Table]:
    model = solution.model
    sizes: list[dict[str, Cell]] = []
    factors: list[dict[str, Cell]] = []
    for index, zone in enumerate(model.drains):
        if (layout := lay_out(model, index)) is None:
            continue
        label = {"Zone": zone_name(model, index)}
        half_width, x = _placement(solution, index, layout)
        has_planes = zone.has_walls and not model.is_axisymmetric
        sizes.append(label | _sizes(zone, half_width if has_planes else None))
        for stratum, length in _drained_strata(solution, zone, x):
            row = _factors(zone, stratum, length)
            row |= _matched(model, zone, stratum, half_width, length)
            factors.append(label | row if len(model.drains) > 1 else row)
    return [
        Table.of(
            "Drains",
            sizes,
            "de, dw and ds are the diameters of the cell, the drain and the smear zone; n = de/dw "
            "and s = ds/dw. kw is the drain's permeability, left out where it is unlimited.",
        ),
        Table.of(
            "Drain factors in each layer",
            factors,
            "On the zone's vertical nearest the centre line, at the initial permeability. mu is "
            "the method's smear factor, and mu well is Hansbo's mean addition for well resistance "
            "over the drainage length l. Mesri and Lo neglect well resistance where R is above 5. "
            "The last column is what the method puts in the mesh, if it matches anything.",
        ),
    ]


def _placement(solution: Solution, index: int, layout: DrainLayout) -> tuple[float, float]:
    """B, and x of the zone's vertical nearest the centre line."""
    mesh, half_width, (left, right) = solution.mesh, layout.half_width, layout.extent
    if solution.model.is_unit_cell:
        return half_width, mesh.centre_line
    if solution.model.mesh.file and index in mesh.walls:
        xs = mesh.wall_positions(index, SAME_WALL * half_width)
        half_width = float(np.diff(xs).mean()) / 2 if len(xs) > 1 else half_width
        left, right = xs[0], xs[-1]
    return half_width, float(np.clip(mesh.centre_line, left, right))


def _sizes(zone: Drains, half_width: float | None) -> dict[str, Cell]:
    n, s = matching.ratios(zone)
    return {
        "Method": zone.method,
        "de (m)": zone.de,
        "dw (m)": zone.dw,
        "ds (m)": zone.ds,
        "n": n,
        "s": s,
        "kw (m/day)": (zone.discharge_capacity or math.inf) / (math.pi * zone.dw**2 / 4),
        "Wall spacing (m)": half_width and 2 * half_width,
        "Drain in each m2 (m)": zone.depth / matching.served_area(zone),
    }


def _drained_strata(solution: Solution, zone: Drains, x: float) -> Iterator[tuple[Stratum, float]]:
    """Each clay that a drain passes, with its length between open ends; half if both are open."""
    vertical = Vertical(solution.mesh, x)
    strata = strata_on(solution, vertical)
    outlets = _open_boundaries(solution, vertical)
    outlets += [end for s in strata if s.spec.drained_as_ground for end in (s.top, s.bottom)]
    reached = (stratum for stratum in strata if stratum.top < zone.depth - _TOUCHING)
    for is_sand, group in groupby(reached, lambda stratum: stratum.spec.drained_as_ground):
        clays = [] if is_sand else list(group)
        for clay in clays:
            top, bottom = clays[0].top, min(clays[-1].bottom, zone.depth)
            both_open = any(abs(bottom - depth) < _TOUCHING for depth in outlets)
            yield clay, (bottom - top) / (2 if both_open else 1)


def _open_boundaries(solution: Solution, vertical: Vertical) -> list[float]:
    """The depth of the base, if it drains."""
    model, mesh = solution.model, solution.mesh
    given = [mesh.groups[b.group] for b in model.mesh.boundaries if b.excess_pressure is not None]
    lowest = mesh.triangles[vertical.triangles[-1]]
    on_given = any(np.isin(np.intersect1d(line, mesh.base), lowest).any() for line in given)
    is_open = on_given if given else model.ground.base == "drained"
    return [float(vertical.depth[-1, -1])] if is_open else []


def _factors(zone: Drains, stratum: Stratum, length: float) -> dict[str, Cell]:
    kh, ratio = stratum.spec.kh or 0.0, stratum.spec.smear_ratio or zone.smear_ratio
    row: dict[str, Cell] = {
        "Layer": stratum.label,
        "kh/ks": ratio,
        "mu": float(matching.smear_factor(zone, ratio)),
        "l (m)": length,
    }
    if zone.discharge_capacity:
        well = kh, zone.discharge_capacity, length
        row["mu well"] = float(drain_factors.well_resistance(*well))
        row["qw/kh (m2)"] = float(drain_factors.hansbo_well_factor(*well[:2]))
        row["Mesri-Lo R"] = float(drain_factors.mesri_lo_well_factor(*well))
        row["Yoshikuni L"] = float(drain_factors.yoshikuni_well_factor(*well))
    return row


def _matched(
    model: Model, zone: Drains, stratum: Stratum, half_width: float, length: float
) -> dict[str, Cell]:
    spec = stratum.spec
    kh, ratio = np.array(spec.kh), np.array(spec.smear_ratio or zone.smear_ratio)
    if zone.method == "equivalent-kv":
        added = matching.added_vertical_permeability(zone, kh, ratio, np.array(length))
        return {"kve (m/day)": (spec.kv or 0.0) + float(added)}
    if zone.method == "smeared":
        return {"8 kh/(mu de2) (1/m/day)": float(kh / matching.resistance(zone, ratio))}
    if zone.method == "lin" and model.is_axisymmetric:
        equivalent = drain_factors.lin_equivalent_permeability(kh, *matching.ratios(zone), ratio)
        return {"ke (m/day)": float(equivalent)}
    if zone.method == "lin":
        return {"kh plane (m/day)": float(matching.plane_permeability(zone, kh, ratio, half_width))}
    if model.is_axisymmetric:
        return {}  # the real cell, with its smear zone meshed
    return {"Wall leakance C (1/day)": float(matching.wall_leakance(zone, kh, ratio, half_width))}
