"""wickfem: coupled finite elements for embankments on soft clay with vertical drains.

The names in `__all__` are the public API. Each is imported on first use, so that importing the
package, or only its closed forms, costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fem.api import Results, StoppedEarlyWarning, open_results, run
    from fem.errors import InputError
    from fem.field.fit import FitError, FitResults, fit
    from fem.model import (
        Analysis,
        Boundary,
        CamClaySpec,
        Design,
        Drains,
        Embankment,
        Fill,
        Fit,
        FitParameter,
        Ground,
        Layer,
        LinearElasticSpec,
        Load,
        MeshSpec,
        Model,
        MohrCoulombSpec,
        Monitor,
        Output,
        Readings,
        SoftSoilSpec,
        Stage,
        Sweep,
        SweepParameter,
        Until,
        Vacuum,
        load,
    )
    from fem.studies.design import DesignResults, design
    from fem.studies.sweep import SweepResults, sweep
    from fem.studies.verify import verify

__version__ = "0.1.0"

__all__ = [
    "Analysis",
    "Boundary",
    "CamClaySpec",
    "Design",
    "DesignResults",
    "Drains",
    "Embankment",
    "Fill",
    "Fit",
    "FitError",
    "FitParameter",
    "FitResults",
    "Ground",
    "InputError",
    "Layer",
    "LinearElasticSpec",
    "Load",
    "MeshSpec",
    "Model",
    "MohrCoulombSpec",
    "Monitor",
    "Output",
    "Readings",
    "Results",
    "SoftSoilSpec",
    "Stage",
    "StoppedEarlyWarning",
    "Sweep",
    "SweepParameter",
    "SweepResults",
    "Until",
    "Vacuum",
    "design",
    "fit",
    "load",
    "open_results",
    "run",
    "sweep",
    "verify",
]

# Cheapest first.
_MODULES = (
    "fem.errors",
    "fem.model",
    "fem.api",
    "fem.studies.verify",
    "fem.studies.sweep",
    "fem.studies.design",
    "fem.field.fit",
)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:  # type checkers must still catch a misspelt name

    def __getattr__(name):
        if name == "analytical":
            return import_module("fem.analytical")
        if name in __all__:
            for module in map(import_module, _MODULES):
                if name in getattr(module, "__all__", vars(module)):
                    globals()[name] = getattr(module, name)
                    return globals()[name]
        raise AttributeError(f"module 'fem' has no attribute {name!r}")
