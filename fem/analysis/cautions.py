"""Warnings about an analysis that ran, but whose answer may mislead."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fem.analysis.construction import Construction
from fem.analysis.domain import Domain
from fem.analysis.solution import Snapshot, StageRecord
from fem.arrays import Floats
from fem.model import SoftSoilSpec

WATER_BALANCE_LIMIT = 1e-3
_LOST_WEIGHT_LIMIT = 0.05
_SMALL_STRAIN_LIMIT = 0.2
_SHORTFALL_LIMIT = 0.1  # reached at about the same strain
_LATERAL_LIMIT = 0.1
_TORN = 1.0  # plastic shear strain, or opening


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
    if not stage.finished:
        return
    torn = np.maximum(stage.end.plastic_shear, -stage.end.volume_strain).max(axis=1)
    if torn.max() > _TORN and not domain.model.is_unit_cell:
        x, y = domain.centroids[np.argmax(torn)]
        text = (
            f"{when} the soil has torn near x = {x:.2f} m, y = {y:.2f} m, with a strain above "
            f"{_TORN:.0%}. Movements at that spot are not reliable. At a toe with no cohesion, "
            "read them a little way off, or give the soil a kilopascal or so."
        )
        yield Caution("torn", torn.max(), text)
    if domain.model.analysis.large_strain:
        if (shortfall := _shortfall_from_index(domain, stage.end)) > _SHORTFALL_LIMIT:
            text = (
                f"{when} the ground is compressed {shortfall:.0%} less than its cc would give on "
                "a straight line of void ratio against log stress, since Soft Soil is straight in "
                "natural strain. Give lambda_star from ln(1 + e) over the stresses that matter."
            )
            yield Caution("index", shortfall, text)
        return
    if (lost := _lost_weight(construction, stage.end)) > _LOST_WEIGHT_LIMIT * load:
        text = (
            f"{when}, soil that has sunk below the water table would weigh {lost:.3g} kPa less, "
            f"{lost / load:.0%} of the load. Small strain leaves that out and overstates the "
            "settlement; set analysis.large_strain = true."
        )
        yield Caution("buoyancy", lost, text)
    strain = max(settlement / domain.thickness, _typical_strain(domain, stage.end))
    if strain > _SMALL_STRAIN_LIMIT:
        text = (
            f"{when} the soil that settles has moved by {strain:.0%} of its thickness, too much "
            "for small strain; set analysis.large_strain = true."
        )
        yield Caution("strain", strain, text)


def _compression_mean(domain: Domain, end: Snapshot, values: Floats) -> float:
    """The sum of values (M, 3) over the ground's volume, for each unit of its volume change."""
    volumes = domain.geometry.volumes * domain.is_ground[:, None]
    change = (volumes * np.abs(end.volume_strain)).sum()
    return float((volumes * values).sum() / change) if change else 0.0


def _typical_strain(domain: Domain, end: Snapshot) -> float:
    """The mean volume strain, weighted by itself so that stiff layers do not dilute it."""
    return _compression_mean(domain, end, end.volume_strain**2)


def _shortfall_from_index(domain: Domain, end: Snapshot) -> float:
    """The share of compression lost where Soft Soil takes cc as a slope of natural strain.

    The line of cc gives a strain of lambda* ln(s/s0), and the model 1 - exp(-lambda* ln(s/s0)).
    """
    by_index = domain.each(lambda spec: isinstance(spec, SoftSoilSpec) and spec.cc is not None)
    strain = np.maximum(end.volume_strain, 0) * by_index[:, None]
    return _compression_mean(domain, end, strain + np.expm1(-strain))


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
