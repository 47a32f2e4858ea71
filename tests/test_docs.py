"""The manual's links lead somewhere, and its tutorial works as printed, on a rougher mesh."""

import json
import re
import shlex
from pathlib import Path

import pytest

from fem.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "benchmarks/README.md", *sorted(ROOT.glob("docs/*.md"))]
ROUGH = ["--set", "mesh.refinement=0.25", "--set", "analysis.time_tolerance=0.05"]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    broken = []
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", prose(page)):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{path}#{anchor}")
    assert not broken


def test_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert not [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme]


def test_tutorial(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = ROOT / "docs/tutorial.md"
    for line in "".join(blocks(page, "sh")).splitlines():
        _, *arguments = shlex.split(line)
        with pytest.raises(SystemExit) as stop:
            main(arguments + ROUGH * (arguments[0] in ("check", "run")))
        assert not stop.value.code, line
    for name in ("embankment-check.html", "first/report.html", "first/fields.pvd"):
        assert Path(name).stat().st_size
    summary = json.loads(Path("final/summary.json").read_text("utf-8"))
    assert summary["stages"][2]["safety_factor"] > 1
    assert summary["verification"]["status"] == "completed"

    capsys.readouterr()
    exec(*blocks(page, "python"), {})
    close, wide = ([*map(float, line.split())] for line in capsys.readouterr().out.splitlines())
    assert close[1] < wide[1]  # closer drains end the rest sooner
