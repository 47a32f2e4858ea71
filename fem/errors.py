"""Errors that a user can mend. The command line prints them and exits with status 2."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input: where (a dotted key, flag or row), why, and what to do."""

    key: str
    cause: str
    remedy: str

    def __str__(self) -> str:
        place = f"{self.key}: " if self.key else ""
        return f"{place}{self.cause.rstrip('.')}. {self.remedy.rstrip('.')}."


class InputError(ValueError):
    """Bad input, with every fault found in it."""

    def __init__(self, *faults: Fault, file: Path | str | None = None) -> None:
        super().__init__(*faults)
        self.faults = faults
        self.file = file

    def __str__(self) -> str:
        prefix = f"{self.file}: " if self.file else ""
        return "\n".join(f"{prefix}{fault}" for fault in self.faults)
