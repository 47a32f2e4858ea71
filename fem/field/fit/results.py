"""What a back-analysis gives."""

from dataclasses import dataclass, field
from typing import Any

from fem.arrays import Floats
from fem.field.readings import Record
from fem.model import Model


@dataclass(frozen=True, eq=False)
class FitResults:
    """A fitted model and its forecast, in m, kPa and days."""

    model: Model = field(repr=False)  # with the fitted values, and without [fit]
    summary: dict[str, Any] = field(repr=False)  # what fit.json holds
    forecast: dict[str, Floats] = field(repr=False)  # the columns of forecast.csv
    records: dict[str, Record] = field(repr=False)

    @property
    def parameters(self) -> dict[str, dict[str, Any]]:
        """Each fitted key's `value` and 90% `interval`."""
        return dict(self.summary["parameters"])

    @property
    def status(self) -> str:
        """The word "completed", or a sentence that says why not."""
        return str(self.summary["status"])

    @property
    def completed(self) -> bool:
        """Whether the search settled, and the fitted model runs to its last stage's end."""
        return self.status == "completed"

    @property
    def warnings(self) -> list[str]:
        """What to check before trusting the numbers."""
        return list(self.summary["warnings"])


def band_columns(monitor: str) -> tuple[str, str, str]:
    """The forecast's columns for a monitor: value, low and high."""
    return monitor, f"{monitor} 5%", f"{monitor} 95%"
