"""Estimates of the tail across thresholds, to chart in search of a stretch where they are stable."""

import contextlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.extremes.gpd import fit_ascending
from xl_nonlife.core.extremes.tail_index import HillEstimate, hill_of, rank_claims
from xl_nonlife.core.fitting.thinning import POINTS, kept_ranks
from xl_nonlife.core.memo import remember

STABILITY_POINTS = 40
# With fewer exceedances the bounds are so wide that they flatten the rest of the chart.
_FEWEST_EXCEEDANCES = 10


@dataclass(frozen=True)
class GpdStability:
    """The estimates of xi at rising thresholds, with 95 % bounds."""

    threshold: Floats
    exceedances: Floats
    xi: Floats
    lower: Floats
    upper: Floats


def hill_plot(claims: ArrayLike, points: int = POINTS) -> HillEstimate:
    """Hill's estimates for rising k, from the first k that has a standard error."""
    ranked = rank_claims(checks.floats(claims, "claims"))
    k = np.flatnonzero(ranked.log_excess > 0) + 1
    k = k[k > 2]
    if not k.size:
        raise NoAnswerError("claims needs at least 3 amounts above 0 that are not all equal; select more")
    return hill_of(ranked, k[::-1][kept_ranks(k.size, points)][::-1])


def gpd_stability(claims: ArrayLike, points: int = STABILITY_POINTS) -> GpdStability:
    """The maximum-likelihood xi with claims as thresholds, leaving out those without a fit or standard error."""
    return _stability(checks.floats(claims, "claims"), points)


@remember
def _stability(claims: Floats, points: int) -> GpdStability:
    ordered = np.sort(checks.sample(claims, "claims"))
    thresholds, counts = np.unique(ordered, return_counts=True)
    above = ordered.size - np.cumsum(counts)
    if not (usable := np.count_nonzero(above >= _FEWEST_EXCEEDANCES)):
        raise NoAnswerError(f"claims has fewer than {_FEWEST_EXCEEDANCES} amounts above its smallest; select more")
    kept = kept_ranks(int(usable), points)
    limits.refuse_above(limits.STABILITY_THRESHOLDS, kept.size, "thresholds", "lower points")
    limits.refuse_above(
        limits.STABILITY_EXCEEDANCES, above[kept].sum(), "exceedances over all thresholds", "lower points"
    )
    rows = []
    for u in thresholds[kept]:
        with contextlib.suppress(NoAnswerError):
            fit = fit_ascending(ordered, u)
            margin = special.ndtri(0.975) * fit.xi_se
            rows.append((u, fit.exceedances, fit.xi, fit.xi - margin, fit.xi + margin))
    if not rows:
        raise NoAnswerError(
            "no threshold gives a fit with xi above −0.5, as happens with few or capped claims; "
            "select more claims, at their amounts before any limit"
        )
    return GpdStability(*np.array(rows).T)
