"""Warnings about an analysis that ran, but whose answer may mislead."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fem.analysis.construction import Construction
from fem.analysis.solution import Snapshot, StageRecord

WATER_BALANCE_LIMIT = 1e-3
_LOST_WEIGHT_LIMIT = 0.05
_SMALL_STRAIN_LIMIT = 0.2
_LATERAL_LIMIT = 0.1


class Caution(NamedTuple):
    """A warning, with a size by which those of one kind are ordered."""

    kind: str
    size: float
    text: str


def about_setup(construction: Construction) -> Iterator[str]:
    """What the initial state and the drains hold that the model does not say outright."""
    domain = construction.domain
    for body in construction.system.problem.bodies:
        name = domain.mesh.material_names[domain.mesh.material[body.triangles[0]]]
        stress = construction.vertical_stress[body.triangles].ravel()
        for note in body.material.initial_notes(stress):
            yield f"materials.{name}: {note}"
    for zone in construction.zones:
        departure = np.abs(domain.water.departure(domain.centroids[zone.triangles, 1]))
        if not departure.size:
            yield f"drains.{zone.index} lies in no soil that consolidates, and has no effect."
        elif departure.max() > 1:
            yield (
                f"drains.{zone.index} reaches ground whose pore pressure is up to "
                f"{departure.max():.3g} kPa from hydrostatic. The drains bring it toward "
                "hydrostatic, which moves the ground even without a load."
            )


def about_state(construction: Construction, stage: StageRecord, load: float) -> Iterator[Caution]:
    """What is doubtful at a stage's end, under a load in kPa."""
    domain, when = construction.domain, f'By the end of stage "{stage.name}"'
    ground_nodes = np.unique(domain.mesh.triangles[domain.is_ground])
    lateral, settlement = np.abs(stage.end.displacement[ground_nodes]).max(axis=0)
    if lateral > _LATERAL_LIMIT * domain.thickness and stage.finished:
        text = (
            f"{when} the ground has moved {lateral:.3g} m sideways, which suggests that it is "
            "failing. Check the stage with safety = true."
        )
        yield Caution("lateral", lateral, text)
    if domain.model.analysis.large_strain or not stage.finished:
        return
    if (lost := _lost_weight(construction, stage.end)) > _LOST_WEIGHT_LIMIT * load:
        text = (
            f"{when}, soil that has sunk below the water table would weigh {lost:.3g} kPa less, "
            f"{lost / load:.0%} of the load. Small strain leaves that out and overstates the "
            "settlement; set analysis.large_strain = true."
        )
        yield Caution("buoyancy", lost, text)
    if settlement > _SMALL_STRAIN_LIMIT * domain.thickness:
        text = (
            f"{when} the ground has moved by {settlement / domain.thickness:.0%} of its "
            "thickness, too much for small strain; set analysis.large_strain = true."
        )
        yield Caution("strain", settlement, text)


def _lost_weight(construction: Construction, end: Snapshot) -> float:
    """The largest uplift, kPa, on ground and fill that would have sunk below the water table."""
    domain = construction.domain
    level, surface = domain.water.level, np.unique(domain.mesh.surface)
    nodes = np.unique(domain.mesh.triangles[domain.is_ground])
    y = domain.mesh.points[nodes, 1]
    sunk = level - y - end.displacement[nodes, 1] - np.maximum(level - y, 0)
    crossing = (y >= level) | np.isin(nodes, surface)
    above_water = domain.mesh.points[surface, 1].max() + construction.fill_height - level
    # Ground above the water table sinks at least as far as the deepest node that crosses it.
    return domain.water.unit_weight * max(min(sunk[crossing].max(initial=0), above_water), 0.0)
