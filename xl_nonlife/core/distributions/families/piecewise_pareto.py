"""A Pareto distribution whose alpha changes at thresholds (Riegel 2018)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xl_nonlife.core import checks, limits
from xl_nonlife.core.checks import Floats, Integers
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import fill
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.tail import Tail
from xl_nonlife.core.errors import InputError

PARETO_PIECES = 200


@dataclass(frozen=True)
class PiecewisePareto(Distribution):
    """S is 1 at the first threshold, and falls like x^−alpha from each threshold to the next.

    >>> round(float(PiecewisePareto((10, 20), (1, 2)).sf(40)), 12)
    0.125
    """

    name = "piecewise_pareto"
    paired_by = ":"
    is_continuous = True
    thresholds: tuple[float, ...]
    alphas: tuple[float, ...]

    def __post_init__(self) -> None:
        thresholds = checks.positive(checks.amounts(self.thresholds, "thresholds"), "thresholds").ravel()
        alphas = checks.non_negative(checks.amounts(self.alphas, "alphas"), "alphas").ravel()
        if alphas.size != thresholds.size or not alphas.size:
            raise InputError(f"there are {alphas.size:,} alphas for {thresholds.size:,} thresholds; give one for each")
        limits.refuse_above(PARETO_PIECES, alphas.size, "thresholds", "select fewer")
        checks.require(np.diff(thresholds) > 0, thresholds[1:], "thresholds", "list them in increasing order")
        checks.require(alphas[-1] > 0, alphas[-1], "the last alpha", "it runs on without end, so enter more than 0")
        object.__setattr__(self, "thresholds", tuple(thresholds.tolist()))
        object.__setattr__(self, "alphas", tuple(alphas.tolist()))

    @cached_property
    def support(self) -> tuple[float, float]:
        return self.thresholds[np.flatnonzero(self.alphas)[0]], math.inf

    @property
    def tail(self) -> Tail:
        return Tail.power(self.alphas[-1])

    @cached_property
    def _levels(self) -> Floats:
        """ln S at the thresholds."""
        falls = np.log1p(np.diff(self.thresholds) / self.thresholds[:-1]) * self.alphas[:-1]
        return np.append(0, -falls.cumsum())

    def _pieces(self) -> list[tuple[float, float, float]]:
        return list(zip(self.thresholds, (*self.thresholds[1:], math.inf), self.alphas, strict=True))

    def _piece_of(self, x: Floats) -> Integers:
        return np.searchsorted(self.thresholds, x, "right") - 1

    def _hazard(self, x: Floats) -> Floats:
        return np.take(self.alphas, self._piece_of(x)) / x

    def _logpdf(self, x: Floats) -> Floats:
        return np.log(self._hazard(x)) + self._logsf(x)

    def _logsf(self, x: Floats) -> Floats:
        piece = self._piece_of(x)
        start = np.take(self.thresholds, piece)
        return self._levels[piece] - np.take(self.alphas, piece) * np.log1p((x - start) / start)

    def _inverse_logsf(self, level: Floats) -> Floats:
        # A level that is that of a flat piece but for rounding gives the start of that piece.
        piece = (-self._levels).searchsorted(-level * (1 - 1e-14)) - 1
        return np.take(self.thresholds, piece) * np.exp((self._levels[piece] - level) / np.take(self.alphas, piece))

    def _first_above(self, x: float) -> float:
        return next(max(start, x) for start, end, alpha in self._pieces() if alpha and end > x)

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        return self._by_limited_excess(lower, upper)

    def _limited_excess(self, u: Floats, upper: Floats) -> Floats:
        def area(start: Floats, end: Floats, level: Floats) -> Floats:
            alpha, span = np.take(self.alphas, self._piece_of(start)), np.log1p((end - start) / start)
            factor = np.where(end < np.inf, span * special.exprel((1 - alpha) * span), 1 / (alpha - 1))
            return np.exp(self._logsf(start) - level) * start * factor

        total, level = np.zeros(u.size), self._logsf(u)
        for first, last, _ in self._pieces():
            start, end = np.maximum(u, first), np.minimum(upper, last)
            total += fill(0.0, start < end, area, start, end, level)
        return total

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        smooth = super()._nodes
        spans = [(max(lower, start), min(upper, end)) for start, end, _ in self._pieces()]
        return nodes.join(nodes.NONE, *(smooth(start, end, order) for start, end in spans if start < end))

    def _mean(self) -> float:
        return self.support[0] + float(self.stop_loss(self.support[0]))
