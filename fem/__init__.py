"""wickfem: coupled finite elements for embankments on soft clay with vertical drains.

The names in `__all__` are the public API. Each is imported on first use, so that importing the
package, or only its closed forms, costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fem.api import Results, StoppedEarlyWarning, open_results, run
    from fem.errors import InputError
    from fem.model import (
        Analysis,
        Boundary,
        CamClaySpec,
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
        Until,
        Vacuum,
        load,
    )

__version__ = "0.1.0"

__all__ = [
    "Analysis",
    "Boundary",
    "CamClaySpec",
    "Drains",
    "Embankment",
    "Fill",
    "Fit",
    "FitParameter",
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
    "Until",
    "Vacuum",
    "load",
    "open_results",
    "run",
]

_MODULES = ("fem.errors", "fem.model", "fem.api")  # cheapest first


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:  # type checkers must still catch a misspelt name

    def __getattr__(name):
        if name == "analytical":
            return import_module("fem.analytical")
        if name in __all__:
            for module in map(import_module, _MODULES):
                if hasattr(module, name):
                    globals()[name] = getattr(module, name)
                    return globals()[name]
        raise AttributeError(f"module 'fem' has no attribute {name!r}")
