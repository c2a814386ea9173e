"""The families that rest on the normal distribution function."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core.checks import Floats, finite, positive
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.families.continuous import Continuous
from xl_nonlife.core.distributions.numerics.elementwise import fill
from xl_nonlife.core.distributions.numerics.special import LOG_ROOT_TWO_PI
from xl_nonlife.core.distributions.tail import LINEAR, LOG, LOG_LOG, LOG_SQUARED, Tail


def _mills(z: Floats) -> Floats:
    """S(z)/f(z) of the standard normal."""
    return math.sqrt(math.pi / 2) * special.erfcx(z / math.sqrt(2))


def _log_density(z: Floats) -> Floats:
    return -0.5 * z * z - LOG_ROOT_TWO_PI


@dataclass(frozen=True)
class Normal(Continuous):
    """Mean mu and standard deviation sigma."""

    name = "normal"
    support = (-math.inf, math.inf)
    mu: float
    sigma: float

    def __post_init__(self) -> None:
        self._check(mu=finite, sigma=positive)

    @property
    def tail(self) -> Tail:
        return Tail.of({(2.0, 0.0): 0.5, LOG: 1}, self.sigma, self.mu)

    def _z(self, x: Floats) -> Floats:
        return (x - self.mu) / self.sigma

    def _logpdf(self, x: Floats) -> Floats:
        return _log_density(self._z(x)) - np.log(self.sigma)

    def _logsf(self, x: Floats) -> Floats:
        return special.log_ndtr(-self._z(x))

    def _hazard(self, x: Floats) -> Floats:
        return 1 / (self.sigma * _mills(self._z(x)))

    def _inverse_logsf(self, level: Floats) -> Floats:
        return self.mu - self.sigma * special.ndtri_exp(level)

    def _quantile(self, p: Floats) -> Floats:
        return self.mu + self.sigma * special.ndtri(p)

    def _mean_excess(self, u: Floats) -> Floats:
        z = self._z(u)
        return self.sigma * np.where(z < 100, 1 / _mills(z) - z, 1 / (z + 2 / (z + 3 / (z + 4 / z))))

    def _mean(self) -> float:
        return self.mu

    def _variance(self) -> float:
        return self.sigma * self.sigma

    def _skewness(self) -> float:
        return 0.0

    def _moment(self, order: float) -> float:
        return 0.0 if self.mu == 0 and order % 2 else super()._moment(order)

    def _tilt(self, t: float) -> tuple[float, float]:
        return t * (self.mu + t * self._variance() / 2), self.mu + t * self._variance()


@dataclass(frozen=True)
class Lognormal(Continuous):
    """ln X is normal(mu, sigma)."""

    name = "lognormal"
    support = (0.0, math.inf)
    mu: float
    sigma: float

    def __post_init__(self) -> None:
        self._check(mu=finite, sigma=positive)

    @property
    def tail(self) -> Tail:
        precision = 1 / self.sigma / self.sigma
        return Tail.of({LOG_SQUARED: precision / 2, LOG: -self.mu * precision, LOG_LOG: 1})

    def _z(self, x: Floats) -> Floats:
        return (np.log(x) - self.mu) / self.sigma

    def _logpdf(self, x: Floats) -> Floats:
        return np.where(x > 0, _log_density(self._z(x)) - np.log(self.sigma) - np.log(x), -np.inf)

    def _logsf(self, x: Floats) -> Floats:
        return special.log_ndtr(-self._z(x))

    def _hazard(self, x: Floats) -> Floats:
        return np.where(x > 0, 1 / (self.sigma * _mills(self._z(x))) / x, 0.0)

    def _inverse_logsf(self, level: Floats) -> Floats:
        return np.exp(self.mu - self.sigma * special.ndtri_exp(level))

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return rng.lognormal(self.mu, self.sigma, n)

    def _mean_excess(self, u: Floats) -> Floats:
        z = self._z(u)
        far = u * (_mills(z - self.sigma) / _mills(z) - 1)
        result = fill(
            far, z < self.sigma, lambda u, z: self._mean() * special.ndtr(self.sigma - z) / special.ndtr(-z) - u, u, z
        )
        return np.where(result > 1e-6 * u, result, np.nan)

    def _moment(self, order: float) -> float:
        return np.exp(order * (self.mu + order * self.sigma * self.sigma / 2))

    def _variance(self) -> float:
        return self._moment(2) * -np.expm1(-self.sigma * self.sigma)

    def _skewness(self) -> float:
        cv_squared = np.expm1(self.sigma * self.sigma)
        return (cv_squared + 3) * np.sqrt(cv_squared)


@dataclass(frozen=True)
class InverseGaussian(Continuous):
    """The variance is mean³/shape."""

    name = "invgauss"
    support = (0.0, math.inf)
    mean: float = field()
    shape: float

    def __post_init__(self) -> None:
        self._check(mean=positive, shape=positive)

    @property
    def tail(self) -> Tail:
        return Tail.of({LINEAR: self.shape / self.mean / 2, LOG: 1.5}, self.mean)

    def _z(self, x: Floats) -> tuple[Floats, Floats]:
        root = np.sqrt(self.shape) / np.sqrt(x)
        return root * (x / self.mean - 1), root * (x / self.mean + 1)

    def _logpdf(self, x: Floats) -> Floats:
        return np.where(x > 0, _log_density(self._z(x)[0]) + 0.5 * np.log(self.shape) - 1.5 * np.log(x), -np.inf)

    def _mills_gap(self, x: Floats) -> Floats:
        """The fall of Mills' ratio between the two z, by its slope where they are too close to subtract."""
        first, second = self._z(x)
        step, middle = 2 * np.sqrt(self.shape) / np.sqrt(x), (first + second) / 2
        slope = _mills(middle) * Normal(0, 1)._mean_excess(middle)
        return np.where(step < 2e-5 * (1 + middle), step * slope, _mills(first) - _mills(second))

    def _logsf(self, x: Floats) -> Floats:
        first, second = self._z(x)
        cdf = special.ndtr(first) + np.exp(_log_density(first)) * _mills(second)
        return fill(np.log1p(-cdf), cdf > 0.5, lambda x, z: _log_density(z) + np.log(self._mills_gap(x)), x, first)

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return self.mean * rng.wald(1, max(self.shape / self.mean, 1e-300), n)

    def _draw_work(self, n: int) -> float:
        return 1.0

    def _inverse_work(self) -> float:
        """A quantile takes 64 steps of bisection."""
        return 400.0

    def _mean_excess(self, u: Floats) -> Floats:
        first, second = map(_mills, self._z(u))
        result = self.mean * (first + second) / (first - second) - u
        return np.where((first - second) * result > 1e-3 * first * u, result, np.nan)

    def _mean(self) -> float:
        return self.mean

    def _variance(self) -> float:
        return self.mean / self.shape * self.mean * self.mean

    def _skewness(self) -> float:
        return 3 * math.sqrt(self.mean / self.shape)

    def _moment(self, order: float) -> float:
        ratio = self.shape / self.mean
        return np.power(self.mean, order) * special.kve(order - 0.5, ratio) / special.kve(0.5, ratio)

    def _tilt(self, t: float) -> tuple[float, float]:
        root = np.sqrt(1 - t / self.tail.rate)
        return 2 * t * self.mean / (1 + root), self.mean / root
