"""The families that rest on the incomplete gamma function."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core.checks import Floats, positive
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.families.continuous import Continuous
from xl_nonlife.core.distributions.numerics.elementwise import fill
from xl_nonlife.core.distributions.numerics.nodes import no_negative_moment
from xl_nonlife.core.distributions.numerics.special import (
    gamma_remainder,
    is_far_in_gamma,
    is_short_in_scipy,
    log1mexp,
    log_gamma_ratio,
    log_gamma_sf,
    log_poisson_term,
    log_ratio,
)
from xl_nonlife.core.distributions.tail import LINEAR, LOG, Tail


@dataclass(frozen=True)
class Gamma(Continuous):
    """The density is proportional to x^(shape − 1) exp(−rate·x)."""

    name = "gamma"
    reciprocals: ClassVar = {"scale": "rate"}
    support = (0.0, math.inf)
    shape: float
    rate: float

    def __post_init__(self) -> None:
        self._check(shape=positive, rate=positive)

    @property
    def tail(self) -> Tail:
        return Tail.of({LINEAR: 1, LOG: 1 - self.shape}, 1 / self.rate)

    def _logpdf(self, x: Floats) -> Floats:
        z = self.rate * x
        if self.shape < 1:
            return np.log(self.rate) + (self.shape - 1) * np.log(z) - z - special.gammaln(self.shape)
        return np.log(self.rate) + log_poisson_term(self.shape - 1, z)

    def _logsf(self, x: Floats) -> Floats:
        return log_gamma_sf(self.shape, self.rate * x)

    def _hazard(self, x: Floats) -> Floats:
        a, z = self.shape, self.rate * x
        far = is_far_in_gamma(a, z)
        near = fill(0.0, ~far, super()._hazard, x)
        return fill(near, far, lambda z: self.rate * (1 + (1 - a + gamma_remainder(a, z)) / z), z)

    def _inverse_logsf(self, level: Floats) -> Floats:
        # Where scipy's inverse underflows or is rough, Newton's steps go on from it.
        def far_above(z: Floats, level: Floats) -> Floats:
            for _ in range(12):
                z = z + (log_gamma_sf(a, z) - level) / (1 + (1 - a + gamma_remainder(a, z)) / z)
            return z

        def far_below(z: Floats, level: Floats) -> Floats:
            for _ in range(5):
                logcdf = log1mexp(log_gamma_sf(a, z))
                z = z - np.nan_to_num((logcdf - log1mexp(level)) * np.exp(logcdf - log_poisson_term(a - 1, z)))
            return z

        a, low = self.shape, level > -0.693
        z = fill(0.0, low, lambda level: special.gammaincinv(a, -np.expm1(level)), level)
        z = fill(z, ~low, lambda level: special.gammainccinv(a, np.exp(np.maximum(level, -702))), level)
        z = fill(z, level < -702, far_above, z, level)
        return fill(z, is_short_in_scipy(a, -level), far_below, z, level) / self.rate

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return rng.standard_gamma(self.shape, n) / self.rate

    def _mean_excess(self, u: Floats) -> Floats:
        a, z = self.shape, self.rate * u
        near = a - z + a * np.exp(log_poisson_term(a, z) - log_gamma_sf(a, z))
        return fill(near, is_far_in_gamma(a, z), lambda z: 1 + gamma_remainder(a, z), z) / self.rate

    def _mean(self) -> float:
        return self.shape / self.rate

    def _variance(self) -> float:
        return self.shape / self.rate / self.rate

    def _skewness(self) -> float:
        return 2 / math.sqrt(self.shape)

    def _moment(self, order: float) -> float:
        if order <= -self.shape:
            raise no_negative_moment(order)
        return np.exp(log_gamma_ratio(self.shape, order) - order * np.log(self.rate))

    def _tilt(self, t: float) -> tuple[float, float]:
        return -self.shape * np.log1p(-t / self.rate), np.divide(self.shape, self.rate - t)


@dataclass(frozen=True)
class Weibull(Continuous):
    """S(x) = exp(−(x/scale)^shape)."""

    name = "weibull"
    reciprocals: ClassVar = {"rate": "scale"}
    support = (0.0, math.inf)
    shape: float
    scale: float

    def __post_init__(self) -> None:
        self._check(shape=positive, scale=positive)

    @property
    def tail(self) -> Tail:
        return Tail.of({(self.shape, 0.0): 1}, self.scale)

    def _log_hazard(self, x: Floats) -> Floats:
        growth = (self.shape - 1) * log_ratio(x, self.scale) if self.shape != 1 else np.zeros_like(x)
        return np.log(self.shape) - np.log(self.scale) + growth

    def _logpdf(self, x: Floats) -> Floats:
        return self._log_hazard(x) + self._logsf(x)

    def _logsf(self, x: Floats) -> Floats:
        return -np.exp(self.shape * log_ratio(x, self.scale))

    def _hazard(self, x: Floats) -> Floats:
        return np.exp(self._log_hazard(x))

    def _inverse_logsf(self, level: Floats) -> Floats:
        return self.scale * (-level) ** (1 / self.shape)

    def _mean_excess(self, u: Floats) -> Floats:
        a, z = 1 / self.shape, -self._logsf(u)
        near = self._mean() * special.gammaincc(a, z) * np.exp(z)
        return fill(near, is_far_in_gamma(a, z), lambda u, z: a * u / (z + 1 - a + gamma_remainder(a, z)), u, z)

    def _moment(self, order: float) -> float:
        if order <= -self.shape:
            raise no_negative_moment(order)
        return np.exp(order * np.log(self.scale) + special.gammaln(1 + order / self.shape))


@dataclass(frozen=True)
class LogGamma(Continuous):
    """ln X is gamma(shape, rate)."""

    name = "loggamma"
    support = (1.0, math.inf)
    shape: float
    rate: float

    def __post_init__(self) -> None:
        self._check(shape=positive, rate=positive)

    @property
    def tail(self) -> Tail:
        return Tail.power(self.rate, 1 - self.shape)

    @property
    def _log(self) -> Gamma:
        return Gamma(self.shape, self.rate)

    def _logpdf(self, x: Floats) -> Floats:
        return self._log._logpdf(np.log(x)) - np.log(x)

    def _logsf(self, x: Floats) -> Floats:
        return log_gamma_sf(self.shape, self.rate * np.log(x))

    def _inverse_logsf(self, level: Floats) -> Floats:
        return np.exp(self._log._inverse_logsf(level))

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return np.exp(self._log.sample(rng, n))

    def _log_moment_above(self, x: Floats, order: float) -> Floats:
        """ln E[(X/x)^order given X > x]."""
        tilted = log_gamma_sf(self.shape, (self.rate - order) * np.log(x))
        return self._log_moment(order) + tilted - self._logsf(x) - order * np.log(x)

    def _log_moment(self, order: float) -> float:
        return self.shape * np.log1p(order / (self.rate - order))

    def _mean_excess(self, u: Floats) -> Floats:
        return u * np.expm1(self._log_moment_above(u, 1))

    def _far_moment(self, x: float, order: float) -> float:
        return np.exp(self._log_moment_above(np.array([x]), order)[0])

    def _moment(self, order: float) -> float:
        return np.exp(self._log_moment(order))
