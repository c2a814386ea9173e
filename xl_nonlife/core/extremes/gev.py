"""The generalised extreme-value distribution fitted to block maxima.

With the maxima z scaled to run from 0 to 1, ln(1 + t·z)/t is Gumbel for the right t. The Gumbel fit is the root
of one monotone equation, which leaves a search over t that needs no starting values.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.families.maxima import GEV
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.extremes.likelihood import HIGHEST_XI, highest_peak, invert_information, log_ratio
from xl_nonlife.core.extremes.piles import refuse_pile
from xl_nonlife.core.memo import remember

FEWEST_MAXIMA = 5
# Up to here the whole search grid is worked out at once.
_FEW_MAXIMA = 1000
# Nearer to t = 0, the slope needs a series.
_SMALL_T = 1e-3
_IF_PILED = "use FIT with the family gev and that amount as limit, or 1E+99 if nothing is capped"


@dataclass(frozen=True)
class GevFit:
    """The estimates, and the maxima that they come from, smallest first."""

    xi: float
    mu: float
    sigma: float
    loglik: float
    maxima: Floats

    @property
    def dist(self) -> GEV:
        return GEV(self.xi, self.mu, self.sigma)

    @property
    def se(self) -> Floats:
        """The standard errors of xi, mu and sigma."""
        information = _information(self.xi, (self.maxima - self.mu) / self.sigma)
        covariance = invert_information(information, self.xi, "use the estimates without them")
        return np.sqrt(covariance.diagonal()) * [1, self.sigma, self.sigma]


def gev_fit(maxima: ArrayLike) -> GevFit:
    """Fit F(x) = exp(−(1 + xi·(x − mu)/sigma)^(−1/xi)) at the highest local maximum of the likelihood (Smith 1985).

    >>> fit = gev_fit([12, 15, 17, 18, 21, 25, 32, 48])
    >>> round(fit.xi, 3), round(fit.mu, 2), round(fit.sigma, 2)  # as R's evd
    (0.375, 17.51, 5.82)
    """
    return _fit(checks.floats(maxima, "maxima"))


def gev_return_level(maxima: ArrayLike, period: ArrayLike) -> Floats:
    """The level that one block's maximum exceeds with probability 1/`period`, under `gev_fit` (Coles 2001).

    It is mu + (sigma/xi)·((−ln(1 − 1/period))^−xi − 1).

    >>> round(float(gev_return_level([12, 15, 17, 18, 21, 25, 32, 48], period=10)), 1)  # as R's evd
    38.1
    """
    period = checks.finite(period, "period")
    checks.require(period > 1, period, "period", "enter a number of blocks above 1, such as 200 for 1 in 200 years")
    return gev_fit(maxima).dist.isf(1 / period)


@remember
def _fit(maxima: Floats) -> GevFit:
    ordered = np.sort(checks.sample(maxima, "maxima", at_least=0))
    refuse_pile(ordered, "maxima", _IF_PILED)
    return fit_maxima(ordered)


def fit_maxima(ordered: Floats) -> GevFit:
    """`gev_fit` for clean maxima in ascending order, without the cache and without looking for slips."""
    checks.sample(ordered, "maxima", FEWEST_MAXIMA)
    span = float(ordered[-1] - ordered[0])
    if span == 0:
        raise NoAnswerError("the maxima are all equal; select the largest claim of each period")
    z = (ordered - ordered[0]) / span

    def slope(s: float) -> float:
        return _Gumbel.fitted(z, s).slope()

    slopes = partial(_slopes, z) if z.size <= _FEW_MAXIMA else np.vectorize(slope)
    peak = highest_peak(z, lambda s: _Gumbel.fitted(z, s).loglik(), slope, slopes)
    if peak is None or (best := _Gumbel.fitted(z, peak)).t * best.scale > HIGHEST_XI:
        raise NoAnswerError(
            f"the likelihood of these {z.size:,} maxima has no maximum with xi between −1 and {HIGHEST_XI}, "
            "as happens with few, tied or capped values; select more periods"
        )
    shift = best.t * best.location
    mu = float(ordered[0] + span * best.location * special.exprel(shift))
    sigma = span * best.scale * math.exp(shift)
    return GevFit(best.t * best.scale, mu, sigma, best.loglik() - z.size * math.log(span), ordered)


@dataclass(frozen=True)
class _Gumbel:
    """The best Gumbel distribution for the `values` ln(1 + t·z)/t; `standard` holds them standardised by it."""

    z: Floats
    t: float
    values: Floats
    location: float
    scale: float
    standard: Floats

    @classmethod
    def fitted(cls, z: Floats, s: float) -> "_Gumbel":
        from scipy.optimize import brentq

        t = math.expm1(s)
        values = np.log1p(t * z) / t if abs(t) > _SMALL_T else z * log_ratio(t * z)
        mean = float(values.sum()) / z.size
        relative = values / mean

        def score(scale: float) -> float:
            weights = np.exp(relative / -scale)
            return scale - 1 + float(relative @ weights / weights.sum())

        # The smallest value is 0, so the weighted mean in the score lies between 0 and n·scale/e.
        scale = mean * brentq(score, 1 / (z.size + 1), 1, xtol=1e-15)
        location = -scale * math.log(np.exp(values / -scale).sum() / z.size)
        return cls(z, t, values, location, scale, (values - location) / scale)

    def loglik(self) -> float:
        return -self.z.size * (math.log(self.scale) + 1) - float(np.sum(self.standard + np.log1p(self.t * self.z)))

    def slope(self) -> float:
        z, t = self.z, self.t
        damped = z / (1 + t * z)
        change = (damped - self.values) / t if abs(t) > _SMALL_T else z**2 * log_ratio(t * z, 1)
        return float(np.expm1(-self.standard) @ change / self.scale - damped.sum())


def _slopes(z: Floats, s: Floats) -> Floats:
    """`_Gumbel.slope` for each s away from 0, with the scales by Newton's steps that are kept within their bounds."""
    t = np.expm1(s)[:, None]
    values, damped = np.log1p(t * z) / t, z / (1 + t * z)
    unit = values.mean(axis=1)
    relative = values / unit[:, None]
    low, high, scale = np.zeros(s.size), np.ones(s.size), np.minimum(0.78 * relative.std(axis=1), 0.5)
    for _ in range(100):
        weights = np.exp(relative / -scale[:, None])
        weights /= weights.sum(axis=1, keepdims=True)
        mean = np.vecdot(weights, relative)
        step = (1 - mean - scale) / (1 + (np.vecdot(weights * relative, relative) - mean**2) / scale**2)
        if (is_found := np.abs(step) < 1e-12 * scale).all():
            break
        low, high = np.where(step > 0, scale, low), np.where(step > 0, high, scale)
        is_within = (low < scale + step) & (scale + step < high)
        scale = np.where(is_found | is_within, scale + step, (low + high) / 2)
    return np.vecdot(z.size * weights - 1, (damped - values) / t) / (unit * scale) - damped.sum(axis=1)


def _information(xi: float, y: Floats) -> Floats:
    """Minus the second derivatives of the log-likelihood in xi, mu/sigma and ln sigma, at standardised maxima.

    One maximum adds −ln sigma − (1 + xi)·g − exp(−g), with g = ln(1 + xi·y)/xi.
    """
    base = 1 + xi * y
    decay = np.exp(-y * log_ratio(xi * y))
    first = np.array([y**2 * log_ratio(xi * y, 1), -1 / base, -y / base])
    weight = 1 + xi - decay
    in_xi = weight @ (y**3 * log_ratio(xi * y, 2))
    m0, m1, m2 = (weight @ (y**power / base**2) for power in range(3))
    information = np.array([[in_xi, m1, m2], [m1, -xi * m0, m0], [m2, m0, m1]]) + (first * decay) @ first.T
    information[0] += first.sum(axis=1)
    information[:, 0] += first.sum(axis=1)
    return information
