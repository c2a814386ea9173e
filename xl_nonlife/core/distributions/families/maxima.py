"""The generalised extreme value distribution and its three types. Each has F(x) = exp(−t(x))."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from xl_nonlife.core.checks import Floats, finite, positive
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.families.continuous import Continuous
from xl_nonlife.core.distributions.numerics.special import log1mexp, log1p_over
from xl_nonlife.core.distributions.tail import LINEAR, Tail


class _ExtremeValue(Continuous):
    @property
    @abstractmethod
    def _shape(self) -> tuple[float, float, float]:
        """xi, mu and sigma."""

    @property
    def support(self) -> tuple[float, float]:
        xi, mu, sigma = self._shape
        return mu - sigma / xi if xi > 0 else -math.inf, mu - sigma / xi if xi < 0 else math.inf

    @property
    def tail(self) -> Tail:
        xi, _, sigma = self._shape
        if xi == 0:
            return replace(Tail.of({LINEAR: 1}, sigma), hazard="increasing")
        return Tail.power(1 / xi) if xi > 0 else Tail.bounded(-1 / xi)

    def _log_t(self, x: Floats) -> Floats:
        xi, mu, sigma = self._shape
        return -log1p_over(xi, (x - mu) / sigma)

    def _from_log_t(self, log_t: Floats) -> Floats:
        xi, mu, sigma = self._shape
        return mu - sigma * log_t * special.exprel(-xi * log_t)

    def _logpdf(self, x: Floats) -> Floats:
        xi, _, sigma = self._shape
        log_t = self._log_t(x)
        return np.where(log_t < np.inf, ((1 + xi) * log_t if xi != -1 else 0) - np.exp(log_t) - np.log(sigma), -np.inf)

    def _logsf(self, x: Floats) -> Floats:
        log_t = self._log_t(x)
        return np.where(log_t < -40, log_t, log1mexp(-np.exp(log_t)))

    def _inverse_logsf(self, level: Floats) -> Floats:
        return self._from_log_t(np.where(level < -40, level, np.log(-log1mexp(level))))

    def _mean_excess(self, u: Floats) -> Floats:
        """The series of the incomplete gamma function, which unlike the function is smooth through xi = 0."""
        xi, _, sigma = self._shape
        log_t, n = self._log_t(u), np.arange(1, 40)
        t = np.exp(log_t)
        series = np.polynomial.polynomial.polyval(-t, 1 / (special.factorial(n) * (n - xi)))
        return np.where(t < 5, sigma * (np.exp(-xi * log_t) if xi else 1) * series / special.exprel(-t), np.nan)

    def _mean(self) -> float:
        xi, mu, sigma = self._shape
        if abs(xi) > 1e-3:
            return mu + sigma * np.expm1(special.gammaln(1 - xi)) / xi
        slope = np.euler_gamma + sum(special.zeta(k) * xi ** (k - 1) / k for k in range(2, 7))
        return mu + sigma * slope * special.exprel(xi * slope)

    def _tilt(self, t: float) -> tuple[float, float]:
        xi, mu, sigma = self._shape
        if xi or t * sigma < 1e-3:
            return super()._tilt(t)
        return t * mu + special.gammaln(1 - t * sigma), mu - sigma * special.digamma(1 - t * sigma)


@dataclass(frozen=True)
class GEV(_ExtremeValue):
    """t(x) = (1 + xi(x − mu)/sigma)^(−1/xi)."""

    name = "gev"
    xi: float
    mu: float
    sigma: float

    def __post_init__(self) -> None:
        self._check(xi=finite, mu=finite, sigma=positive)

    @property
    def _shape(self) -> tuple[float, float, float]:
        return self.xi, self.mu, self.sigma


@dataclass(frozen=True)
class Frechet(_ExtremeValue):
    """t(x) = x^−alpha for x > 0."""

    name = "frechet"
    alpha: float

    def __post_init__(self) -> None:
        self._check(alpha=positive)

    @property
    def _shape(self) -> tuple[float, float, float]:
        return 1 / self.alpha, 1.0, 1 / self.alpha

    @property
    def tail(self) -> Tail:
        return Tail.power(self.alpha)

    def _log_t(self, x: Floats) -> Floats:
        return -self.alpha * np.log(x)

    def _from_log_t(self, log_t: Floats) -> Floats:
        return np.exp(-log_t / self.alpha)

    def _moment(self, order: float) -> float:
        return special.gamma((self.alpha - order) / self.alpha)


@dataclass(frozen=True)
class Gumbel(_ExtremeValue):
    """t(x) = exp(−(x − mu)/sigma)."""

    name = "gumbel"
    mu: float
    sigma: float

    def __post_init__(self) -> None:
        self._check(mu=finite, sigma=positive)

    @property
    def _shape(self) -> tuple[float, float, float]:
        return 0.0, self.mu, self.sigma


@dataclass(frozen=True)
class ReversedWeibull(_ExtremeValue):
    """t(x) = (−x)^alpha for x ≤ 0."""

    name = "reversed_weibull"
    alpha: float

    def __post_init__(self) -> None:
        self._check(alpha=positive)

    @property
    def _shape(self) -> tuple[float, float, float]:
        return -1 / self.alpha, -1.0, 1 / self.alpha

    def _log_t(self, x: Floats) -> Floats:
        return self.alpha * np.log(-x)

    def _from_log_t(self, log_t: Floats) -> Floats:
        return -np.exp(log_t / self.alpha)
