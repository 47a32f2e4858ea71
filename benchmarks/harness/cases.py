"""Finding the cases, and what they call while they run."""

import importlib
import inspect
import re
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import fem
from benchmarks.harness.outcome import Outcome

ROOT = Path(__file__).parents[1]
GIVEN: dict[str, str] = {}  # from --given


class NotRunError(Exception):
    """The case lacks something optional. The message says how to get it."""


def given(name: str, how_to_get: str) -> str:
    """The value of `--given NAME=VALUE`. Without it the case is not run."""
    if name not in GIVEN:
        raise NotRunError(f"it needs --given {name}=VALUE. {how_to_get}")
    return GIVEN[name]


def solve(model: fem.Model) -> fem.Results:
    """Run a model that must reach its end."""
    results = fem.run(model)
    if not results.completed:
        raise RuntimeError(f"the analysis stopped early: {results.status}")
    return results


@dataclass(frozen=True)
class Case:
    """A script with a `run()`. Its name is its path below benchmarks/, with dots."""

    name: str

    @property
    def module(self) -> ModuleType:
        return importlib.import_module(f"benchmarks.{self.name}")

    @property
    def title(self) -> str:
        return (inspect.getdoc(self.module) or self.name).partition("\n")[0].removesuffix(".")

    @property
    def description(self) -> str:
        return (inspect.getdoc(self.module) or "").partition("\n")[2].strip()

    @property
    def is_long(self) -> bool:
        return bool(getattr(self.module, "LONG", False))

    def run(self) -> Outcome:
        outcome: Outcome = self.module.run()
        return outcome


def all_cases() -> list[Case]:
    """Found without importing them, so that a broken script stops no other."""
    return [
        Case(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for path in sorted(ROOT.rglob("*.py"))
        if re.search(r"^def run\(\)", path.read_text("utf-8"), re.MULTILINE)
    ]


def named(name: str) -> list[Case]:
    """The case of this name, or all in the folder of this name."""
    prefix = name.replace("/", ".").removesuffix(".py").removeprefix("benchmarks.").rstrip(".")
    return [case for case in all_cases() if f"{case.name}.".startswith(f"{prefix}.")]
