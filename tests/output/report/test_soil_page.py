import pytest

from fem.errors import InputError
from fem.output.report import soiltest_page

SOFT = {
    "model": "soft-soil",
    "unit_weight": 16,
    "lambda_star": 0.1,
    "kappa_star": 0.02,
    "mu_star": 0.004,
    "cohesion": 0,
    "friction_angle": 30,
    "ocr": 2,
}


def test_elastic_curves_follow_hookes_law(analyse):
    _, curves = soiltest_page(analyse().model, "clay", 50)
    assert list(curves) == ["oedometer", "triaxial-drained", "triaxial-undrained"]
    assert curves["oedometer"].axial_strain[-1] == pytest.approx((16 * 50 - 50) / 1000)
    assert curves["triaxial-drained"].q[-1] == pytest.approx(50 + 1000 * 0.01)


def test_page_of_a_creeping_soil(analyse, read_page):
    html, curves = soiltest_page(analyse({"materials.<b>": SOFT}).model, "<b>")
    page = read_page(html)
    assert "Soil tests: <b>" in page.text and "b" not in page.tags
    assert page.table("Key values")["Preconsolidation stress (kPa)"]["Value"] == "200"
    assert curves["creep"].time[-1] == pytest.approx(1e4)
    assert "Creep strain (%)" in page.pictures["Loading, unloading and reloading"]


@pytest.mark.parametrize(
    ("name", "stress", "message"),
    [("cley", 100, "clay"), ("clay", 0, "out of range"), ("clay", float("nan"), "out of range")],
)
def test_bad_requests_are_refused(analyse, name, stress, message):
    with pytest.raises(InputError, match=message):
        soiltest_page(analyse().model, name, stress)
