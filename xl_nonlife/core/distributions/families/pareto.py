"""The generalised Pareto distribution, and the families that are cases of it."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from xl_nonlife.core.checks import Floats, finite, positive
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.families.continuous import Continuous
from xl_nonlife.core.distributions.numerics.nodes import no_negative_moment
from xl_nonlife.core.distributions.numerics.special import log1p_over, log_gamma_ratio
from xl_nonlife.core.distributions.tail import LINEAR, Tail


class _Shape(NamedTuple):
    xi: float
    beta: float
    location: float
    # 1/xi for a heavy tail, kept as it was entered.
    alpha: float = math.inf


class _GeneralisedPareto(Continuous):
    @property
    @abstractmethod
    def _shape(self) -> _Shape: ...

    @property
    def support(self) -> tuple[float, float]:
        xi, beta, location, _ = self._shape
        return location, location - beta / xi if xi < 0 else math.inf

    @property
    def tail(self) -> Tail:
        xi, beta, _, alpha = self._shape
        return Tail.power(alpha) if xi > 0 else Tail.bounded(-1 / xi) if xi < 0 else Tail.of({LINEAR: 1}, beta)

    def _gap(self, order: float) -> float:
        """1 − order·xi, with all its digits where the moment only just exists."""
        xi, _, _, alpha = self._shape
        return (alpha - order) / alpha if alpha < math.inf else 1 - order * xi

    def _scale_at(self, x: Floats) -> Floats:
        """The beta of the excess over x."""
        xi, beta, location, _ = self._shape
        return np.maximum(beta + xi * (x - location), 0)

    def _logsf(self, x: Floats) -> Floats:
        xi, beta, location, _ = self._shape
        return -log1p_over(xi, (x - location) / beta)

    def _logpdf(self, x: Floats) -> Floats:
        xi, beta, _, _ = self._shape
        return ((1 + xi) * self._logsf(x) if xi != -1 else np.zeros_like(x)) - np.log(beta)

    def _hazard(self, x: Floats) -> Floats:
        return 1 / self._scale_at(x)

    def _inverse_logsf(self, level: Floats) -> Floats:
        xi, beta, location, _ = self._shape
        return location - beta * (level * special.exprel(-xi * level))

    def _limited_excess(self, u: Floats, upper: Floats) -> Floats:
        scale, gap = self._scale_at(u), self._gap(1)
        fall = log1p_over(self._shape.xi, (upper - u) / scale)
        return scale * np.where(fall < np.inf, fall * special.exprel(-gap * fall), np.divide(1, max(gap, 0)))

    def _mean(self) -> float:
        return self._shape.location + self._shape.beta / self._gap(1)

    def _variance(self) -> float:
        return np.square(self._shape.beta / self._gap(1)) / self._gap(2)

    def _skewness(self) -> float:
        return 2 * (1 + self._shape.xi) * math.sqrt(self._gap(2)) / self._gap(3)

    def _moment(self, order: float) -> float:
        xi, beta, location, alpha = self._shape
        if location or xi < 0:
            return super()._moment(order)
        if order <= -1:
            raise no_negative_moment(order)
        heaviness = order * np.log(alpha) + log_gamma_ratio(alpha, -order) if alpha < math.inf else 0
        return np.exp(order * np.log(beta) + special.gammaln(1 + order) + heaviness)

    def _tilt(self, t: float) -> tuple[float, float]:
        xi, beta, location, _ = self._shape
        return super()._tilt(t) if xi else (t * location - np.log1p(-t * beta), location + beta / (1 - t * beta))


@dataclass(frozen=True)
class Exponential(_GeneralisedPareto):
    """S(x) = exp(−rate·x)."""

    name = "exponential"
    reciprocals: ClassVar = {"scale": "rate"}
    rate: float

    def __post_init__(self) -> None:
        self._check(rate=positive)

    @property
    def _shape(self) -> _Shape:
        return _Shape(0.0, 1 / self.rate, 0.0)


@dataclass(frozen=True)
class Pareto(_GeneralisedPareto):
    """S(x) = (x/threshold)^−alpha from the threshold on."""

    name = "pareto"
    alpha: float
    threshold: float

    def __post_init__(self) -> None:
        self._check(alpha=positive, threshold=positive)

    @property
    def _shape(self) -> _Shape:
        return _Shape(1 / self.alpha, self.threshold / self.alpha, self.threshold, self.alpha)

    def _moment(self, order: float) -> float:
        return np.power(self.threshold, order) / self._gap(order)


@dataclass(frozen=True)
class Lomax(_GeneralisedPareto):
    """S(x) = (scale/(x + scale))^alpha."""

    name = "lomax"
    alpha: float
    scale: float

    def __post_init__(self) -> None:
        self._check(alpha=positive, scale=positive)

    @property
    def _shape(self) -> _Shape:
        return _Shape(1 / self.alpha, self.scale / self.alpha, 0.0, self.alpha)


@dataclass(frozen=True)
class GPD(_GeneralisedPareto):
    """S(x) = (1 + xi(x − location)/beta)^(−1/xi)."""

    name = "gpd"
    xi: float
    beta: float
    location: float = 0.0

    def __post_init__(self) -> None:
        self._check(xi=finite, beta=positive, location=finite)

    @property
    def _shape(self) -> _Shape:
        return _Shape(self.xi, self.beta, self.location, 1 / self.xi if self.xi > 0 else math.inf)
