import pytest

from fem.model import Model

# With this Young's modulus and Poisson's ratio the oedometer modulus is 1200 kPa, and cv = 0.1.
ELASTIC = {"model": "linear-elastic", "young": 1000, "poisson": 0.25, "unit_weight": 16}
K = 0.1 * 9.81 / 1200


@pytest.fixture(scope="session")
def ground():
    """Makes a model of 6 m of `clay`, 20 m wide, from its stages and some dotted keys."""

    def make(stages, values=None):
        model = Model(
            analysis={"mode": "plane-strain"},
            ground={"extent": [0, 20], "layers": [{"material": "clay", "thickness": 6}]},
            materials={"clay": ELASTIC | {"kh": K, "kv": K}},
            stages=[{"name": "idle", "duration": 1}],
            monitors=[{"name": "plate", "quantity": "settlement"}],
        )
        stages = [{"name": f"stage {index}", **stage} for index, stage in enumerate(stages)]
        return model.with_values({"stages": stages, **(values or {})})

    return make
