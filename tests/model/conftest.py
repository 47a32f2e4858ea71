from pathlib import Path

import pytest

from fem.model import load


@pytest.fixture(scope="session")
def models():
    return Path(__file__).parents[1] / "models"


@pytest.fixture(scope="session")
def ts3(models):
    return load(models / "sbia-ts3.toml")


@pytest.fixture(scope="session")
def cell(models):
    return load(models / "unit-cell.toml")


@pytest.fixture(scope="session")
def imported(models):
    """A model with a mesh file, which is not opened until it is meshed."""
    mesh = {
        "file": "meshes/site.msh",
        "materials": {"soft ground": "clay"},
        "loads": {"footing": "strip"},
        "boundaries": [{"group": "base", "ux": 0, "uy": 0}],
    }
    removed = dict.fromkeys(["ground.extent", "ground.layers", "loads.0.extent"])
    return load(models / "strip-elastic.toml", {**removed, "mesh": mesh})
