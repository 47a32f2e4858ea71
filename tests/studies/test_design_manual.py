"""The manual's design of a staged embankment, run as it is printed but on a rougher mesh."""

import json
import re
import shlex
from pathlib import Path

import pytest

import fem
from fem.cli import main

PAGE = Path(__file__).parents[2] / "docs" / "design.md"
ROUGH = ["--set", "mesh.refinement=0.2", "--set", "analysis.time_tolerance=0.05", "--no-report"]


def test_commands_lead_to_a_schedule_that_meets_every_requirement(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = "".join(re.findall(r"```sh\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL))
    for line in script.replace("\\\n", "").splitlines():
        _, *arguments = shlex.split(line)
        with pytest.raises(SystemExit) as stop:
            main(arguments + ROUGH * (arguments[0] != "new"))
        assert not stop.value.code, line

    results = fem.open_results("final")
    stages = {stage.name: stage for stage in results.stages}
    time, plate = results.history["time"], results.history["plate"]
    residual = plate[-1] - plate[time == stages["remove surcharge"].end_time][0]
    assert stages["preload"].end_time == pytest.approx(365)
    assert time[-1] == pytest.approx(365 + 30 * 365)
    assert residual <= 0.1
    assert residual == pytest.approx(
        json.loads(Path("surcharge/design.json").read_text())["achieved"]
    )
    assert results.model.stage_targets()[-1].fill_height - plate[-1] >= 2.7
    assert min(stages[name].safety_factor for name in ("first lift", "second lift")) >= 1.3
    assert results.summary["verification"]["status"] == "completed"
