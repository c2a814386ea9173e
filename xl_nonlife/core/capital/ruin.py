"""Ultimate ruin in the compound Poisson model, with premiums of (1 + loading) times the expected claims."""

import math

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.discretization import require_no_gains
from xl_nonlife.core.aggregate.grids.refinement import Estimate, settle
from xl_nonlife.core.checks import Floats, Integers
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import bisect
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember

LOADING = 5.0
_COARSEST_STEPS = 32
_SMALLEST = 1e-300
_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)
# Once a whole band is so near Cramér's asymptote, that takes over.
_ON_ASYMPTOTE = 1e-4


def ruin_probability(severity: Distribution, loading: float, capital: ArrayLike) -> Floats:
    """ψ(u) = P(L > u), for a geometric sum L of ladder heights with the density S(x)/E[X] (Beekman 1968).

    >>> from xl_nonlife.core.distributions import family
    >>> round(float(ruin_probability(family("exponential", 0.01), 0.2, 500)), 4)
    0.3622
    """
    loading, given = _checked(severity, loading), checks.non_negative(checks.amounts(capital, "capital"), "capital")
    if loading <= 0:
        return np.ones(given.shape)
    u = given.ravel()
    logs = np.full(u.size, -math.log1p(loading))
    with np.errstate(all="ignore"):
        # Band j reaches to 4^j mean claims.
        bands = np.ceil(np.log2(u / severity.mean) / 2)
        for band in np.unique(bands[u > 1e-9 * severity.mean]).tolist():
            logs[bands == band] = _log_ruin(severity, loading, int(band), u[bands == band])
        return np.where(logs > math.log(1e10 * _SMALLEST), np.exp(logs), 0.0).reshape(given.shape)


def adjustment_coefficient(severity: Distribution, loading: float) -> float:
    """Lundberg's R > 0 with E[exp(RX)] = 1 + (1 + loading)·E[X]·R. Then ψ(u) ≤ exp(−Ru).

    >>> from xl_nonlife.core.distributions import family
    >>> round(adjustment_coefficient(family("exponential", 1), 0.25), 9)
    0.2
    """
    loading = _checked(severity, loading)
    demand = "ruin is then certain and no adjustment coefficient exists, so enter more than 0"
    checks.require(loading > 0, loading, "loading", demand)
    if (root := _lundberg_root(severity, loading)) is None:
        raise NoAnswerError(
            "the tail of severity is too heavy for an adjustment coefficient to exist; ask for the probability, or "
            "limit the claims with DIST_LAYER"
        )
    return root


def _checked(severity: Distribution, loading: float) -> float:
    require_no_gains(severity, "severity", "cut them off with DIST_LAYER")
    checks.require(severity.mean > 0, severity.mean, "the mean of severity", "give claims above 0")
    loading = float(checks.finite(loading, "loading"))
    checks.require(loading < LOADING, loading, "loading", f"enter a fraction below {LOADING:g}, such as 0.1 for 10 %")
    return loading


@remember
def _lundberg_root(severity: Distribution, loading: float) -> float | None:
    def surplus(r: float) -> float:
        """Below 0 up to the root."""
        try:
            return float(severity.log_mgf(r)) / math.log1p((1 + loading) * severity.mean * r) - 1
        except NoAnswerError:
            return math.inf

    highest = min(2 * loading / severity.mean, severity.tail.rate)
    if not highest:
        return None
    root = float(bisect(lambda r: np.array([not surplus(r[0]) < 0]), 1e-15 * highest, highest, 1)[0])
    return root if abs(surplus(root)) < 1e-6 * loading else None


def _log_ruin(severity: Distribution, loading: float, band: int, u: Floats) -> Floats:
    if any(_is_on_asymptote(severity, loading, earlier) for earlier in range(1, band)):
        return _log_asymptote(severity, loading, u)
    return _on_grids(severity, loading, band, u)


def _log_asymptote(severity: Distribution, loading: float, u: Floats) -> Floats:
    """ψ(u) ~ C·exp(−Ru), with C = loading·E[X]/(E[X·exp(RX)] − (1 + loading)·E[X])."""
    root, premium = adjustment_coefficient(severity, loading), (1 + loading) * severity.mean
    slope = float(severity.tilted_mean(root)) * (1 + premium * root)
    return np.log(loading * severity.mean / (slope - premium)) - root * u


@remember
def _is_on_asymptote(severity: Distribution, loading: float, band: int) -> bool:
    if _lundberg_root(severity, loading) is None:
        return False
    probes = math.ldexp(severity.mean, 2 * band) * np.linspace(0.25, 1, 24)
    asymptote = _log_asymptote(severity, loading, probes)
    if asymptote[-1] < math.log(_SMALLEST):
        return True
    try:
        return bool(np.abs(_on_grids(severity, loading, band, probes) - asymptote).max() < _ON_ASYMPTOTE)
    except NoAnswerError:
        return False


def _on_grids(severity: Distribution, loading: float, band: int, u: Floats) -> Floats:
    def logs(steps: int, at: Integers) -> Floats:
        step = math.ldexp(severity.mean, 2 * band) / steps
        return np.interp(u[at] / step - 0.5, np.arange(steps + 1), _recursion(severity, loading, step, steps + 1))

    def estimate(level: int, at: Integers) -> Estimate:
        # The error of ln ψ falls with the square of the step, but grows with the capital, so it is taken out first.
        coarse, fine = logs(_COARSEST_STEPS << level, at), logs(2 * _COARSEST_STEPS << level, at)
        # What is reported as 0 need not settle.
        best = np.maximum(fine + (fine - coarse) / 3, math.log(1e5 * _SMALLEST))
        return Estimate(best, np.ones(at.size), np.zeros(at.size))

    try:
        return settle(estimate, u, "capital", smooth=False).value
    except NoAnswerError as error:
        # The engine's cure speaks of a simulation, which there is not.
        raise NoAnswerError(str(error).replace("ask a little away from it or use simulation", "enter less")) from None


@remember
def _recursion(severity: Distribution, loading: float, step: float, size: int) -> Floats:
    """ln ψ in the middle of each step. All terms are positive, so unlike a transform this keeps tiny probabilities."""
    above = _ladder_survival(severity, step, size)
    backwards = np.maximum(-np.diff(above), 0)[::-1].copy()
    ruin = np.empty(size)
    for k in range(size):
        ruin[k] = (above[k] + backwards[size - 1 - k :] @ ruin[:k]) / (loading + above[0])
    return np.log(np.maximum(ruin, _SMALLEST))


def _ladder_survival(severity: Distribution, step: float, size: int) -> Floats:
    """The mean across each step of P(ladder height > x), which moves the heights onto the steps without bias."""
    means = severity.stop_loss(step * (np.arange(size)[:, None] + _GAUSS_POINTS)).mean(axis=1)
    # The first steps can hold nearly all claims, and so need more points.
    points, weights = nodes.panels(np.concatenate([[0], nodes.SHRINKING[::-1], np.arange(2, 9)]))
    areas = (severity.stop_loss(step * points) * weights).sum(axis=1)
    means[:8] = np.append(areas[:-7].sum(), areas[-7:])
    return means / severity.stop_loss(0)
