"""Where each stage ended, and what solving it took."""

from fem.analysis.derived.table import Cell, Table
from fem.analysis.solution import Solution
from fem.output.report.page import Block, Section

_DEGREE = (
    "A stage here is set to end at a degree_of_consolidation. That is the share of the way that "
    "the mean excess pore pressure has gone from its value at the stage's start to its steady "
    "value. It is not settlement over final settlement, which other programs may give under the "
    "same name, and which in soft clay usually runs ahead of it."
)


def section(solution: Solution) -> Section:
    blocks: list[Block] = [_results(solution), _effort(solution)] if solution.stages else []
    untils = [stage.until for stage in solution.model.stages if stage.until]
    if any(until.degree_of_consolidation for until in untils):
        blocks.append(_DEGREE)
    return Section("Stages", 90, blocks)


def _results(solution: Solution) -> Table:
    series = solution.overview
    columns = {
        "Fill height (m)": series["fill_height"],
        "Centre load (kPa)": series["centre_load"],
        "Vacuum (kPa)": series["vacuum"],
        "Settlement (m)": series["centre_settlement"].round(6),
        "Toe movement (m)": series["toe_movement"].round(6),
        "Highest excess pressure (kPa)": series["max_excess_pressure"].round(2),
        "Mean excess pressure (kPa)": series["mean_excess_pressure"].round(2),
    }
    rows: list[dict[str, Cell]] = [
        {
            "Stage": f"{index + 1} {stage.name}" + ("" if stage.finished else " (stopped)"),
            "From day": f"{stage.start_time:.6g}",
            "To day": f"{stage.end_time:.6g}",
            **{heading: values[row] for heading, values in columns.items() if values.any()},
        }
        for index, (stage, row) in enumerate(zip(solution.stages, solution.end_rows, strict=True))
    ]
    where = "the mean over the cell" if solution.model.is_unit_cell else "on the centre line"
    note = f"Settlement is of the original ground, {where}. The load is before any sinking."
    if left := len(solution.model.stages) - len(solution.stages):
        note += f" Stages not begun: {left}."
    return Table.of("At the end of each stage", rows, note)


def _effort(solution: Solution) -> Table:
    rows: list[dict[str, Cell]] = [
        {
            "Stage": f"{number} {stage.name}",
            "Unknowns": stage.unknowns,
            "Steps": stage.steps,
            "Iterations": stage.iterations,
            "Factorisations": stage.factorizations,
            "Water balance error": f"{stage.water_balance_error:.1e}",
        }
        for number, stage in enumerate(solution.stages, 1)
    ]
    note = (
        "The water balance error is the volume that the soil has lost less the water that has left "
        "it, as a share of the water moved; the largest in the stage."
    )
    return Table.of("Solution and water balance", rows, note)
