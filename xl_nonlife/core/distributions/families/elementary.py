"""The uniform, beta and Cauchy distributions."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, finite, positive, show
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.families.continuous import Continuous
from xl_nonlife.core.distributions.numerics.elementwise import fill
from xl_nonlife.core.distributions.numerics.nodes import no_negative_moment
from xl_nonlife.core.distributions.numerics.special import log_beta_cdf, log_binomial_term, log_gamma_ratio
from xl_nonlife.core.distributions.tail import Tail


@dataclass(frozen=True)
class Uniform(Continuous):
    """Every value from low to high is equally likely."""

    name = "uniform"
    tail = Tail.bounded(1.0)
    low: float
    high: float

    def __post_init__(self) -> None:
        self._check(low=checks.finite, high=checks.finite)
        checks.require(self.high > self.low, self.high, "high of uniform", f"enter more than low, {show(self.low)}")
        checks.amounts(self._width, "the width of uniform")

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    @property
    def _width(self) -> float:
        return self.high - self.low

    def _logpdf(self, x: Floats) -> Floats:
        return np.full(x.shape, -np.log(self._width))

    def _cdf(self, x: Floats) -> Floats:
        return (x - self.low) / self._width

    def _sf(self, x: Floats) -> Floats:
        return (self.high - x) / self._width

    def _logsf(self, x: Floats) -> Floats:
        return np.where(self._cdf(x) < 0.5, np.log1p(-self._cdf(x)), np.log(self._sf(x)))

    def _quantile(self, p: Floats) -> Floats:
        return self.low + p * self._width

    def _inverse_logsf(self, level: Floats) -> Floats:
        return np.where(level > -0.693, self._quantile(-np.expm1(level)), self.high - np.exp(level) * self._width)

    def _limited_excess(self, u: Floats, upper: Floats) -> Floats:
        return (upper - u) * (1 - (upper - u) / (self.high - u) / 2)

    def _mean(self) -> float:
        return self.low + self._width / 2

    def _variance(self) -> float:
        return self._width**2 / 12

    def _skewness(self) -> float:
        return 0.0


@dataclass(frozen=True)
class Beta(Continuous):
    """The density is proportional to x^(a − 1) (1 − x)^(b − 1) between 0 and 1."""

    name = "beta"
    support = (0.0, 1.0)
    a: float
    b: float

    def __post_init__(self) -> None:
        self._check(a=positive, b=positive)

    @property
    def tail(self) -> Tail:
        return Tail.bounded(self.b)

    def _logpdf(self, x: Floats) -> Floats:
        a, b = self.a, self.b
        if min(a, b) > 2:
            return np.log(a + b - 1) + log_binomial_term(a - 1, b - 1, x, 1 - x)
        return special.xlogy(a - 1, x) + special.xlog1py(b - 1, -x) - special.betaln(a, b)

    def _logsf(self, x: Floats) -> Floats:
        return log_beta_cdf(self.b, self.a, np.log1p(-x), np.log(x))

    def _inverse_logsf(self, level: Floats) -> Floats:
        low = level > -0.693
        x = fill(0.0, low, lambda level: special.betaincinv(self.a, self.b, -np.expm1(level)), level)
        x = fill(x, ~low, lambda level: special.betainccinv(self.a, self.b, np.exp(level)), level)
        # scipy's inverse gives up far out.
        return fill(x, np.isnan(x) | ((level < -200) & (x < 1)) | (level < -700), super()._inverse_logsf, level)

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return rng.beta(self.a, self.b, n)

    def _mean_excess(self, u: Floats) -> Floats:
        a, b, log_rest, log_u, logsf = self.a, self.b, np.log1p(-u), np.log(u), self._logsf(u)
        from_zero = self._mean() * np.exp(log_beta_cdf(b, a + 1, log_rest, log_u) - logsf) - u
        from_one = 1 - u - b / (a + b) * np.exp(log_beta_cdf(b + 1, a, log_rest, log_u) - logsf)
        result = np.where(u < 0.5, from_zero, from_one)
        return np.where(result > 1e-6 * np.minimum(u, 1 - u) * (1 - logsf), result, np.nan)

    def _mean(self) -> float:
        return 1 / (1 + self.b / self.a)

    def _variance(self) -> float:
        return self._mean() / (1 + self.a / self.b) / (self.a + self.b + 1)

    def _skewness(self) -> float:
        a, b = self.a, self.b
        return 2 * (b - a) / (a + b + 2) * math.sqrt((a + b + 1) / a / b)

    def _moment(self, order: float) -> float:
        if order <= -self.a:
            raise no_negative_moment(order)
        return np.exp(log_gamma_ratio(self.a, order) - log_gamma_ratio(self.a + self.b, order))


@dataclass(frozen=True)
class Cauchy(Continuous):
    """F(x) = 1/2 + arctan((x − location)/scale)/π."""

    name = "cauchy"
    support = (-math.inf, math.inf)
    tail = Tail.power(1.0)
    left_index = 1.0
    location: float
    scale: float

    def __post_init__(self) -> None:
        self._check(location=finite, scale=positive)

    def _logpdf(self, x: Floats) -> Floats:
        return np.log(self.scale / np.pi) - 2 * np.log(np.hypot(self.scale, x - self.location))

    def _logsf(self, x: Floats) -> Floats:
        smaller = np.arctan2(self.scale, np.abs(x - self.location)) / np.pi
        return np.where(x < self.location, np.log1p(-smaller), np.log(smaller))

    def _inverse_logsf(self, level: Floats) -> Floats:
        side = np.sign(np.log(0.5) - level)
        return self.location + side * self.scale / np.tan(np.pi * np.minimum(np.exp(level), -np.expm1(level)))
