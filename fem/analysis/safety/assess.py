"""The safety of a state: its factor, where it would fail, and what to beware of."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fem.analysis.construction import Construction
from fem.analysis.domain import Domain
from fem.analysis.safety.collapse import LARGEST_FACTOR, Collapse, find_collapse
from fem.analysis.safety.structure import structure_of
from fem.analysis.solution import Failure, Safety
from fem.arrays import Bools, Floats
from fem.errors import Fault, InputError
from fem.model import Model
from fem.solver.problem import Loading

_SLIGHT = 0.05  # of the resistance, or of the greatest speed
_SKIN = 1.0  # m, but at most a tenth of the ground; a mechanism within it is shallow
_SPARE = 1.05  # what shallow soil keeps of the strength that it needs, while the rest is reduced
_FREE_DRAINING = 0.1  # m/day


def check_applies(model: Model) -> None:
    """Refuse a factor of safety for a unit cell."""
    if not model.is_unit_cell:
        return
    cause = "asks for a factor of safety, but a unit cell is confined at its sides and cannot slip"
    remedy = 'Remove it, or set analysis.geometry = "section"'
    keys = [f"stages.{index}.safety" for index, stage in enumerate(model.stages) if stage.safety]
    for index, stage in enumerate(model.stages):
        if stage.until and stage.until.safety_factor:
            keys.append(f"stages.{index}.until.safety_factor")
    if keys:
        raise InputError(*(Fault(key, cause, remedy) for key in keys))


def assess(construction: Construction, loading: Loading, warnings: list[str]) -> Safety:
    """The safety at the end of a loading that has been solved. Adds to the stage's warnings."""
    domain, structure = construction.domain, structure_of(construction, loading)
    collapse = find_collapse(structure)
    deeper = _below_shallow_slip(domain, collapse)
    strength = structure.strength
    undrained = np.where(strength.undrained & strength.reduced, strength.cohesion, np.nan)
    safety = Safety(
        critical=describe(domain, collapse),
        deep=describe(domain, deeper) if deeper and deeper.factor != math.inf else None,
        undrained_strength=_spread(domain, collapse, undrained),
    )
    warnings += [text for text in cautions(domain, collapse) if text not in warnings]
    if collapse.factor < 1:
        warnings.append(
            f"the factor of safety is {collapse.factor:.2f}, {safety.critical.place}. The run "
            "stood only through drainage, rate of strain or change of shape, which the factor does "
            "not count on."
        )
    if safety.deep and safety.deep.velocity is not None:
        warnings.append(
            f"the factor of safety, {collapse.factor:.2f}, is that of a shallow slip, "
            f"{safety.critical.place}. The ground below has {safety.deep.factor:.2f}."
        )
    return safety


def describe(domain: Domain, collapse: Collapse) -> Failure:
    """A collapse as the results keep it."""
    if math.isnan(collapse.factor):
        return Failure(collapse.factor, "not found")
    if not collapse.has_mechanism:
        return Failure(collapse.factor, "no mechanism" if collapse.factor else "at any strength")
    structure, velocity = collapse.structure, collapse.point.velocity.reshape(-1, 2)
    velocity = velocity / np.hypot(*velocity.T).max()
    xx, yy, zz, xy = structure.geometry.strain(velocity.ravel()[structure.dofs]).reshape(-1, 4).T
    shear = np.sqrt(2 / 3 * ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) + xy**2)
    place = _place(domain, collapse)
    return Failure(collapse.factor, place, velocity, _spread(domain, collapse, shear))


def cautions(domain: Domain, collapse: Collapse) -> Iterator[str]:
    """Why a factor is missing, or may mislead."""
    mesh, triangles = domain.mesh, collapse.structure.triangles
    if math.isnan(collapse.factor):
        yield "the search for the factor of safety did not converge. Try another mesh.refinement."
    if collapse.factor == math.inf:
        yield f"there is no factor of safety: nothing fails even at F = {LARGEST_FACTOR:g}."
    unbreakable = ~collapse.structure.strength.reduced[::3]
    for index in np.unique(mesh.material[triangles[unbreakable]]):
        yield (
            f"materials.{mesh.material_names[index]} is linear-elastic and cannot fail, so the "
            "factor of safety leaves out every slip through it."
        )
    if any(boundary.ux or boundary.uy for boundary in domain.model.mesh.boundaries):
        yield "a set displacement counts as a support in the factor of safety, not as a load."
    if not collapse.has_mechanism:
        return
    speed = np.hypot(*collapse.point.velocity.reshape(-1, 2).T)
    sides = np.unique(mesh.sides)
    if speed[sides[np.abs(mesh.points[sides, 0]) > 1e-6]].max(initial=0) > _SLIGHT * speed.max():
        yield "the slip reaches a side of the mesh, which may raise its factor. Widen the ground."
    yield from _perhaps_drained(domain, collapse)


def _perhaps_drained(domain: Domain, collapse: Collapse) -> Iterator[str]:
    """Soil in the slip that is taken as undrained, but does not look like clay."""
    triangles = collapse.structure.triangles
    materials = domain.mesh.material[triangles]
    undrained = collapse.resistance * domain.coupled[triangles]
    is_dry = domain.centroids[triangles, 1] > domain.water.level
    shares, dry_shares = (np.bincount(materials, part) for part in (undrained, undrained * is_dry))
    for index in np.flatnonzero(shares > _SLIGHT):
        spec = domain.specs[index]
        if (spec.kv or 0) >= _FREE_DRAINING:
            why = "is as permeable as sand"
        elif dry_shares[index] > 0.5 and getattr(spec, "friction_angle", 0):
            why = "slips above the water table"
        else:
            continue
        yield (
            f"materials.{domain.mesh.material_names[index]} {why}, but the factor of safety takes "
            "it as saturated and undrained. Set drained = true if it drains freely."
        )


def _below_shallow_slip(domain: Domain, collapse: Collapse) -> Collapse | None:
    """If the fill or the ground's skin fails alone, let it just stand and reduce the rest."""
    triangles = collapse.structure.triangles
    depth = domain.depth(domain.centroids[triangles])
    fill = ~domain.is_ground[triangles]
    skin = ~fill & (depth < min(_SKIN, domain.thickness / 10))
    zones: list[Bools] = [fill, skin]
    found = None
    while zones and collapse.has_mechanism:
        shares, strength = collapse.resistance, collapse.structure.strength
        if shares[~fill & ~skin].sum() > _SLIGHT:
            break
        zone = zones.pop(int(np.argmax([shares[zone].sum() for zone in zones])))
        kept = np.repeat(zone, 3) & strength.reduced
        strength = replace(strength, held=np.where(kept, _SPARE / collapse.factor, strength.held))
        found = collapse = find_collapse(replace(collapse.structure, strength=strength))
    return found


def _place(domain: Domain, collapse: Collapse) -> str:
    """Where nearly all the resistance lies, on the section before any movement."""
    triangles, shares = collapse.structure.triangles, collapse.resistance
    centroids = domain.centroids[triangles]

    def limits(values: Floats) -> Floats:
        order = np.argsort(values)
        return values[order[np.searchsorted(np.cumsum(shares[order]), [0.005, 0.995])]]

    left, right = limits(centroids[:, 0])
    span = f"from x = {left:.1f} to {right:.1f} m"
    if shares[domain.is_ground[triangles]].sum() < _SLIGHT:
        return f"in the fill, {span}"
    return f"in the ground to a depth of {limits(domain.depth(centroids))[1]:.1f} m, {span}"


def _spread(domain: Domain, collapse: Collapse, values: Floats) -> Floats:
    """Values (n,) at the stress points in place, over the whole mesh (M, 3)."""
    field = np.full((len(domain.is_ground), 3), np.nan)
    field[collapse.structure.triangles] = values.reshape(-1, 3)
    return field
