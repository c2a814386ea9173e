"""Bernegger's (1997) distributions of a loss as a share of the sum insured."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.combinations.alias import Alias
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.tail import Tail

_STEEPEST = 20


@dataclass(frozen=True)
class Mbbefd(Distribution):
    """S(x) = 1/(1 + (g − 1)·(b^−x − 1)/(1/b − 1)) below 1, and a total loss has the probability 1/g.

    Written with special.exprel(z) = (exp(z) − 1)/z, the limits b = 1 and bg = 1 need no formulas of their own.

    >>> round(Mbbefd(1, 10).mean, 9) == round(math.log(10) / 9, 9)
    True
    """

    name = "mbbefd"
    tail = Tail.bounded()
    b: float
    g: float

    def __post_init__(self) -> None:
        self._check(b=checks.positive, g=checks.finite)
        checks.require(self.g >= 1, self.g, "g of mbbefd", "enter 1 or more, as 1/g is the probability of a total loss")

    @property
    def support(self) -> tuple[float, float]:
        return float(self.g == 1), 1.0

    @property
    def is_discrete(self) -> bool:
        return self.g == 1

    @property
    def _growth(self) -> float:
        return -math.log(self.b)

    @property
    def _first_density(self) -> float:
        return (self.g - 1) / special.exprel(self._growth)

    def _logsf(self, x: ArrayLike) -> Floats:
        """At 1 and above, the limit from below."""
        x = np.clip(x, 0, 1)
        return -np.log1p(self._first_density * x * special.exprel(self._growth * x))

    def _log_mass(self, x: Floats) -> Floats:
        return np.where(x == 1, -math.log(self.g), -np.inf)

    def _logpdf(self, x: Floats) -> Floats:
        return np.where(x == 1, -math.log(self.g), np.log(self._first_density) + self._growth * x + 2 * self._logsf(x))

    def _inverse_logsf(self, level: Floats) -> Floats:
        linear = np.expm1(-level) / self._first_density
        return np.where(level > -math.log(self.g), linear * _log1p_ratio(self._growth * linear), 1.0)

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        growth, width, start = self._growth, upper - lower, self._logsf(lower)
        linear, bend = np.exp(start) * width * special.exprel(-growth * width), self._first_density - growth
        steep = (start - self._logsf(upper) - growth * width) / bend
        return np.where(bend * linear > -0.5, linear * _log1p_ratio(bend * linear), steep)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        partial_losses = nodes.by_quadrature(self._logsf, self.inverse_logsf, None, lower, upper, order)
        return nodes.join(partial_losses, nodes.atom(1.0, -math.log(self.g)) if lower < 1 <= upper else nodes.NONE)

    def _mean(self) -> float:
        return float(self.stop_loss(0))


@dataclass(frozen=True)
class SwissRe(Alias):
    """The mbbefd with b = exp(3.1 − 0.15·c·(1 + c)) and g = exp((0.78 + 0.12·c)·c)."""

    name = "swissre"
    c: float

    def __post_init__(self) -> None:
        self._check(c=checks.non_negative)
        checks.require(self.c <= _STEEPEST, self.c, "c of swissre", f"enter at most {_STEEPEST}; 1.5 to 5 are usual")

    @cached_property
    def _law(self) -> Distribution:
        return Mbbefd(math.exp(3.1 - 0.15 * self.c * (1 + self.c)), math.exp((0.78 + 0.12 * self.c) * self.c))


def _log1p_ratio(z: Floats) -> Floats:
    return np.where(z == 0, 1.0, np.log1p(z) / z)
