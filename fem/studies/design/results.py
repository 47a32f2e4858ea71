"""What a design search found, as an object, as tables and in words."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from fem import __version__
from fem.analysis.derived.drains import zone_name
from fem.analysis.derived.table import Cell, Table, cell_text
from fem.analysis.solution import Solution
from fem.drains.matching import served_area
from fem.model import Design, Model
from fem.output.verification import finite
from fem.studies.design import measures
from fem.studies.design.choices import Choice
from fem.studies.design.schedule import end_of_life, handover_index, study_of
from fem.studies.folder import FORMAT

CLOSED_FORM, UNIT_CELL, MODEL = "closed form", "unit cell", "model"


@dataclass(frozen=True)
class Trial:
    """One value, tried by one method."""

    method: str
    value: float
    achieved: float | None  # None if the run failed
    meets: bool
    status: str


@dataclass(frozen=True, repr=False)
class DesignResults:
    """The value that meets the target, or else the best that was found."""

    given: Model  # with its stages fitted to the deadline
    choice: Choice
    trials: list[Trial]
    starts: dict[str, float]  # the best value by each cheaper method
    best: Trial | None = None  # None if no run finished
    settlements: dict[str, float] = field(default_factory=dict)
    solution: Solution | None = None  # of the designed model, through all its stages
    failure: str = ""  # why that run did not finish, or is unsafe

    def __repr__(self) -> str:
        return f"<DesignResults: {self.status}>"

    @property
    def study(self) -> Design:
        return study_of(self.given)

    @property
    def met(self) -> bool:
        """Whether the designed model was run to its end and meets the target."""
        return bool(self.best and self.best.meets and not self.failure)

    @property
    def value(self) -> float | None:
        """In m or kPa. It meets the target only if `met` says so."""
        return self.best.value if self.best else None

    @property
    def achieved(self) -> float | None:
        """The target's quantity at that value."""
        return self.best.achieved if self.best else None

    @property
    def model(self) -> Model | None:
        """The model with that value, and with its wait ending on the deadline."""
        if self.solution is None:
            return None
        model = self.solution.model
        if self.study.residual_settlement is None:
            return model
        day = self.solution.stages[handover_index(model)].end_time
        return model.with_values({"output.residual_after": day})

    @property
    def drain_lengths(self) -> dict[str, float]:
        """Metres of drain in each square metre of each zone's plan, from the ground down."""
        model = self.model
        if model is None:
            return {}
        return {zone_name(model, i): z.depth / served_area(z) for i, z in enumerate(model.drains)}

    @property
    def status(self) -> str:
        """The answer in a sentence."""
        choice, best = self.choice, self.best
        if best is None or best.achieved is None:
            last = self.trials[-1]
            return f"No trial finished. With {choice.text(last.value)}: {last.status}."
        quantity = measures.LABELS[self.study.target_key].removesuffix(" (m)").lower()
        unit = "" if self.study.degree_of_consolidation else " m"
        outcome = (
            f"{choice.name} of {choice.text(best.value)} gives a {quantity} of "
            f"{cell_text(best.achieved)}{unit}, against a target of {self.study.target:g}{unit}"
        )
        if self.failure:
            return f"The {outcome}, but the whole schedule cannot be built: {self.failure}."
        if best.meets:
            return f"The {outcome}."
        span = f"{choice.low:.6g} to {choice.text(choice.high)}"
        return f"The target is out of reach from {span}. At best, the {outcome}."

    @property
    def warnings(self) -> list[str]:
        """What to check before building it."""
        return [*self._cautions(), *(self.solution.warnings if self.solution else ())]

    def _cautions(self) -> Iterator[str]:
        choice, model = self.choice, self.model
        if failed := [t for t in self.trials if t.method == MODEL and t.achieved is None]:
            near = min(failed, key=lambda trial: abs(trial.value - (self.value or 0)))
            count = "1 trial" if len(failed) == 1 else f"{len(failed)} trials"
            yield f"{count} failed. With {choice.text(near.value)}: {near.status}."
        if model is None or self.solution is None:
            return
        if self.met and self.value == choice.values()[0] and self.value:
            yield "The cheapest end of the range meets the target, so still less may do."
        old, new = self.given.embankment, model.embankment
        if old and new and new.height != old.height:
            yield (
                f"The outline was carried up to {new.height:g} m with the same toe and slopes, so "
                f"its top is {new.crest_width:g} m wide, not {old.crest_width:g} m."
            )
        kept = {monitor.name for monitor in model.monitors}
        for name in (monitor.name for monitor in self.given.monitors if monitor.name not in kept):
            yield f'Monitor "{name}" lies below the drains\' tips, and is left out of the design.'
        if choice.is_load and not any(stage.safety for stage in model.stages):
            yield "No stage has a safety factor. Check the lifts on the section with safety = true."
        yield from self._about_swelling(self.solution)

    def _about_swelling(self, solution: Solution) -> Iterator[str]:
        if (limit := self.study.residual_settlement) is None:
            return
        row = solution.end_rows[handover_index(solution.model)]
        in_service = solution.history["time"][row:] <= (end_of_life(solution.model) or float("inf"))
        history = measures.settlement(solution)[row:][in_service]
        start, end = self.settlements["at_handover"], self.settlements["at_end"]
        least = min(history.min(), end)
        if start - least > limit / 10:
            yield (
                f"In service the ground first swells by {start - least:.3g} m, and then settles by "
                f"{end - least:.3g} m. The residual settlement is the difference."
            )

    def stages(self) -> list[dict[str, Any]]:
        """The designed model's schedule, as it was solved."""
        if self.solution is None:
            return []
        rows, history = [], measures.settlement(self.solution)
        for record, row in zip(self.solution.stages, self.solution.end_rows, strict=True):
            rows.append(
                {
                    "name": record.name,
                    "start_time": record.start_time,
                    "end_time": record.end_time,
                    "fill_height": float(self.solution.overview["fill_height"][row]),
                    "centre_load": float(self.solution.overview["centre_load"][row]),
                    "vacuum": float(self.solution.overview["vacuum"][row]),
                    "settlement": float(history[row]),
                    "safety_factor": finite(record.safety_factor),
                }
            )
        return rows

    @property
    def summary(self) -> dict[str, Any]:
        """What design.json holds."""
        study, choice = self.study, self.choice
        return {
            "format": FORMAT,
            "wickfem": __version__,
            "title": self.given.title,
            "met": self.met,
            "status": self.status,
            "find": study.find,
            "value": self.value,
            "unit": choice.unit,
            "range": [choice.low, choice.high],
            "resolution": choice.resolution,
            "quantity": study.target_key,
            "definition": measures.definition(self.given),
            "target": study.target,
            "achieved": self.achieved,
            "deadline": study.deadline,
            "wait": study.wait,
            "service_life": study.service_life,
            "settlements": self.settlements,
            "drain_length_per_area": self.drain_lengths,
            "estimates": self.starts,
            "warnings": self.warnings,
            "stages": self.stages(),
            "trials": [asdict(trial) for trial in self.trials],
        }


def schedule_table(results: DesignResults) -> Table:
    """Each stage with its days, load and settlement."""
    stages, study = results.stages(), results.study
    rows = (
        {
            "Stage": one["name"],
            "From day": round(one["start_time"], 1),
            "To day": round(one["end_time"], 1),
            "Fill (m)": one["fill_height"] if any(s["fill_height"] for s in stages) else None,
            "Load (kPa)": round(one["centre_load"], 1),
            "Vacuum (kPa)": one["vacuum"] if any(s["vacuum"] for s in stages) else None,
            "Settlement (m)": round(one["settlement"], 4),
            "Safety factor": one["safety_factor"] and f"{one['safety_factor']:.2f}",
        }
        for one in stages
    )
    note = "Values are at each stage's end; the load is on the centre line, before any sinking."
    if study.wait:
        note += f' Stage "{study.wait}" is made to end on the deadline.'
    return Table.of("Schedule", rows, note)


def drains_table(results: DesignResults) -> Table:
    """Each zone with its quantity."""
    zones = results.model.drains if results.model else []
    rows: Iterator[dict[str, Cell]] = (
        {
            "Zone": name,
            "Pattern": zone.pattern,
            "Spacing (m)": zone.spacing,
            "Influence diameter (m)": zone.de,
            "Depth (m)": zone.depth,
            "Drain in each m2 (m)": length,
        }
        for zone, (name, length) in zip(zones, results.drain_lengths.items(), strict=True)
    )
    return Table.of("Drains", rows)


def trials_table(results: DesignResults, methods: tuple[str, ...]) -> Table:
    """The trials by some methods, in the order in which they were made."""
    choice = results.choice
    rows: Iterator[dict[str, Cell]] = (
        {
            "Method": trial.method,
            f"{choice.name.capitalize()} ({choice.unit})": f"{trial.value:.6g}",
            measures.LABELS[results.study.target_key]: trial.achieved,
            "Outcome": trial.status,
        }
        for trial in results.trials
        if trial.method in methods
    )
    starts = [f"{method}, {choice.text(value)}" for method, value in results.starts.items()]
    return Table.of("Trials", rows, f"Estimates: {'; '.join(starts)}." * bool(starts))
