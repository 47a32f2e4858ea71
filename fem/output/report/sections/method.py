"""The method in brief, as far as this model uses it."""

import fem
from fem.analysis.solution import Solution
from fem.output.report.page import Section

_SOILS = {
    "linear-elastic": "linear elasticity",
    "mohr-coulomb": "Mohr-Coulomb (elastic and perfectly plastic, with a tension cut-off)",
    "cam-clay": "modified Cam-clay",
    "soft-soil": "Soft Soil (logarithmic compression under a cap, with Mohr-Coulomb failure)",
}
_DRAINS = {
    "interface": "With the interface method, drains are lines with a pressure and a discharge "
    "capacity of their own. In plane strain they are walls, whose entry resistance gives the rate "
    "of radial flow with smear; an axisymmetric cell has its real smear zone.",
    "lin": "With the lin method, drains are lines with a pressure of their own, and the soil's "
    "horizontal permeability is lowered to match radial flow with smear, after Lin, Kim and "
    "Balasubramaniam (2000).",
    "smeared": "With the smeared method, the drains' pressure is a second field over their zone, "
    "which takes water from the soil at the rate of equal-strain radial flow with smear.",
    "equivalent-kv": "With the equivalent-kv method, a raised vertical permeability stands for "
    "soil and drains together, after Chai and others (2009).",
}


def section(solution: Solution) -> Section:
    model = solution.model
    specs = [model.materials[name] for name in solution.mesh.material_names]
    soils = "; ".join(dict.fromkeys(_SOILS.get(spec.model, spec.model) for spec in specs))
    creeps = any(spec.resolved_mu_star for spec in specs)
    creep = "Creep follows Vermeer and Neher (1999)." if creeps else "Creep is not included."
    strain = "Strains are taken as small: the geometry stays, and sinking soil keeps its weight."
    if model.analysis.large_strain:
        strain = "The geometry is updated, and soil that sinks below the water table loses weight."
    paragraphs = [
        f"wickfem {fem.__version__} solves Biot's equations of equilibrium and flow together, on "
        "triangles with quadratic displacement and linear pore pressure. Grains and water are "
        "incompressible, and fill is drained. Time steps follow an error estimate, unless a stage "
        f"sets their number. {strain}",
        f"Soil models: {soils}. {creep}",
        *dict.fromkeys(_DRAINS[zone.method] for zone in model.drains),
        "x runs to the right and y upward; depth is below the original ground. Settlement, "
        "compression and pore pressure are positive. A year has 365 days.",
    ]
    return Section("Method", 130, paragraphs)
