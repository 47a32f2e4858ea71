"""Models of one-dimensional consolidation, and of the meshes in meshes/."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import fem
from benchmarks.cells import OEDOMETER_OVER_YOUNG, POISSON
from fem.mesh.triangulate import start_gmsh

MESHES = Path(__file__).parents[1] / "meshes"
WATER = 9.81  # kN/m3; soil of this unit weight is weightless under water


def elastic(mv: float, k: float, **keys: Any) -> dict[str, Any]:
    """Weightless linear soil with a compressibility in 1/kPa and a permeability in m/day."""
    young = 1 / (mv * OEDOMETER_OVER_YOUNG)
    soil = {"model": "linear-elastic", "young": young, "poisson": POISSON, "kh": k, "kv": k}
    return {**soil, "unit_weight": WATER, **keys}


def column(
    layers: list[tuple[float, dict[str, Any]]], load: float, days: float, ramp: float = 0
) -> fem.Model:
    """Layers (thickness, material) under a surcharge, with the monitor `settlement`."""
    return fem.Model(
        analysis={"mode": "plane-strain", "geometry": "unit-cell"},
        ground={
            "layers": [
                {"material": f"soil{index}", "thickness": thickness}
                for index, (thickness, _) in enumerate(layers)
            ]
        },
        materials={f"soil{index}": soil for index, (_, soil) in enumerate(layers)},
        stages=[
            {"name": "load", "duration": ramp, "surcharge": load},
            {"name": "wait", "duration": days - ramp},
        ],
        monitors=[{"name": "settlement", "quantity": "settlement"}],
    )


def with_piezometer(model: fem.Model, depth: float) -> fem.Model:
    """The model with a second monitor, `pressure`."""
    monitors = [
        {"name": "settlement", "quantity": "settlement"},
        {"name": "pressure", "quantity": "excess_pressure", "depth": depth},
    ]
    return model.with_values({"monitors": monitors})


@contextmanager
def meshed(name: str) -> Iterator[str]:
    """The path of a temporary mesh made from one of the project's .geo files."""
    import gmsh

    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, f"{name}.msh"))
        start_gmsh()
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.open(str(MESHES / f"{name}.geo"))
            gmsh.model.mesh.generate(2)
            gmsh.model.mesh.setOrder(2)
            gmsh.write(path)
        finally:
            gmsh.finalize()
        yield path
