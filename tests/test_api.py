"""The public names, and what importing them costs."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import fem

ROOT = Path(__file__).parents[1]
CELL = ROOT / "tests" / "models" / "small-cell.toml"
MANUAL = (ROOT / "docs" / "python-api.md").read_text("utf-8")


def modules_after(code):
    script = f"import sys\ntry:\n {code}\nfinally:\n print('loaded', *sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return set(done.stdout.rpartition("loaded")[2].split())


def test_every_public_name_exists_and_is_documented():
    for name in fem.__all__:
        assert getattr(fem, name).__name__ == name
        assert re.search(rf"`(fem\.)?{name}\b", MANUAL), name
    with pytest.raises(AttributeError):
        _ = fem.solve


def test_the_manuals_model_built_in_code_settles_as_an_oedometer():
    (code,) = (
        block for block in re.findall(r"```python\n(.*?)```", MANUAL, re.S) if "Model(" in block
    )
    scope = {}
    exec(code, scope)
    modulus = 2000 * (1 - 0.25) / ((1 + 0.25) * (1 - 2 * 0.25))
    assert scope["results"].history["plate"][-1] == pytest.approx(60 * 4 / modulus, rel=1e-3)


def test_an_early_stop_warns_when_run_and_when_opened(tmp_path):
    model = fem.load(CELL, {"stages.2.surcharge": 9000, "stages.2.duration": 1e4})
    with pytest.warns(fem.StoppedEarlyWarning, match='stopped in stage "raise"') as caught:
        results = fem.run(model)
    assert caught[0].filename == __file__
    assert not results.completed
    assert [stage.finished for stage in results.stages] == [True, True, False]
    results.save(tmp_path, report=False)
    with pytest.warns(fem.StoppedEarlyWarning):
        assert fem.open_results(tmp_path).status == results.status


def test_help_imports_no_numerics():
    assert not modules_after("import fem.cli; fem.cli.main(['--help'])") & {"numpy", "pydantic"}


def test_the_closed_forms_import_no_finite_elements():
    assert not modules_after("import fem; fem.analytical") & {"fem.model", "fem.solver", "fem.api"}


def test_a_run_without_report_imports_nothing_that_draws(tmp_path):
    arguments = ["run", str(CELL), "-o", str(tmp_path), "--no-report"]
    modules = modules_after(f"import fem.cli; fem.cli.main({arguments})")
    assert "fem.solver" in modules
    assert not modules & {"matplotlib", "meshio", "jinja2", "gmsh", "openpyxl"}
