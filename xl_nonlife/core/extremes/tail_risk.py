"""Risk measures of one claim: the claims as observed up to u, and the fitted generalised Pareto tail above."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.checks import Booleans, Floats, Integers
from xl_nonlife.core.deferred import special
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.extremes.gpd import GpdFit, fit_above
from xl_nonlife.core.extremes.gpd_bounds import excess_bounds
from xl_nonlife.core.extremes.piles import check_limit

# A p that a formula worked out, such as 1 − 109/2167, is off by a rounding error.
_ROUNDING = 1 - 1e-15


@dataclass(frozen=True)
class TailQuantile:
    """Quantiles and their confidence bounds, each in the shape of `p`."""

    fit: GpdFit
    p: Floats
    confidence: float

    @property
    def var(self) -> Floats:
        return _quantile(self.fit, self.p)

    @property
    def lower(self) -> Floats:
        return self._bound(upper=False)

    @property
    def upper(self) -> Floats:
        return self._bound(upper=True)

    def _bound(self, upper: bool) -> Floats:
        fit, p = self.fit, self.p
        limits.refuse_above(limits.QUANTILE_BOUNDS, p.size, "bounds", "select fewer cells in p")
        tail, bounds = _in_tail(fit, p), np.empty(p.shape)
        if tail.any():
            bounds[tail] = fit.u + excess_bounds(fit, _log_period(fit, p[tail]), self.confidence, upper)
        if not tail.all():
            bounds[~tail] = _order_bounds(fit.claims, p[~tail], self.confidence, upper)
            cure = "its bound lies among the claims censored at limit, so lower u or confidence"
            checks.require(tail | (bounds < fit.limit), p, "p", cure)
        return bounds


def gpd_var(
    claims: ArrayLike, u: float, p: ArrayLike, confidence: float = 0.95, limit: float | None = None
) -> TailQuantile:
    """The quantile var = u + (beta/xi)·(((1 − p)·n/N_u)^−xi − 1), with profile-likelihood bounds (McNeil 1997).

    N_u of the n claims are above `u`. For p ≤ 1 − N_u/n it is the empirical quantile, between order statistics.
    Claims at or above `limit` are censored, as in `gpd_fit`, and the quantile is that of uncapped claims.

    >>> round(float(gpd_var([1] * 9 + [6], u=0, p=0.99).var), 6)  # xi = 0 and beta = 1.5, so 1.5·ln 100
    6.907755
    """
    p = checks.probability(p, "p")
    if not 0 < confidence < 1:
        checks.probability(confidence, "confidence")
    return TailQuantile(fit_above(checks.floats(claims, "claims"), u, check_limit(limit)), p, confidence)


def gpd_es(claims: ArrayLike, u: float, p: ArrayLike, limit: float | None = None) -> Floats:
    """The expected shortfall (var + beta − xi·u)/(1 − xi): the mean of the quantiles above `p` (McNeil 1997).

    For p ≤ 1 − N_u/n that mean takes in the claims between the empirical quantile and `u`.

    >>> round(float(gpd_es([1] * 9 + [6], u=0, p=0.99)), 6)  # xi = 0 and beta = 1.5, so 1.5·ln 100 + 1.5
    8.407755
    """
    p = checks.probability(p, "p")
    fit = fit_above(checks.floats(claims, "claims"), u, check_limit(limit))
    if fit.xi >= 1:
        raise NoAnswerError(
            f"the fitted xi is {fit.xi:.4g}, and from 1 on the mean and the expected shortfall are infinite; "
            "use a quantile instead"
        )
    var, tail = _quantile(fit, p), _in_tail(fit, p)
    shortfall = var + (fit.beta + fit.xi * (var - fit.u)) / (1 - fit.xi)
    if tail.all():
        return shortfall
    n, body = fit.claims.size, fit.claims[: -fit.exceedances]
    rank = np.minimum(_rank(n, p), body.size)
    sum_from = np.append(np.cumsum(body[::-1])[::-1], 0.0) + fit.exceedances * (fit.u + fit.beta / (1 - fit.xi))
    return np.where(tail, shortfall, (var * (rank - n * p) + sum_from[rank]) / (n * (1 - p)))


def gpd_tail(claims: ArrayLike, u: float, x: ArrayLike, limit: float | None = None) -> Floats:
    """P(X > x) = (N_u/n)·(1 + xi·(x − u)/beta)^(−1/xi) (Smith 1987); below `u`, the share of claims above x.

    >>> round(float(gpd_tail([1] * 9 + [6], u=0, x=3)), 6)  # xi = 0 and beta = 1.5, so exp(−2)
    0.135335
    """
    x = checks.amounts(checks.finite(x, "x"), "x")
    fit = fit_above(checks.floats(claims, "claims"), u, check_limit(limit))
    above = fit.claims.size - np.searchsorted(fit.claims, x, side="right")
    return np.where(x > fit.u, fit.tail_probability * fit.dist.sf(x), above / fit.claims.size)


def _in_tail(fit: GpdFit, p: Floats) -> Booleans:
    return p * (fit.claims.size * _ROUNDING) > fit.claims.size - fit.exceedances


def _log_period(fit: GpdFit, p: Floats) -> Floats:
    return np.log(fit.tail_probability / (1 - p))


def _rank(n: int, p: Floats) -> Integers:
    return np.ceil(p * (n * _ROUNDING)).astype(np.intp)


def _quantile(fit: GpdFit, p: Floats) -> Floats:
    level, tail = _log_period(fit, p), _in_tail(fit, p)
    fitted = fit.u + fit.beta * level * special.exprel(fit.xi * level)
    return fitted if tail.all() else np.where(tail, fitted, fit.claims[_rank(fit.claims.size, p) - 1])


def _order_bounds(claims: Floats, p: Floats, confidence: float, upper: bool) -> Floats:
    """The number of claims below a quantile is binomial, whatever their distribution."""
    from scipy.stats import binom

    outside = (1 - confidence) / 2
    rank = binom.isf(outside, claims.size, p) + 1 if upper else binom.ppf(outside, claims.size, p)
    cure = "the claims are too few to bound that quantile, so move p towards 0.5 or lower confidence"
    checks.require((rank >= 1) & (rank <= claims.size), p, "p", cure)
    return claims[rank.astype(np.intp) - 1]
