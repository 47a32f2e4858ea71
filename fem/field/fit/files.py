"""The folder of a fit."""

from fem.field.fit.results import FitResults
from fem.model import to_toml
from fem.output.atomic import write_text
from fem.output.folder import REPORT
from fem.studies.folder import StudyFolder, write_csv, write_json

MODEL, FORECAST, SUMMARY = "fitted.toml", "forecast.csv", "fit.json"

_NOTE = (
    "# Fitted to readings: see fit.json. There is no [fit] here, since priors about these values\n"
    "# would count the same readings twice. When more come in, fit the original model again.\n"
)


def save(results: FitResults, folder: StudyFolder, report: bool) -> None:
    """Replace an earlier fit. The summary vouches for the rest, so it is written after them."""
    folder.claim({}, stale=(SUMMARY, REPORT))
    write_text(folder.path / MODEL, _NOTE + to_toml(results.model, folder.path))
    write_csv(folder.path / FORECAST, results.forecast)
    write_json(folder.path / SUMMARY, results.summary)
    if report:
        from fem.field.fit.page import fit_page

        write_text(folder.path / REPORT, fit_page(results))
