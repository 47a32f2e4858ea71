"""strip-mohr-coulomb in Kratos GeoMechanics, where tension is positive in the water too.

Fastest settings found: quasi-Newton iterations on one matrix for each size of step, sparse LU,
and fixed unknowns eliminated.
"""

import json
from collections.abc import Iterable
from pathlib import Path

import KratosMultiphysics as Kratos
import strip
from KratosMultiphysics.GeoMechanicsApplication.geomechanics_analysis import GeoMechanicsAnalysis

LOAD = 120.0
SOIL = {
    "YOUNG_MODULUS": strip.YOUNG,
    "POISSON_RATIO": strip.POISSON,
    "GEO_COHESION": 5.0,
    "GEO_FRICTION_ANGLE": 25.0,
    "GEO_DILATANCY_ANGLE": 0.0,
    "GEO_TENSILE_STRENGTH": 0.0,
    "PERMEABILITY_XX": strip.PERMEABILITY,
    "PERMEABILITY_YY": strip.PERMEABILITY,
    "PERMEABILITY_XY": 0.0,
    "DYNAMIC_VISCOSITY": strip.WATER_UNIT_WEIGHT,  # so that the permeability is in m/day
    "GEO_DRAINAGE_TYPE": "FULLY_COUPLED",
    "RETENTION_LAW": "SaturatedLaw",
    "SATURATED_SATURATION": 1.0,
    "POROSITY": strip.POROSITY,
    "BIOT_COEFFICIENT": 1.0,
    "BULK_MODULUS_FLUID": 1e30,
    "BULK_MODULUS_SOLID": 1e30,
    "DENSITY_SOLID": 1.0,
    "DENSITY_WATER": 1.0,
}
SOLVER = {
    "solver_type": "U_Pw",
    "model_part_name": "ground",
    "domain_size": 2,
    "model_import_settings": {"input_type": "mdpa", "input_filename": "mesh"},
    "material_import_settings": {"materials_filename": "soil.json"},
    "problem_domain_sub_model_part_list": ["soil"],
    "body_domain_sub_model_part_list": ["soil"],
    "scheme_type": "backward_euler",
    "time_stepping": {"time_step": strip.RAMP_STEP},
    "increase_factor": 1.0,
    "number_cycles": 1,  # no cutting back
    "strategy_type": "quasi_newton",
    "rebuild_level": 0,
    "block_builder": False,
    "compute_reactions": False,
    "linear_solver_settings": {"solver_type": "LinearSolversApplication.sparse_lu"},
    "convergence_criterion": "displacement_criterion",
    "displacement_relative_tolerance": 1e-6,
    "max_iterations": 200,
}


def mesh_lines(grid: strip.Grid) -> Iterable[str]:
    """The mesh file. Loads are nodal values, so the strip has its own kind, to end sharply."""

    def section(heading: str, rows: Iterable[Iterable[object]]) -> Iterable[str]:
        yield f"Begin {heading}"
        yield from (" ".join(map(str, row)) for row in rows)
        yield f"End {heading.split()[0]}"

    def cells(heading: str, indices: range, connected: list) -> Iterable[str]:
        pairs = zip(indices, connected, strict=True)
        return section(heading, ([i + 1, 1, *(n + 1 for n in nodes)] for i, nodes in pairs))

    ramp = (0, 0), (strip.RAMP_END, LOAD), (strip.LAST_DAY, LOAD)
    yield from section("Table 1 TIME VALUE", ramp)
    yield from section("Properties 1", [])
    yield from section("Nodes", ((node + 1, *grid.position(node), 0) for node in grid.nodes))
    elements = range(2 * grid.nx * grid.ny)
    yield from cells("Elements SmallStrainUPwDiffOrderElement2D6N", elements, grid.triangles())

    parts = {name: {"Nodes": nodes} for name, nodes in grid.edges.items()}
    parts["soil"] = {"Nodes": grid.nodes, "Elements": elements}
    parts["top"]["Conditions"] = range(grid.nx)
    parts["strip"] |= {"Conditions": range(grid.nx, grid.nx + grid.nx // 4), "Tables": range(1)}
    for name, kind in ("top", "LineLoad"), ("strip", "LineNormalLoad"):
        heading = f"Conditions {kind}DiffOrderCondition2D3N"
        yield from cells(heading, parts[name]["Conditions"], strip.segments(grid.edges[name]))
    for name, members in parts.items():
        yield f"Begin SubModelPart {name}"
        for kind, indices in members.items():
            yield from section(f"SubModelPart{kind}", ([index + 1] for index in indices))
        yield "End SubModelPart"


def applied(what: str, part: str, **settings: object) -> dict:
    return {
        "kratos_module": "KratosMultiphysics.GeoMechanicsApplication",
        "python_module": f"apply_{what}",
        "Parameters": {"model_part_name": f"ground.{part}", **settings},
    }


def processes() -> dict:
    vector = "vector_constraint_table_process"
    constraints = []
    for part in "left", "right", "base":
        held = [True, part == "base", False]
        support = {"active": held, "is_fixed": held, "value": [0.0] * 3, "table": [0] * 3}
        constraints.append(applied(vector, part, variable_name="DISPLACEMENT", **support))
    drained = {"variable_name": "WATER_PRESSURE", "value": 0.0, "is_fixed": True, "table": 0}
    constraints.append(applied("scalar_constraint_table_process", "top", **drained))

    stress = -strip.SURCHARGE
    surcharge = {"active": [False, True, False], "value": [0.0, stress, 0.0], "table": [0] * 3}
    ramp = {"active": [True, False], "value": [0.0, 0.0], "table": [1, 0]}
    ramp |= {"variable_name": "NORMAL_CONTACT_STRESS", "fluid_pressure_type": "Uniform"}
    loads = [
        applied("initial_uniform_stress_field", "soil", value=[stress, stress, stress, 0.0]),
        applied(vector, "top", variable_name="LINE_LOAD", **surcharge),
        applied("normal_load_table_process", "strip", **ramp),
    ]
    return {"constraints_process_list": constraints, "loads_process_list": loads}


class StripAnalysis(GeoMechanicsAnalysis):
    """Takes the readings, and lengthens the steps once the load is on."""

    def __init__(self, grid: strip.Grid) -> None:
        problem = {"problem_name": "strip", "parallel_type": "OpenMP", "echo_level": 0}
        problem |= {"start_time": 0.0, "end_time": strip.LAST_DAY}
        project = {"problem_data": problem, "solver_settings": SOLVER, "processes": processes()}
        super().__init__(Kratos.Model(), Kratos.Parameters(json.dumps(project)))
        self.grid, self.readings = grid, []

    def OutputSolutionStep(self) -> None:
        ground = self.model["ground"]
        day = round(ground.ProcessInfo[Kratos.TIME], 6)
        if day in strip.STEPS_UNTIL:
            plate, piezometer = (
                ground.Nodes[n + 1] for n in (self.grid.plate, self.grid.piezometer)
            )
            heave = plate.GetSolutionStepValue(Kratos.DISPLACEMENT_Y)
            suction = piezometer.GetSolutionStepValue(Kratos.WATER_PRESSURE)
            self.readings.append((-heave, -suction))
        if day == strip.RAMP_END:
            self.delta_time = strip.REST_STEP
            self._GetSolver().solving_strategy.SetStiffnessMatrixIsBuilt(False)


if __name__ == "__main__":
    grid = strip.Grid.from_arguments()
    Path("mesh.mdpa").write_text("\n".join(mesh_lines(grid)) + "\n")
    law = {"constitutive_law": {"name": "GeoMohrCoulombWithTensionCutOff2D"}, "Variables": SOIL}
    material = {"model_part_name": "ground.soil", "properties_id": 1, "Material": law}
    Path("soil.json").write_text(json.dumps({"properties": [material]}))
    analysis = StripAnalysis(grid)
    analysis.Run()
    strip.write_answer("KratosGeoMechanicsApplication", analysis.readings)
