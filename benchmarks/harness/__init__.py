"""What a case needs in order to run models and state its outcome."""

from benchmarks.harness.cases import NotRunError, given, solve
from benchmarks.harness.outcome import Outcome, Row, Source

__all__ = ["NotRunError", "Outcome", "Row", "Source", "given", "solve"]
