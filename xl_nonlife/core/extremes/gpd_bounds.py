"""Profile-likelihood bounds for the quantiles of a fitted tail.

The bounds of a quantile are its least and greatest value over the likelihood region of (xi, beta). The edge of
that region does not depend on the quantile, so it is traced once and serves every p.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Chebyshev

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.extremes.gpd import GpdFit
from xl_nonlife.core.extremes.gpd_profile import Profile
from xl_nonlife.core.extremes.likelihood import HIGHEST_S
from xl_nonlife.core.memo import remember

_EDGE_POINTS = 4096
_DEGREE = 64
_LOWEST_S = -24.0


@dataclass(frozen=True)
class Edge:
    """Points (xi, beta) along one side of the likelihood region."""

    xi: Floats
    beta: Floats


def excess_bounds(fit: GpdFit, log_period: Floats, confidence: float, upper: bool) -> Floats:
    """A bound for each excess that one in exp(`log_period`) exceedances goes beyond."""
    edge = _edges(fit.excesses, fit.censored, fit.xi, fit.beta, confidence)[upper]
    extreme = np.max if upper else np.min
    return np.array([level * extreme(edge.beta * special.exprel(edge.xi * level)) for level in log_period])


@remember
def _edges(excesses: Floats, censored: int, xi: float, beta: float, confidence: float) -> tuple[Edge, Edge]:
    largest = excesses[-1]
    profile = Profile(excesses / largest, censored)
    peak = math.log1p(xi * (largest / beta))
    cut = profile.loglik(peak) - special.chdtri(1, 1 - confidence) / (2 * profile.exact)
    low = _LOWEST_S if profile.loglik(_LOWEST_S) >= cut else _crossing(profile, peak, cut, _LOWEST_S)
    high = _crossing(profile, peak, cut, HIGHEST_S)
    if high - low < 1e-6:
        return (Edge(np.array([xi]), np.array([beta])),) * 2

    # Cosine spacing puts the points evenly round the region's rounded ends.
    s = (low + high) / 2 + (high - low) / 2 * np.cos(np.linspace(0, np.pi, _EDGE_POINTS))
    log_beta = Chebyshev.interpolate(lambda nodes: np.log(list(map(profile.beta, nodes))), _DEGREE, [low, high])(s)
    best_beta = np.exp(log_beta)
    best_xi = best_beta * np.expm1(s)
    slack = -log_beta - 1 - best_xi + profile.odds * s - cut
    least, most = _stretches(np.maximum(slack, 1e-18))
    most = np.minimum(most, -1 / np.minimum(best_xi, -1e-100))
    inside = (slack > -1e-9) & (least <= most)
    lower, upper = (Edge((r * best_xi)[inside], (r * best_beta * largest)[inside]) for r in (least, most))
    return lower, upper


def _stretches(slack: Floats) -> Floats:
    """Two rows: the least and the greatest factor r on both parameters that stays within `slack`.

    Such a factor keeps s, and costs ln r + 1/r − 1 of the log-likelihood per uncensored excess.
    """
    start = np.sqrt(2 * slack) + slack
    log_r = np.array([-np.log1p(start), start])
    # The cost is convex in ln r and both starts lie just outside its roots, so Newton's steps close in at once.
    for _ in range(4):
        fall = np.expm1(-log_r)
        log_r += (log_r + fall - slack) / fall
    return np.exp(log_r)


def _crossing(profile: Profile, peak: float, cut: float, end: float) -> float:
    """Where the profile falls to `cut` on the way from its peak to `end`."""
    from scipy.optimize import brentq

    inner = peak
    for outer in peak + (end - peak) * 2.0 ** np.arange(-10, 1):
        if profile.loglik(outer) < cut:
            return brentq(lambda s: profile.loglik(s) - cut, inner, outer)
        inner = outer
    raise NoAnswerError("the exceedances are too few to bound the quantile at this confidence; lower u or confidence")
