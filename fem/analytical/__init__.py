"""Closed forms and rigorous solutions for consolidation, independent of the finite elements.

Units are m, kN, kPa, days and degrees, and array arguments broadcast. The names listed here are
the supported ones; docs/closed-forms.md describes them.
"""

from fem.analytical.bearing import prandtl_factor
from fem.analytical.biot import cryer_pressure, mandel_pressure
from fem.analytical.cell import cell_degree
from fem.analytical.chai import chai_surcharge_depth, chai_vacuum_depth
from fem.analytical.clay import Clay
from fem.analytical.column import layered_degree, layered_pressure, staged_settlement
from fem.analytical.drain import (
    Drain,
    band_drain_diameter,
    influence_diameter,
    mandrel_smear_diameter,
)
from fem.analytical.drain_factors import (
    equivalent_vertical_permeability,
    hansbo_well_factor,
    lin_equivalent_permeability,
    lin_plane_permeability,
    lin_wall_permeability,
    mesri_lo_well_factor,
    short_smear_factor,
    smear_factor,
    well_resistance,
    yoshikuni_well_factor,
)
from fem.analytical.indraratna import NonlinearConsolidation, indraratna_consolidation
from fem.analytical.layers import Layer
from fem.analytical.radial import (
    barron_equal_strain_degree,
    barron_free_strain_degree,
    carrillo_degree,
    hansbo_degree,
    hansbo_spacing,
    onoue_degree,
    radial_pressure_profile,
    zeng_xie_degree,
)
from fem.analytical.terzaghi import (
    davis_raymond_pressure,
    terzaghi_degree,
    terzaghi_pressure,
    xie_leo_pressure,
    xie_leo_settlement,
)

__all__ = [
    "Clay",
    "Drain",
    "Layer",
    "NonlinearConsolidation",
    "band_drain_diameter",
    "barron_equal_strain_degree",
    "barron_free_strain_degree",
    "carrillo_degree",
    "cell_degree",
    "chai_surcharge_depth",
    "chai_vacuum_depth",
    "cryer_pressure",
    "davis_raymond_pressure",
    "equivalent_vertical_permeability",
    "hansbo_degree",
    "hansbo_spacing",
    "hansbo_well_factor",
    "indraratna_consolidation",
    "influence_diameter",
    "layered_degree",
    "layered_pressure",
    "lin_equivalent_permeability",
    "lin_plane_permeability",
    "lin_wall_permeability",
    "mandel_pressure",
    "mandrel_smear_diameter",
    "mesri_lo_well_factor",
    "onoue_degree",
    "prandtl_factor",
    "radial_pressure_profile",
    "short_smear_factor",
    "smear_factor",
    "staged_settlement",
    "terzaghi_degree",
    "terzaghi_pressure",
    "well_resistance",
    "xie_leo_pressure",
    "xie_leo_settlement",
    "yoshikuni_well_factor",
    "zeng_xie_degree",
]
