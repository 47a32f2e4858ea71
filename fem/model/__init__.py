"""The validated model: its tables, units and file."""

from fem.model.design import Design
from fem.model.drains import Drains, Vacuum
from fem.model.embankment import Embankment, Fill
from fem.model.fit import Fit, FitParameter
from fem.model.ground import Ground, Layer
from fem.model.keys import parse_override
from fem.model.loading import load
from fem.model.materials import (
    CamClaySpec,
    LinearElasticSpec,
    MaterialSpec,
    MohrCoulombSpec,
    SoftSoilSpec,
)
from fem.model.mesh import Boundary, MeshSpec
from fem.model.model import Analysis, Model
from fem.model.monitors import Monitor, Output
from fem.model.readings import Readings
from fem.model.stages import Load, Stage, Targets, Until
from fem.model.sweep import Sweep, SweepParameter
from fem.model.warnings import model_warnings
from fem.model.writing import to_toml

__all__ = [
    "Analysis",
    "Boundary",
    "CamClaySpec",
    "Design",
    "Drains",
    "Embankment",
    "Fill",
    "Fit",
    "FitParameter",
    "Ground",
    "Layer",
    "LinearElasticSpec",
    "Load",
    "MaterialSpec",
    "MeshSpec",
    "Model",
    "MohrCoulombSpec",
    "Monitor",
    "Output",
    "Readings",
    "SoftSoilSpec",
    "Stage",
    "Sweep",
    "SweepParameter",
    "Targets",
    "Until",
    "Vacuum",
    "load",
    "model_warnings",
    "parse_override",
    "to_toml",
]
