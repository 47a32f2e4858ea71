"""strip-elastic in OpenSees, which has a coupled quadrilateral but no coupled triangle.

Fastest settings found: MUMPS, with one factorisation for each size of step.
"""

import openseespy.opensees as ops
import strip

LOAD = 50.0
HUGE_BULK_MODULUS = 1e30
BACKWARD_EULER = 1e12  # what Newmark's rule becomes with no mass and gamma = beta this large
SOIL = RAMP = 1


def add_soil(grid: strip.Grid) -> None:
    edges = grid.edges
    for node in grid.nodes:
        held = node in edges["base"]
        fixed = [held or node in edges["left"] or node in edges["right"], held]
        if grid.is_corner(node):
            fixed.append(node in edges["top"])
        ops.node(node + 1, *grid.position(node), "-ndf", len(fixed))
        if any(fixed):
            ops.fix(node + 1, *map(int, fixed))

    ops.nDMaterial("ElasticIsotropic", SOIL, strip.YOUNG, strip.POISSON)
    thickness, water_density = 1.0, 0.0
    mobility = strip.PERMEABILITY / strip.WATER_UNIT_WEIGHT
    properties = thickness, SOIL, HUGE_BULK_MODULUS, water_density, mobility, mobility
    for tag, nodes in enumerate(grid.quadrilaterals(), 1):
        ops.element("9_4_QuadUP", tag, *(node + 1 for node in nodes), *properties)


def add_load(grid: strip.Grid) -> None:
    days = 0.0, strip.RAMP_END, 2 * strip.LAST_DAY  # a path is zero from its last point on
    ops.timeSeries("Path", RAMP, "-time", *days, "-values", 0.0, 1.0, 1.0)
    ops.pattern("Plain", 1, RAMP)
    force = LOAD * strip.WIDTH / grid.nx
    for segment in strip.segments(grid.edges["strip"]):
        for node, share in zip(segment, (1 / 6, 1 / 6, 2 / 3), strict=True):
            inflow = [0.0] if grid.is_corner(node) else []
            ops.load(node + 1, 0.0, -share * force, *inflow)


def solve(grid: strip.Grid) -> list[tuple[float, float]]:
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("Mumps")
    ops.integrator("Newmark", BACKWARD_EULER, BACKWARD_EULER)
    ops.algorithm("Linear", "-factorOnce")
    ops.analysis("Transient")
    readings, done, size = [], 0, strip.RAMP_STEP
    for day, steps in strip.STEPS_UNTIL.items():
        if ops.analyze(steps - done, size) != 0:
            break
        done = steps
        pressure = ops.nodeVel(grid.piezometer + 1, 3)  # the rate of the third unknown
        readings.append((-ops.nodeDisp(grid.plate + 1, 2), pressure))
        if day == strip.RAMP_END:
            size = strip.REST_STEP
            ops.algorithm("Linear", "-factorOnce")  # drops the old factors
    return readings


if __name__ == "__main__":
    grid = strip.Grid.from_arguments()
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    add_soil(grid)
    add_load(grid)
    strip.write_answer("openseespy", solve(grid))
