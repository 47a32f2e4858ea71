"""A solved unit cell in the terms of fem.analytical: the assumptions it meets, and its curves."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from fem import analytical
from fem.analysis.derived.vertical import Stratum, Vertical, strata_on
from fem.analysis.solution import Solution
from fem.arrays import Floats
from fem.drains.matching import as_closed_form
from fem.materials.elasticity import STRESS_FLOOR
from fem.model import CamClaySpec, Drains, SoftSoilSpec

_SLICES = 16  # of each nonlinear layer
_NEGLIGIBLE_WELL = 0.05  # of the smear factor
_NEGLIGIBLE_VERTICAL = 0.1  # vertical degree of consolidation when the radial one is 0.9


class Cell:
    def __init__(self, solution: Solution) -> None:
        self.model = model = solution.model
        self.strata = strata_on(solution, Vertical(solution.mesh, solution.mesh.centre_line))
        self.water, self.thickness = model.analysis.water_unit_weight, self.strata[-1].bottom
        index = model.cell_zone()
        self.zone = None if index is None else model.drains[index]
        installing = 0 if index is None else model.installing_stage(index) or 0

        rows = [0, *solution.end_rows]
        days, loads = solution.history["time"][rows], solution.overview["centre_load"][rows]
        self.schedule = np.column_stack([days, loads])
        changes = zip(days[:-1], np.diff(days), np.diff(loads), strict=True)
        self.ramps = [(start, duration, rise) for start, duration, rise in changes if rise]
        installed = days[min(installing, len(days) - 1)]
        self.drains_late = any(start < installed for start, _, _ in self.ramps)
        self.has_vacuum = bool(solution.overview["vacuum"].any())

    # Assumptions. Each method yields those that the model does not meet.

    def not_linear(self) -> Iterator[str]:
        for stratum in self.strata:
            if not stratum.material.linear:
                yield f"{stratum.name} is not linear-elastic"
            if stratum.spec.ck or stratum.spec.k_exponent:
                yield f"the permeability of {stratum.name} changes"

    def not_plain(self) -> Iterator[str]:
        model = self.model
        failures = {
            "the analysis is in large strain": model.analysis.large_strain,
            "a vacuum acts": self.has_vacuum,
            "there is no load": not self.ramps,
            "a layer is drained": any(s.spec.drained_as_ground for s in self.strata),
            "the drains go in after the loading has begun": self.drains_late,
            "the initial pore pressure is not hydrostatic": self.zone
            and model.ground.pore_pressure,
            "several zones of drains overlap": (
                sum(model.covers_centre(zone.extent) for zone in model.drains) > 1
            ),
        }
        return (text for text, fails in failures.items() if fails)

    def top_closed(self) -> Iterator[str]:
        if self.model.ground.top != "drained":
            yield "the surface is not drained"

    def not_uniform(self) -> Iterator[str]:
        if len({stratum.name for stratum in self.strata}) > 1:
            yield "the ground is layered"
        yield from self._floating()
        if any(duration for _, duration, _ in self.ramps):
            yield "the load is not sudden"

    def not_ideal(self) -> Iterator[str]:
        if self._smear_ratios != {1} and self._zone.ds > self._zone.dw:
            yield "the drain has a smear zone"
        if self._zone.discharge_capacity:
            yield "the drain has well resistance"

    def too_narrow(self) -> str | None:
        n, s, ratio = self._drain().ratios
        return "the cell is too narrow" if np.log(n / s) + ratio * np.log(s) <= 0.75 else None

    def not_clay(self) -> Iterator[str]:
        for stratum in self.strata:
            if not isinstance(stratum.spec, SoftSoilSpec | CamClaySpec):
                yield f"{stratum.name} is neither Soft Soil nor Cam-clay"
            elif stratum.spec.resolved_mu_star:
                yield f"{stratum.name} creeps"
            elif stratum.spec.k_exponent:
                yield f"the permeability of {stratum.name} does not follow ck"
            elif stratum.slice_stresses(_SLICES).min() <= 0:
                yield f"{stratum.name} starts without effective stress"

    def not_radial(self) -> Iterator[str]:
        yield from self._floating()
        if any(rise < 0 for _, _, rise in self.ramps):
            yield "the load falls"
        for stratum in self.strata:
            kh, kv, drain = stratum.spec.kh or 0.0, stratum.spec.kv or 0.0, self._drain(stratum)
            smear = float(analytical.smear_factor(*drain.ratios))
            if drain.mu(kh=kh, drainage_length=self._length) > (1 + _NEGLIGIBLE_WELL) * smear:
                yield f"well resistance matters in {stratum.name}"
            time_factor = math.log(10) * smear * self._zone.de**2 / 8 * kv / kh / self._path**2
            if math.sqrt(4 * time_factor / math.pi) > _NEGLIGIBLE_VERTICAL:
                yield f"vertical flow matters in {stratum.name}"

    def _floating(self) -> Iterator[str]:
        if self._zone.depth < self.thickness * (1 - 1e-6):
            yield "the drain does not reach the base"

    # The cell's parts

    @property
    def _zone(self) -> Drains:
        assert self.zone is not None
        return self.zone

    @property
    def _smear_ratios(self) -> set[float]:
        return {stratum.spec.smear_ratio or self._zone.smear_ratio for stratum in self.strata}

    @property
    def _length(self) -> float:
        """Of flow along a drain that reaches the base."""
        return self.thickness / (2 if self.model.ground.base == "drained" else 1)

    @property
    def _path(self) -> float:
        """Of vertical flow in the soil; infinite if both faces are closed."""
        faces = [self.model.ground.top, self.model.ground.base].count("drained")
        return self.thickness / faces if faces else math.inf

    def _drain(self, stratum: Stratum | None = None, free_flow: bool = False) -> analytical.Drain:
        ratio = (stratum or self.strata[0]).spec.smear_ratio or self._zone.smear_ratio
        drain = replace(as_closed_form(self._zone), smear_ratio=ratio)
        return replace(drain, discharge_capacity=math.inf) if free_flow else drain

    @cached_property
    def _layers(self) -> list[analytical.Layer]:
        return [
            analytical.Layer(
                thickness=s.thickness,
                mv=1 / s.material.virgin_modulus(s.material.initial_state(s.slice_stresses(1)))[0],
                kv=s.spec.kv or 0.0,
                kh=s.spec.kh,
                smear_ratio=(s.spec.smear_ratio or self.zone.smear_ratio) if self.zone else None,
            )
            for s in self.strata
        ]

    # Settlements in m at some days

    def _superposed(self, days: Floats, degree: Callable[[Floats, float], Floats]) -> Floats:
        compliance = sum(layer.mv * layer.thickness for layer in self._layers)
        parts = [
            rise * degree(np.maximum(days - start, 0), ramp) for start, ramp, rise in self.ramps
        ]
        return np.asarray(compliance * np.sum(parts, axis=0))

    def rigorous(self, days: Floats) -> Floats:
        def degree(time: Floats, ramp: float) -> Floats:
            return analytical.cell_degree(
                time,
                self._layers,
                self._drain(),
                drain_depth=min(self._zone.depth, self.thickness),
                top=self.model.ground.top,
                base=self.model.ground.base,
                ramp_time=ramp,
                water_unit_weight=self.water,
            )

        return self._superposed(days, degree)

    def equal_strain(self, days: Floats) -> Floats:
        return analytical.staged_settlement(
            days,
            self._layers,
            self._drain() if self.zone else None,
            load=self.schedule,
            drain_depth=min(self.zone.depth, self.thickness) if self.zone else None,
            base=self.model.ground.base,
            water_unit_weight=self.water,
        )

    def _with_vertical_flow(
        self, days: Floats, radial: Callable[[Floats, float], Floats]
    ) -> Floats:
        layer = self._layers[0]
        cv, ch = (k / (layer.mv * self.water) for k in (layer.kv, layer.kh or 0.0))

        def degree(time: Floats, _: float) -> Floats:
            vertical = np.zeros_like(time)
            if math.isfinite(self._path):
                vertical = analytical.terzaghi_degree(time, cv=cv, thickness=self._path)
            return analytical.carrillo_degree(vertical.clip(0, 1), radial(time, ch).clip(0, 1))

        return self._superposed(days, degree)

    def _with_well(self, days: Floats, formula: Callable[..., Floats]) -> Floats:
        well = {"kh": self._layers[0].kh, "drainage_length": self._length}
        return self._with_vertical_flow(
            days, lambda t, ch: formula(t, self._drain(), ch=ch, **well)
        )

    def onoue(self, days: Floats) -> Floats:
        return self._with_well(days, analytical.onoue_degree)

    def zeng_xie(self, days: Floats) -> Floats:
        return self._with_well(days, analytical.zeng_xie_degree)

    def barron(self, days: Floats) -> Floats:
        sizes = {"influence_diameter": self._zone.de, "diameter": self._zone.dw}
        return self._with_vertical_flow(
            days, lambda time, ch: analytical.barron_free_strain_degree(time, ch=ch, **sizes)
        )

    def indraratna(self, days: Floats) -> Floats:
        """Each layer drains alone, so each may have its own smear."""
        parts = [
            analytical.indraratna_consolidation(
                days,
                _clay_slices(stratum),
                self._drain(stratum, free_flow=True),
                load=self.schedule,
                water_unit_weight=self.water,
            ).settlement
            for stratum in self.strata
        ]
        return np.asarray(np.sum(parts, axis=0))


def _clay_slices(stratum: Stratum) -> list[analytical.Clay]:
    """Cc and Cr follow from the soil model's oedometer moduli; e0 cancels unless there is a ck."""
    material, spec, stresses = stratum.material, stratum.spec, stratum.slice_stresses(_SLICES)
    state, e0 = material.initial_state(stresses), spec.e0 or 1e3
    scale = math.log(10) * (1 + e0) * np.maximum(stresses, STRESS_FLOOR)
    virgin = scale / material.virgin_modulus(state)
    reloading = np.minimum(scale / material.elastic_tangent(state)[:, 1, 1], virgin)
    pasts = np.maximum(material.preconsolidation_stress(state), stresses)
    return [
        analytical.Clay(
            thickness=stratum.thickness / _SLICES,
            e0=e0,
            cc=cc,
            cr=cr,
            ck=spec.ck or math.inf,
            kh=spec.kh or 0.0,
            initial_stress=stress,
            preconsolidation=past,
        )
        for cc, cr, stress, past in zip(virgin, reloading, stresses, pasts, strict=True)
    ]
