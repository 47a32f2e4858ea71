"""The factor of safety by strength reduction. It reads a run's state and never changes it."""

from fem.analysis.safety.assess import assess, check_applies
from fem.analysis.safety.wait import SafeWait

__all__ = ["SafeWait", "assess", "check_applies"]
