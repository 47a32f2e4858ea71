import math
from types import SimpleNamespace

import pytest

from benchmarks.__main__ import main
from benchmarks.harness import Outcome, Row, cases, given


@pytest.mark.parametrize(
    ("row", "verdict"),
    [
        (Row("a", 2, "theory", 2.1, 0.2), "pass"),
        (Row("a", 2, "theory", 1.7, 0.2), "MISS"),
        (Row("a", 2, "theory", 1.7, 0.2, relative=True), "pass"),
        (Row("a", 2, "theory", math.nan, 0.2), "MISS"),
        (Row("a", 2, "target", 9, bound="at least"), "pass"),
        (Row("a", 2, "target", 9, bound="at most"), "MISS"),
        (Row("a", 2, "measured", 9), "reported only"),
        (Row.worst("a", [1, 2, 3], "theory", [1, 1.5, 3.1], 0.2), "MISS"),
        (Row.worst("a", [1, 2, 3], "theory", [1, math.nan, 3], 0.2), "MISS"),
    ],
)
def test_verdicts(row, verdict):
    assert row.verdict == verdict


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the command on a single case, `made.up`, with the manual in tmp_path/docs."""
    (tmp_path / "docs").mkdir()
    monkeypatch.setattr(cases, "ROOT", tmp_path / "benchmarks")
    monkeypatch.setattr(cases, "GIVEN", {})
    monkeypatch.setattr(cases, "all_cases", lambda: [cases.Case("made.up")])

    def run_with(run, *arguments):
        monkeypatch.setattr(cases.Case, "module", SimpleNamespace(run=run, __doc__="A title."))
        return main(["-o", str(tmp_path / "out"), *arguments])

    return run_with


def test_a_miss_or_a_crash_fails_the_command(command):
    assert command(lambda: Outcome([Row("a", 1, "theory", 1, 0.1)])) == 0
    assert command(lambda: Outcome([Row("a", 1, "theory", 2, 0.1)]), "made") == 1
    assert command(lambda: 1 / 0) == 1


def test_an_unknown_name_is_refused(command):
    with pytest.raises(SystemExit, match="2"):
        command(lambda: None, "mad")


def test_a_case_that_lacks_its_data_is_not_run(command, capsys):
    def run():
        return Outcome([Row("a", 1, "measured", float(given("record", "Ask the site.")), 0.1)])

    assert command(run) == 0
    printed = capsys.readouterr().out
    assert "not run" in printed
    assert "pass" not in printed
    assert "Ask the site." in printed
    assert command(run, "--given", "record=2") == 1


def test_docs_are_rewritten_for_the_case_alone(command, tmp_path):
    other = "Intro\n<!-- case other -->\nkept\n<!-- end -->\n"
    page = tmp_path / "docs/verification.md"
    page.write_text(f"<!-- case made.up -->\nstale\n<!-- end -->\n{other}")
    command(lambda: Outcome([Row("fresh", None, None, 1)], lambda f: f.subplots()), "--docs")
    text = page.read_text()
    assert "| fresh |" in text
    assert "stale" not in text
    assert text.endswith(other)
    assert (tmp_path / "docs/figures/made.up.png").read_bytes().startswith(b"\x89PNG")
