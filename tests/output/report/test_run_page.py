"""The report of every kind of run says what happened, and users' text stays text."""

import math

import matplotlib
import pytest

from fem.output.report import render_report
from fem.output.report.page import Section
from fem.output.report.sections import readings, summary
from fem.output.report.timeline import chosen_stages

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

AWKWARD = "_<script>$\\frac{ & 粘土 ดิน {{7*7}}$"
FILL = {"model": "linear-elastic", "unit_weight": 20, "young": 9000, "poisson": 0.3}
TRESCA = {"model": "mohr-coulomb", "cohesion": 10, "friction_angle": 0, "k0": 1, "poisson": 0.3}
STRIP = {
    "analysis.geometry": "section",
    "ground.extent": [0, 12],
    "mesh.grid": [6, 2],
    "loads": [{"name": "strip", "extent": [0, 2]}],
    "stages": [{"name": "load", "duration": 0, "loads": {"strip": 200}}],
}
PLATE = {"name": "plate", "quantity": "settlement"}


def terzaghi(day):
    """The column's settlement in m, once it is past half."""
    return 0.2 * (1 - 8 / math.pi**2 * math.exp(-(math.pi**2) / 4 * 0.1 * day / 16))


@pytest.fixture(scope="module")
def column(analyse, read_page):
    changes = {"monitors": [PLATE], "output.residual_after": 100, "output.times": [100]}
    solution = analyse(changes | {"materials.clay.k0": 0.6}).run()
    return read_page(render_report(solution, [Section("Added", 15, ["From elsewhere."])]))


def test_page_is_self_contained(column):
    assert all(link.startswith(("data:", "#")) for link in column.links)
    assert not column.tags & {"script", "link", "iframe"}


def test_results_are_terzaghis(column):
    assert "Every stage was solved, to day 400" in column.text
    residual = column.table("Residual settlement after day 100")["plate"]["Residual (m)"]
    assert float(residual) == pytest.approx(terzaghi(400) - terzaghi(100), abs=0.001)
    assert "Only up to the end of the results on day 400" in column.text
    stages = column.table("At the end of each stage")
    assert stages["1 load"]["Mean excess pressure (kPa)"] == "50"
    assert float(stages["2 wait"]["Settlement (m)"]) == pytest.approx(terzaghi(400), abs=0.001)
    assert abs(float(column.table("Closed forms that apply")["Terzaghi"]["Share (%)"])) < 0.5


def test_inputs_are_marked_by_origin(column):
    general, clay = column.table("General"), column.table("Materials")
    assert general["analysis.water_unit_weight"]["Origin"] == "given"
    assert general["analysis.water_unit_weight"]["Unit"] == "kN/m3"
    assert general["ground.base"]["Origin"] == "default"
    assert clay["kv (m/day)"]["clay"] == "0.001"
    assert clay["saturated_unit_weight (kN/m3)"]["clay"] == "16 \u2021"


def test_extra_section_takes_its_place(column):
    assert column.text.index("Monitors") < column.text.index("From elsewhere.")
    assert column.text.index("From elsewhere.") < column.text.index("Cell and mesh")


def test_unsolved_model_shows_no_results(analyse, read_page):
    wait = {"stages.1.until": {"degree_of_consolidation": 0.9}}
    with matplotlib.rc_context({"text.usetex": True}):  # a user's own setting must not matter
        page = read_page(render_report(analyse(wait).solution))
    assert "Not solved" in page.text and "Completed" not in page.text
    assert list(page.pictures) == ["Cell and mesh", "Stress against depth"]
    assert "Initial state of the layers" in page.tables
    assert "It is not settlement over final settlement" in page.text


def test_collapse_in_no_time(analyse, read_page):
    clay = {f"materials.clay.{key}": value for key, value in TRESCA.items()}
    solution = analyse(STRIP | clay | {"output.residual_after": 5}).run()
    page = read_page(render_report(solution))
    assert page.text.index("The analysis stopped early") < page.text.index("Summary")
    assert "m to the right" in page.text and "their size is no prediction" in page.text
    assert solution.status in page.text and "Completed" not in page.text
    assert "No residual settlement can be given" in page.text
    assert "Load step (number; no time passes)" in page.pictures["Settlement"]
    assert "Stage 1, day 0, where it stopped" in page.pictures["Plastic state"]


def test_run_that_was_interrupted_is_not_called_complete(analyse):
    def interrupt(_):
        raise KeyboardInterrupt

    analysis = analyse()
    with pytest.raises(KeyboardInterrupt):
        analysis.run(on_stage=interrupt)
    assert "1 of 2 stages were finished" in render_report(analysis.solution)


def test_embankment_on_uneven_ground_with_awkward_names(analyse, read_page):
    drains = {"influence_diameter": 2, "diameter": 0.1, "depth": 3, "extent": [-4, 4]}
    changes = {
        "title": AWKWARD,
        "analysis.geometry": "section",
        "analysis.large_strain": True,
        "ground.extent": [-12, 12],
        "ground.surface": [[-12, 0.5], [12, -0.5]],
        "materials.fill": FILL,
        "embankment": {"height": 1, "crest_width": 4, "slope": 2, "fills": [{"material": "fill"}]},
        "drains": [drains | {"name": AWKWARD, "method": "smeared"}],
        "stages": [{"name": AWKWARD, "duration": 10, "fill_height": 1, "vacuum": 5, "steps": 2}],
        "monitors": [PLATE | {"name": AWKWARD, "x": 0}],
        "mesh.refinement": 0.3,
    }
    page = read_page(render_report(analyse(changes).run()))
    assert "script" not in page.tags
    assert f"M1 {AWKWARD} (settlement)" in page.text and f"1 {AWKWARD} (day 10)" in page.text
    assert {"Fill height (m)", "Load (kPa)", "Settlement (m)"} <= set(page.pictures["Settlement"])
    profiles = page.pictures["Settlement, pore pressure and lateral movement with depth"]
    # The slopes run on to the ground: 2 - |x|/2 = -x/24.
    assert {"Toe, x = -3.692 m", "Toe, x = 4.364 m"} <= set(profiles)


def test_many_stages_are_thinned_and_the_page_says_so(analyse, read_page):
    stages = [
        {"name": f"s{n}", "duration": 1, "steps": 1, "loads": {"strip": 90 if n == 14 else 10}}
        for n in range(30)
    ]
    solution = analyse(STRIP | {"stages": stages, "analysis.mode": "axisymmetric"}).run()
    assert {14, 29} <= set(chosen_stages(solution, 8))
    page = read_page(render_report(solution))
    assert "Only 8 of the 30 stages are shown" in page.text
    assert len(page.table("At the end of each stage")) == 30
    assert "Radius (m)" in page.pictures["Settlement trough"]


def test_residual_settlement_includes_an_undrained_load_of_that_day(analyse):
    changes = {"stages.0.loads.strip": 20, "output.residual_after": 0}
    stages = {"stages": [*STRIP["stages"], {"name": "wait", "duration": 1, "steps": 1}]}
    solution = analyse(STRIP | stages | changes).run()
    (table,) = (b for b in summary.section(solution).blocks if hasattr(b, "rows"))
    assert solution.overview["centre_settlement"][1] > 0.01
    assert table.column("Residual (m)") == table.column("At the end (m)")


def test_readings_are_compared_and_synthetic_ones_marked(analyse, read_page, tmp_path):
    file = tmp_path / "synthetic plate.csv"
    rows = [f"{day},{terzaghi(day) - 0.01:.5f}" for day in (100, 150, 200, 300, 500)]
    file.write_text("\n".join(["day,settlement (m)", *rows]))
    solution = analyse({"monitors": [PLATE | {"readings": str(file)}]}).run()
    page = read_page(render_report(solution))
    fit = page.table("Fit to the readings")["plate"]
    assert fit["Readings compared"] == "4 of 5"
    assert [float(fit["Bias"]), float(fit["RMSE"])] == pytest.approx([0.01, 0.01], abs=0.001)
    assert page.pictures["plate"].count("synthetic readings") == 2

    file.unlink()
    (notice,) = readings.section(solution).blocks
    assert notice.title == "The readings could not be read" and file.name in notice.lines[0]
