"""Expectations without a closed form, as sums over weighted points.

The points of a discrete distribution are its atoms. Those of a smooth one come from Gauss–Legendre panels in
t = −ln S(x), in which every distribution is the standard exponential, whatever its unit and its tail.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.errors import NoAnswerError

# How far ln S is followed down a tail that has all moments, and down one that has not.
DEPTH = 700.0
_POWER_DEPTH = 10_000.0
_HUGE = 1e280
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(16)
SHRINKING = 4.0 ** -np.arange(32)


class Nodes(NamedTuple):
    """Points, each with the logarithm of the probability that it stands for."""

    x: Floats
    log_weight: Floats

    def weighted(self, log_factor: ArrayLike) -> "Nodes":
        return Nodes(self.x, self.log_weight + np.asarray(log_factor))

    def power(self, order: float, centre: float = 0.0, unit: float = 1.0) -> float:
        """The sum of weight × ((x − centre)/unit)^order."""
        distance = self.x - centre
        terms = np.exp(order * (np.log(np.abs(distance)) - np.log(unit)) + self.log_weight)
        return float(np.sum(np.copysign(terms, distance) if order % 2 == 1 else terms))

    def tilt(self, t: float) -> tuple[float, float]:
        """ln E[exp(tX)] and its derivative."""
        exponent = t * self.x + self.log_weight
        shares = np.exp(exponent - exponent.max())
        total = shares.sum()
        if not shares[self.log_weight < 100 - DEPTH].sum() <= 1e-10 * total:
            raise NoAnswerError(
                f"a is {show(t)}; E[exp(aX)] then rests on losses too far out to calculate, so lower it"
            )
        log_mgf = exponent.max() + np.log(total)
        if abs(log_mgf) < 0.1:
            weights, growth = np.exp(self.log_weight), t * self.x
            log_mgf = np.log1p(np.where(growth < 1, weights * np.expm1(growth), np.exp(exponent) - weights).sum())
        return float(log_mgf), float(shares @ self.x / total)


def atom(x: float, log_weight: ArrayLike) -> Nodes:
    return NONE if log_weight == -np.inf else Nodes(np.array([x], dtype=float), np.array([log_weight], dtype=float))


def join(*parts: Nodes) -> Nodes:
    return Nodes(*map(np.concatenate, zip(*parts, strict=True)))


NONE = Nodes(np.empty(0), np.empty(0))


def panels(edges: Floats) -> tuple[Floats, Floats]:
    """Gauss–Legendre points and weights, a row for each gap between the edges."""
    half = np.diff(edges)[:, None] / 2
    return edges[:-1, None] + half * (1 + _POINTS), half * _WEIGHTS


def by_quadrature(
    logsf: Callable[[ArrayLike], Floats],
    inverse_logsf: Callable[[ArrayLike], Floats],
    far_moment: Callable[[float, float], float] | None,
    lower: float,
    upper: float,
    order: float,
) -> Nodes:
    """Points for lower < X ≤ upper. A tail that lacks some moments ends in one point, weighted by `far_moment`."""
    start, heavy = float(logsf(lower)), far_moment is not None
    end = min(upper, _HUGE) if heavy and upper == math.inf else upper
    span = min(start - float(logsf(end)), _POWER_DEPTH if heavy else DEPTH)
    if not span > 0:
        return NONE
    # The panels shrink towards both ends, where the integrand may be singular or steep.
    middle = np.arange(1, math.sqrt(span), 0.75) ** 2
    edges = np.concatenate([[0, span], min(span, 1) * SHRINKING, middle, span * (1 - SHRINKING[1:10])])
    t, weights = (part.ravel() for part in panels(np.unique(edges)))
    x = np.clip(inverse_logsf(start - t), lower, upper)
    kept = (weights > 0) & (start - t < 0)
    body = Nodes(x[kept], (start - t + np.log(weights))[kept])
    if span == DEPTH:
        sizes = body.log_weight + (order * np.log(np.abs(body.x)) if order > 0 else 0)
        if sizes[-1] > sizes.max() - 40:
            raise NoAnswerError("this moment rests on losses too far out to calculate; limit the loss with DIST_LAYER")
    if far_moment is None or upper < math.inf:
        return body
    last = float(inverse_logsf(start - span))
    return join(body, atom(last, start - span + np.log(far_moment(last, order))))


def each(function: Callable[..., float], *arrays: Floats) -> Floats:
    """A costly function of numbers over flat arrays, once for each different set of arguments."""
    rows = list(zip(*(array.tolist() for array in arrays), strict=True))
    different = dict.fromkeys(rows)
    limits.refuse_above(limits.INTEGRALS, len(different), "values that each need an integral", "select fewer")
    results = {row: function(*row) for row in different}
    return np.array([results[row] for row in rows], dtype=float)


def require_in_reach(logsf: ArrayLike, x: ArrayLike, name: str) -> None:
    """A difference of two values of ln S has nine digits only while they are moderate."""
    demand = "that is too far out in the tail to calculate accurately, so enter less"
    checks.require(np.asarray(logsf) > -1e6, x, name, demand)


def no_negative_moment(order: float) -> NoAnswerError:
    return NoAnswerError(
        f"order is {show(order)}; with values at or near 0 that moment is infinite or out of reach, so raise the order"
    )
