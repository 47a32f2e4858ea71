"""What is recorded at every step: the model's monitors, and an overview for the report."""

from collections.abc import Callable

import numpy as np

from fem.analysis.construction import Construction
from fem.arrays import Floats, Ints
from fem.elements.loads import plan_areas
from fem.elements.triangle import STRESS_POINTS, shape_functions
from fem.errors import Fault, InputError
from fem.mesh import Mesh, locate
from fem.model import Model, Monitor

OVERVIEW = {
    "fill_height": "m",
    "centre_load": "kPa of fill, surcharge and strips on the centre line, before any sinking",
    "vacuum": "kPa",
    "centre_settlement": "m of the original ground; the mean in a unit cell",
    "toe_movement": "m of the original ground along +x, at the toe; 0 where there is no toe",
    "mean_excess_pressure": "kPa",
    "max_excess_pressure": "kPa",
}

Gauge = Callable[[Floats], float]


def _weighted(dofs: Ints, weights: Floats) -> Gauge:
    dofs, weights = dofs.ravel(), weights.ravel()
    return lambda values: float(weights @ values[dofs]) + 0.0  # the sum turns -0.0 into 0.0


def toes(model: Model, mesh: Mesh) -> list[float]:
    """x of the edges of the fill, or else of the strip loads, that lie within the mesh."""
    return [toe for toe in _edges_of_load(model, mesh) if toe is not None]


def _edges_of_load(model: Model, mesh: Mesh) -> tuple[float | None, float | None]:
    """The left and the right one; None where the load reaches a side of the mesh."""
    x = mesh.points[:, 0]
    edges = x[mesh.triangles[mesh.lift > 0]].ravel()
    if not edges.size:
        strips = [np.array(load.extent) for load in model.loads if load.extent]
        strips += [x[mesh.groups[group]].ravel() for group in model.mesh.loads]
        edges = np.concatenate(strips) if strips and not model.is_unit_cell else x
    left, right = (float(e) if x.min() < e < x.max() else None for e in (edges.min(), edges.max()))
    return left, right


class Monitors:
    """Reads the monitored quantities from the vector of unknowns."""

    def __init__(self, construction: Construction) -> None:
        self.construction = construction
        self.domain = domain = construction.domain
        self.notes: list[str] = []
        self._in_fill: dict[str, int] = {}
        self._zeros: dict[str, float | None] = {}

        surface = domain.mesh.surface
        areas = plan_areas(domain.mesh.points[surface], domain.model.is_axisymmetric)
        self.mean_settlement = _weighted(2 * surface + 1, -areas / areas.sum())
        self._coupled_dofs = domain.pressure_dofs[domain.coupled]
        volumes = domain.geometry.volumes[domain.coupled] @ STRESS_POINTS
        self.mean_excess_pressure = _weighted(self._coupled_dofs, volumes / (volumes.sum() or 1))

        self._gauges = {m.name: self._gauge(i, m) for i, m in enumerate(domain.model.monitors)}
        self._centre = self.mean_settlement
        if not domain.model.is_unit_cell:
            self._centre = self._on_surface("settlement", domain.mesh.centre_line)
        self._targets = np.array(
            [
                [targets.fill_height, construction.loads.centre_pressure(targets), targets.vacuum]
                for targets in construction.targets
            ]
        )
        _, toe = _edges_of_load(domain.model, domain.mesh)
        self._toe = None if toe is None else self._on_surface("horizontal_displacement", toe)

    def excess_pressures(self, values: Floats) -> Floats:
        """At the corners of the coupled soil."""
        return values[self._coupled_dofs]

    def begin_stage(self) -> None:
        """A monitor in fill counts from the placing of its lift, and reads 0 without it."""
        for name, triangle in self._in_fill.items():
            if self.construction.system.place[triangle] < 0:
                self._zeros[name] = None
            elif self._zeros[name] is None:
                self._zeros[name] = self._gauges[name](self.construction.state.values)

    def read(self, values: Floats) -> list[float]:
        """The model's monitors, in order."""
        zeros = (self._zeros.get(name, 0.0) for name in self._gauges)
        pairs = zip(self._gauges.values(), zeros, strict=True)
        return [0.0 if zero is None else gauge(values) - zero for gauge, zero in pairs]

    def overview(self, values: Floats, stage: int, share: float) -> list[float]:
        """The OVERVIEW series at a share of a stage."""
        before, after = self._targets[stage : stage + 2]
        pressures = self.excess_pressures(values)
        return [
            *(before + share * (after - before)),
            self._centre(values),
            self._toe(values) if self._toe else 0.0,
            self.mean_excess_pressure(values),
            float(pressures.max()) if pressures.size else 0.0,
        ]

    def _on_surface(self, quantity: str, x: float) -> Gauge:
        point = np.array([x, self.domain.ground_level(np.array(x))])
        (triangle,), (area,) = locate(self.domain.mesh, point, self.domain.is_ground)
        return self._displacement(quantity, triangle, area)

    def _displacement(self, quantity: str, triangle: int, area: Floats) -> Gauge:
        nodes = self.domain.mesh.triangles[triangle]
        if quantity == "settlement":
            return _weighted(2 * nodes + 1, -shape_functions(area))
        return _weighted(2 * nodes, shape_functions(area))

    def _gauge(self, index: int, monitor: Monitor) -> Gauge:
        if monitor.is_mean:
            is_settlement = monitor.quantity == "mean_settlement"
            return self.mean_settlement if is_settlement else self.mean_excess_pressure
        domain, point = self.domain, self._point(monitor)
        if domain.model.is_unit_cell and monitor.quantity == "horizontal_displacement":
            self.notes.append(
                f'Monitor "{monitor.name}": a unit cell has rigid walls, so it says nothing of '
                "an embankment's lateral movement."
            )
        if monitor.quantity == "drain_pressure":
            return self._drain_pressure(index, point)
        triangle, area = self._holder(point, in_fill=monitor.depth < 0)
        if triangle < 0:
            cause = f"x = {point[0]:g}, depth = {monitor.depth:g} lies outside the mesh"
            raise InputError(Fault(f"monitors.{index}", cause, "Move it into the ground or fill"))
        if monitor.quantity in ("settlement", "horizontal_displacement"):
            if not domain.is_ground[triangle]:
                self._in_fill[monitor.name], self._zeros[monitor.name] = triangle, None
            return self._displacement(monitor.quantity, triangle, area)
        excess = _weighted(domain.pressure_dofs[triangle], area)
        if monitor.quantity == "excess_pressure":
            return excess

        water, sinks = domain.water, domain.model.analysis.large_strain
        settlement = self._displacement("settlement", triangle, area)
        departure = float(water.departure(point[1]))
        return lambda values: (
            excess(values)
            + departure
            + float(water.hydrostatic(point[1] - sinks * settlement(values)))
        )

    def _holder(self, point: Floats, in_fill: bool) -> tuple[int, Floats]:
        """A point's triangle, or -1, and area coordinates. Between two lifts it is in the lower."""
        mesh, ground = self.domain.mesh, self.domain.is_ground
        for among in (mesh.lift == top for top in np.unique(mesh.lift[ground != in_fill])):
            (triangle,), (area,) = locate(mesh, point, among)
            if triangle >= 0:
                return triangle, area
        return -1, np.zeros(3)

    def _point(self, monitor: Monitor) -> Floats:
        xs = self.domain.mesh.points[:, 0]
        x = xs.min() if monitor.x is None else monitor.x
        if self.domain.model.is_unit_cell and not xs.min() - 1e-9 <= x <= xs.max() + 1e-9:
            x = xs.max()
            if self.domain.mesh.walls and monitor.quantity in ("excess_pressure", "pore_pressure"):
                self.notes.append(
                    f'Monitor "{monitor.name}" is outside the unit cell, so it is read midway '
                    f"between the drains, at x = {x:.3g} m."
                )
        return np.array([x, self.domain.ground_level(np.array(x)) - monitor.depth])

    def _drain_pressure(self, index: int, point: Floats) -> Gauge:
        """Pressure above hydrostatic in the smeared drains at a point, or in the nearest wall."""
        mesh = self.domain.mesh
        for zone in self.construction.zones:
            if zone.spec.method == "smeared":
                (triangle,), (area,) = locate(mesh, point, zone.triangles)
                if triangle >= 0:
                    return _weighted(zone.dof[mesh.triangles[triangle, :3]], area)
            elif zone.faces.size and (
                self.domain.model.is_unit_cell or zone.extent[0] <= point[0] <= zone.extent[1]
            ):
                x = mesh.points[zone.faces[:, 0], 0]
                wall = zone.faces[np.isclose(x, x[np.argmin(np.abs(x - point[0]))])]
                depths = self.domain.depth(mesh.points[wall.ravel()]).reshape(-1, 2)
                position = (self.domain.depth(point[None]) - depths[:, 0]) / np.diff(depths)[:, 0]
                face = np.argmin(np.abs(position - 0.5))
                if abs(position[face] - 0.5) < 0.5 + 1e-6:
                    weights = np.array([1 - position[face], position[face]])
                    return _weighted(zone.dof[wall[face]], weights)
        cause = "there is no drain with a pressure of its own at this point"
        remedy = "Move it into clay within the drains' extent and depth; equivalent-kv has none"
        raise InputError(Fault(f"monitors.{index}", cause, remedy))
