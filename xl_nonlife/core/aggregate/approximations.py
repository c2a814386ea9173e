"""Distributions that stand in for a total: four from its first moments, and one from its largest claim."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from xl_nonlife.core.aggregate.base_method import Moments
from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions import Distribution, Shift, family
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.numerics.special import LOG_ROOT_TWO_PI
from xl_nonlife.core.distributions.tail import Tail
from xl_nonlife.core.errors import NoAnswerError

# Below this skewness the three-moment curves are the normal one, and their parameters lose their digits.
_SYMMETRIC = 1e-6


def by_moments(total: Moments, method: Literal["normal", "gamma", "lognormal", "normal_power"]) -> Distribution:
    order, needed = (2, "variance") if method == "normal" else (3, "skewness")
    if not total.claim.has_moment(order):
        raise NoAnswerError(f"the {method} approximation needs a {needed}, which this severity lacks; use fft")
    mean, sd = total.mean, math.sqrt(total.variance)
    skewness = 0.0 if method == "normal" else total.skewness
    if not (0 < sd < math.inf and math.isfinite(mean + skewness)):
        raise NoAnswerError(f"the moments of the total are too extreme for the {method} approximation; use fft")
    if abs(skewness) < _SYMMETRIC:
        return family("normal", mean, sd)
    if skewness < 0:
        raise NoAnswerError(f"the skewness is {show(skewness)}; {method} needs one above 0, so use normal or fft")
    if method == "normal_power":
        return NormalPower(mean, sd, skewness)
    if method == "gamma":
        return Shift(family("gamma", 4 / skewness**2, 2 / (skewness * sd)), mean - 2 * sd / skewness)
    # The coefficient of variation of the lognormal solves cv³ + 3·cv = skewness.
    cv = 2 * math.sinh(math.asinh(skewness / 2) / 3)
    spread = math.log1p(cv * cv)
    return Shift(family("lognormal", math.log(sd / cv) - spread / 2, math.sqrt(spread)), mean - sd / cv)


@dataclass(frozen=True)
class NormalPower(Distribution):
    """centre + spread·(Z + skew/6·(Z² − 1)), for a standard normal Z held at −3/skew, where the curve turns."""

    centre: float
    spread: float
    skew: float

    @cached_property
    def support(self) -> tuple[float, float]:
        return float(self._x(np.array(-3 / self.skew))), math.inf

    @property
    def tail(self) -> Tail:
        return Tail("light", "Gumbel", "increasing", rate=3 / (self.skew * self.spread))

    def _x(self, z: Floats) -> Floats:
        return self.centre + self.spread * (z + self.skew / 6 * (z * z - 1))

    def _z(self, x: Floats) -> Floats:
        y = (x - self.centre) / self.spread + self.skew / 6
        return np.maximum(2 * y / (1 + np.sqrt(np.maximum(1 + 2 * self.skew / 3 * y, 0))), -3 / self.skew)

    def _logsf(self, x: Floats) -> Floats:
        return special.log_ndtr(-self._z(x))

    def _log_mass(self, x: Floats) -> Floats:
        return np.where(x == self.support[0], special.log_ndtr(-3 / self.skew), -np.inf)

    def _logpdf(self, x: Floats) -> Floats:
        z = self._z(x)
        density = -z * z / 2 - LOG_ROOT_TWO_PI - np.log(self.spread * (1 + self.skew * z / 3))
        return np.where(x == self.support[0], self._log_mass(x), density)

    def _inverse_logsf(self, level: Floats) -> Floats:
        return self._x(np.maximum(-special.ndtri_exp(level), -3 / self.skew))

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        def stop_loss(x: Floats) -> Floats:
            z = self._z(x)
            above = self.spread * np.exp(-z * z / 2 - LOG_ROOT_TWO_PI) * (1 + self.skew * z / 6)
            return np.where(z < 38, above - (x - self.centre) * special.ndtr(-z), 0)

        return np.maximum(stop_loss(lower) - stop_loss(upper), 0)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        low = self.support[0]
        held = nodes.atom(low, self.log_mass(low)) if lower < low <= upper else nodes.NONE
        return nodes.join(held, super()._nodes(max(lower, low), upper, order))


@dataclass(frozen=True)
class SingleLoss(Distribution):
    """S(x) = claims·P(X > x), from 0 or from where that falls to 1."""

    claims: float
    severity: Distribution

    def __post_init__(self) -> None:
        if self.severity.tail.rate:
            raise NoAnswerError(
                f"single_loss needs a subexponential severity, but this one is {self.severity.tail.kind}; use fft"
            )

    @cached_property
    def support(self) -> tuple[float, float]:
        start = float(self.severity.isf(1 / self.claims)) if self.claims >= 1 else 0.0
        return max(start, 0.0), math.inf

    @property
    def tail(self) -> Tail:
        return self.severity.tail

    def _logsf(self, x: Floats) -> Floats:
        return np.minimum(math.log(self.claims) + self.severity.logsf(x), 0)

    def _log_mass(self, x: Floats) -> Floats:
        at_start = self.cdf(self.support[0])
        own = math.log(self.claims) + self.severity.log_mass(x)
        return np.where(x == self.support[0], np.log(at_start) if at_start > 1e-12 else -np.inf, own)

    def _logpdf(self, x: Floats) -> Floats:
        log_mass = self._log_mass(x)
        return np.where(log_mass > -np.inf, log_mass, math.log(self.claims) + self.severity.logpdf(x))

    def _nearest_atom(self, x: Floats) -> Floats:
        return np.maximum(self.severity._nearest_atom(x), self.support[0])

    def _inverse_logsf(self, level: Floats) -> Floats:
        level = level - math.log(self.claims)
        return np.where(level < 0, self.severity.inverse_logsf(level), 0)

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        return self.claims * self.severity.layer_mean(lower, upper)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        low = self.support[0]
        start = nodes.atom(low, self.log_mass(low)) if lower < low <= upper else nodes.NONE
        above = self.severity._nodes(max(lower, low), upper, order) if upper > low else nodes.NONE
        return nodes.join(start, above.weighted(math.log(self.claims)))
