"""What the readings cannot settle, and what else to know before trusting a fit."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components

from fem.field.fit.linear import Linearised
from fem.field.fit.uncertainty import Uncertainty
from fem.field.fit.unknowns import VAGUE

# Standard deviations are of the unknowns' coordinates, by the readings alone.
_UNSEEN = 0.7  # with the others known: the readings leave a factor of three open either way
_LOOSE = 0.1
_BLURRED, _MERGED = 3.0, 30.0  # how many times not knowing the others widens an interval
_POOR_FIT = 0.1  # RMSE over the readings' range
_SURPRISE = 3.0  # spreads of a prior


def unseen(fit: Linearised) -> list[int]:
    """The unknowns that the readings hardly depend on."""
    return [i for i, value in enumerate(np.diag(fit.information)) if value < _UNSEEN**-2]


def confounded(fit: Linearised) -> list[list[int]]:
    """Groups of unknowns in which a change of one can be made good by the others."""
    seen = np.setdiff1d(np.arange(fit.point.size), unseen(fit))
    hessian = fit.information[np.ix_(seen, seen)] + np.eye(seen.size) / VAGUE**2
    covariance, alone = np.linalg.inv(hessian), np.diag(hessian) ** -0.5
    spread = np.sqrt(np.diag(covariance))
    blurred = (spread > _MERGED * alone) | ((spread > _BLURRED * alone) & (spread > _LOOSE))
    # Row i: the share of i's effect on the readings that each of the others stands in for.
    shares = np.abs(covariance) / np.diag(covariance)[:, None] * alone[:, None] / alone
    np.fill_diagonal(shares, 0)
    links = blurred[:, None] & (shares >= 0.3 * shares.max(axis=1, initial=0)[:, None])
    count, labels = connected_components(links, directed=False)
    groups = [seen[labels == label].tolist() for label in range(count)]
    return [group for group in groups if len(group) > 1]


def cautions(uncertainty: Uncertainty) -> Iterator[str]:
    """Sentences, with the gravest first."""
    fit, best = uncertainty.fit, uncertainty.best
    names = [unknown.name for unknown in fit.problem.unknowns]
    stopped = next((trial for _, trial in uncertainty.ends if not trial.completed), None)
    if stopped and best.completed:
        yield (
            "A run at the edge of the 90% band did not finish, so the band may be too narrow: "
            f"{stopped.status.rstrip('.')}."
        )
    for one in fit.problem.instruments:
        if (rmse := one.compared(best).rmse or 0.0) > _POOR_FIT * one.size:
            yield (
                f"{one.name} is fitted poorly: its RMSE is {rmse / one.size:.0%} of the range of "
                "its readings. Check the stages, the instrument, and the choice of parameters."
            )
    for group in confounded(fit):
        listed = "; ".join(names[index] for index in group)
        yield (
            f"The readings cannot tell these apart: {listed}. Trust their joint effect, not their "
            "single values. Fix one, narrow the priors, or add another kind of instrument."
        )
    for index in unseen(fit):
        yield f"The readings say almost nothing of {names[index]}: its interval is its prior's."
    yield from _about_limits(uncertainty)


def _about_limits(uncertainty: Uncertainty) -> Iterator[str]:
    fit = uncertainty.fit
    for unknown, x, hemmed in zip(fit.problem.unknowns, fit.point, uncertainty.hemmed, strict=True):
        if min(x - unknown.lowest, unknown.highest - x) < 0.005:
            yield (
                f"{unknown.name} ended at its bound, {unknown.value(x):.4g}. The readings may ask "
                "for more, and the intervals do not allow for that."
            )
        elif hemmed:
            yield (
                f"A trial close to the fitted {unknown.name} failed, so the best value may lie "
                "where the model cannot be solved."
            )
        if abs(x) > _SURPRISE * unknown.spread:
            yield (
                f"{unknown.name} moved {abs(x) / unknown.spread:.1f} times the spread of its "
                "prior. The prior, or something else in the model, is wrong."
            )
