"""Distributions from an expert's lowest, likeliest and highest value."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.combinations.alias import Alias
from xl_nonlife.core.distributions.combinations.transforms import Scale, Shift
from xl_nonlife.core.distributions.families.elementary import Beta
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.tail import Tail


@dataclass(frozen=True)
class _ThreePoints(Distribution):
    low: float
    mode: float
    high: float

    def __post_init__(self) -> None:
        self._check(low=checks.finite, mode=checks.finite, high=checks.finite)
        order = f"write {self.name}(low, mode, high) with"
        checks.require(self.high > self.low, self.high, f"high of {self.name}", f"{order} high above {show(self.low)}")
        between = f"{order} the mode from {show(self.low)} to {show(self.high)}"
        checks.require(self.low <= self.mode <= self.high, self.mode, f"mode of {self.name}", between)
        checks.amounts(self._width, f"the width of {self.name}")

    @property
    def _width(self) -> float:
        return self.high - self.low

    @property
    def _rise(self) -> float:
        """The share of the width that lies below the mode."""
        return (self.mode - self.low) / self._width

    @property
    def _fall(self) -> float:
        return (self.high - self.mode) / self._width


@dataclass(frozen=True)
class Pert(Alias, _ThreePoints):
    """The beta distribution from low to high with this mode and the mean (low + 4·mode + high)/6."""

    name = "pert"

    @cached_property
    def _law(self) -> Distribution:
        return Shift(Scale(Beta(1 + 4 * self._rise, 1 + 4 * self._fall), self._width), self.low)


@dataclass(frozen=True)
class Triangular(_ThreePoints):
    """The density rises in a straight line from low to the mode, and falls in another to high."""

    name = "triangular"
    is_continuous = True

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    @property
    def tail(self) -> Tail:
        return Tail.bounded(2.0 if self._fall else 1.0)

    def _from_ends(self, x: Floats) -> tuple[Floats, Floats]:
        return (x - self.low) / self._width, (self.high - x) / self._width

    def _logpdf(self, x: Floats) -> Floats:
        up, down = self._from_ends(x)
        height = np.where(x < self.mode, up / self._rise, np.where(x > self.mode, down / self._fall, 1))
        return np.log(2 * height / self._width)

    def _cdf(self, x: Floats) -> Floats:
        up, down = self._from_ends(x)
        passed = (x - self.mode) / self._width
        return np.where(x < self.mode, up**2 / self._rise, self._rise + passed * (1 + down / self._fall))

    def _sf(self, x: Floats) -> Floats:
        up, down = self._from_ends(x)
        ahead = (self.mode - x) / self._width
        return np.where(x < self.mode, self._fall + ahead * (1 + up / self._rise), down**2 / self._fall)

    def _logsf(self, x: Floats) -> Floats:
        cdf = self._cdf(x)
        return np.where(cdf < 0.5, np.log1p(-cdf), np.log(self._sf(x)))

    def _inverse_logsf(self, level: Floats) -> Floats:
        p = -np.expm1(level)
        rising = self.low + self._width * np.sqrt(p * self._rise)
        return np.where(p <= self._rise, rising, self.high - self._width * np.sqrt(np.exp(level) * self._fall))

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        # S is a parabola on each side of the mode, so Simpson's rule is exact.
        def simpson(start: Floats, end: Floats) -> Floats:
            return (end - start) / 6 * (self.sf(start) + 4 * self.sf(start + (end - start) / 2) + self.sf(end))

        corner = np.clip(self.mode, lower, upper)
        return simpson(lower, corner) + simpson(corner, upper)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        corner, smooth = min(max(self.mode, lower), upper), super()._nodes
        return nodes.join(smooth(lower, corner, order), smooth(corner, upper, order))

    def _mean(self) -> float:
        return self.low + self._width * (1 + self._rise) / 3

    def _variance(self) -> float:
        return self._width**2 * (1 - self._rise * self._fall) / 18

    def _skewness(self) -> float:
        rise, fall = self._rise, self._fall
        return math.sqrt(2) * (fall - rise) * (1 + rise) * (1 + fall) / (5 * (1 - rise * fall) ** 1.5)
