"""A first guess from closed forms: the layers on the centre line, around one drain.

Each slice takes its secant compressibility under the preload, and the permeability at half of its
compression. Hansbo's radial flow and vertical flow then give the rate. Suction counts as a load.
"""

import math
from dataclasses import dataclass

import numpy as np

from fem import analytical
from fem.analysis.derived.vertical import Stratum, Vertical, strata_on
from fem.analysis.loads import fill_pressure
from fem.analysis.run import Analysis
from fem.arrays import Floats
from fem.drains.matching import as_closed_form
from fem.materials.elasticity import STRESS_FLOOR
from fem.model import Model, Targets
from fem.studies.design import schedule
from fem.studies.design.choices import Choice
from fem.studies.design.measures import Measured
from fem.studies.design.schedule import study_of, wait_index

_SLICES = 4  # of each layer
_SAND = 1e3  # m/day, for a drained layer


def as_cell(model: Model) -> Model:
    """A cheap stand-in for a prepared model: a column with smeared drains, read at its surface.

    A column has no safety factor, so waits for one take their share of the time.
    """
    stages = [
        schedule.edited(stage, safety=False, until=None, duration=days)
        if stage.until and stage.until.safety_factor
        else schedule.edited(stage, safety=False)
        for stage, days in zip(model.stages, _durations(model), strict=True)
    ]
    methods = {f"drains.{i}.method": "smeared" for i, z in enumerate(model.drains) if z.has_walls}
    dropped = dict.fromkeys(("monitors", "mesh", "fit", "output", "design.monitor"))
    cell = model.with_values(
        {"analysis.geometry": "unit-cell", "stages": stages} | methods | dropped
    )
    return schedule.prepared(cell) if study_of(model).deadline else cell


def _durations(model: Model) -> list[float]:
    """The waits up to the deadline share equally the time that the lifts leave."""
    days, wait = [stage.duration for stage in model.stages], wait_index(model)
    if study_of(model).deadline:
        open_ended = [i for i, stage in enumerate(model.stages[:wait]) if stage.until]
        share = days[wait] / (len(open_ended) + 1)
        for index in open_ended:
            days[index] = min(days[index], share)
            days[wait] -= days[index]
    return days


@dataclass(frozen=True)
class _Slices:
    """A layer in slices, with its oedometer moduli in kPa at the initial stress."""

    stratum: Stratum
    stress: Floats
    past: Floats  # preconsolidation stress; NaN for soil of constant stiffness
    virgin: Floats
    reloading: Floats

    @classmethod
    def of(cls, stratum: Stratum) -> "_Slices":
        stress = np.maximum(stratum.slice_stresses(_SLICES), STRESS_FLOOR)
        material = stratum.material
        state = material.initial_state(stress)
        past, virgin = material.preconsolidation_stress(state), material.virgin_modulus(state)
        return cls(stratum, stress, past, virgin, material.elastic_tangent(state)[:, 1, 1])

    def strain(self, load: float, peak: float = 0.0, age: float = 0.0) -> Floats:
        """Under a load, after a higher one; with an `age` in days, on that day's isotache."""
        if np.isnan(self.past).any():
            return load / self.virgin
        elastic = self.stress / self.reloading
        plastic = np.maximum(self.stress / self.virgin - elastic, 0)
        stress = np.maximum(self.stress + load, STRESS_FLOOR)
        gained = np.maximum(plastic * np.log((self.stress + max(load, peak)) / self.past), 0)
        if (mu := self.stratum.spec.resolved_mu_star) and age:
            gained = np.maximum(gained, mu * math.log(age) + plastic * np.log(stress / self.past))
        return np.asarray(elastic * np.log(stress / self.stress) + gained)

    def layers(self, load: float) -> list[analytical.Layer]:
        spec, strains = self.stratum.spec, self.strain(load)
        tight = 10 ** (-(1 + (spec.e0 or 0)) * strains / 2 / (spec.ck or math.inf))
        kv, kh = (_SAND if spec.drained_as_ground else k or 0.0 for k in (spec.kv, spec.kh))
        return [
            analytical.Layer(
                thickness=self.stratum.thickness / _SLICES,
                mv=strain / load,
                kv=kv * factor,
                kh=kh * factor,
                smear_ratio=spec.smear_ratio,
            )
            for strain, factor in zip(strains, tight, strict=True)
        ]


class Estimate:
    """Estimates the target's quantity for any value of a choice on a unit cell."""

    def __init__(self, cell: Model, choice: Choice) -> None:
        solution = Analysis(cell).solution
        strata = strata_on(solution, Vertical(solution.mesh, solution.mesh.centre_line))
        self.choice, self._slices = choice, [_Slices.of(stratum) for stratum in strata]

    def __call__(self, value: float) -> Measured:
        model = self.choice.apply(value)
        study, targets, days = study_of(model), model.stage_targets(), _durations(model)
        last = schedule.end_of_life(model) or sum(days)
        preload = self._load(model, targets[wait_index(model)])
        service = self._load(model, targets[-1])
        if study.crest_level is not None:
            return Measured(targets[-1].fill_height - self._settlement(service, preload, last))
        degree = self._degree(model, preload)
        reached = degree * self._settlement(preload)
        if study.residual_settlement is None:
            final = self._settlement(service if study.find == "surcharge" else preload)
            return Measured(reached / final if final > 0 else 0.0)
        rebound = self._settlement(preload) - self._settlement(min(service, preload), preload)
        crept = degree * self._settlement(preload, age=days[wait_index(model)])
        return Measured(self._settlement(service, age=last) - crept + rebound)

    def _settlement(self, load: float, peak: float = 0.0, age: float = 0.0) -> float:
        strains = (one.strain(load, peak, age).mean() for one in self._slices)
        return float(np.dot(list(strains), [one.stratum.thickness for one in self._slices]))

    def _load(self, model: Model, targets: Targets) -> float:
        """On the centre line, in kPa; with large strain, once the fill has sunk."""
        strips = sum(targets.loads[s.name] for s in model.loads if model.covers_centre(s.extent))
        fill = fill_pressure(model, targets.fill_height, np.array([-model.ground.water_table]))[0]
        load = total = float(fill[0]) + targets.surcharge + strips + targets.vacuum
        for _ in range(3 * model.analysis.large_strain):
            sunk = self._settlement(load) - max(model.ground.water_table, 0) / 2
            load = max(total - model.analysis.water_unit_weight * max(sunk, 0), total / 2)
        return load

    def _degree(self, model: Model, preload: float) -> float:
        """On the deadline. Load that comes before the drains is taken to come with them."""
        stages, index = wait_index(model) + 1, model.cell_zone()
        days = np.cumsum([0.0, *_durations(model)[:stages]])
        loads = [0.0, *(self._load(model, targets) for targets in model.stage_targets()[:stages])]
        first = 0 if index is None else model.installing_stage(index) or 0
        if preload <= 0:
            return 0.0
        zone = model.drains[index] if index is not None and first < stages else None
        layers = [layer for one in self._slices for layer in one.layers(preload)]
        reached = analytical.staged_settlement(
            days[-1],
            layers,
            as_closed_form(zone) if zone else None,
            load=np.column_stack([np.maximum(days, days[first] if zone else 0), loads]),
            drain_depth=min(zone.depth, sum(one.thickness for one in layers)) if zone else None,
            base=model.ground.base,
            water_unit_weight=model.analysis.water_unit_weight,
        )
        return float(reached) / self._settlement(preload)
