"""The distributions of claim numbers."""

import math
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, quote
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.families.discrete import Count
from xl_nonlife.core.distributions.numerics.elementwise import fill
from xl_nonlife.core.distributions.numerics.special import (
    log_beta_cdf,
    log_binomial_term,
    log_gamma_cdf,
    log_poisson_term,
)
from xl_nonlife.core.distributions.tail import LINEAR, LINEAR_LOG, LOG, Tail
from xl_nonlife.core.errors import InputError

# Up to here every likely count, and the next one, is a different float.
_LARGEST = 10**12


def _expected_count(value: ArrayLike, name: str) -> Floats:
    mean = checks.non_negative(value, name)
    checks.require(mean <= _LARGEST, mean, name, f"enter at most {_LARGEST:,}")
    return mean


@dataclass(frozen=True)
class Poisson(Count):
    """The variance equals the mean."""

    name = "poisson"
    mean: float = field()

    def __post_init__(self) -> None:
        self._check(mean=_expected_count)

    @property
    def tail(self) -> Tail:
        if not self.mean:
            return Tail.bounded()
        return replace(Tail.of({LINEAR_LOG: 1, LINEAR: -1 - math.log(self.mean), LOG: 1.5}), domain="none")

    def _log_probability(self, k: Floats) -> Floats:
        return log_poisson_term(k, self.mean)

    def _log_above(self, k: Floats) -> Floats:
        return log_gamma_cdf(k + 1, self.mean)

    def _excess_weight(self, k: Floats) -> Floats:
        return np.full(k.shape, self.mean)

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return rng.poisson(self.mean, n)

    def _mean(self) -> float:
        return self.mean

    def _variance(self) -> float:
        return self.mean

    def _skewness(self) -> float:
        return 1 / math.sqrt(self.mean)

    def _tilt(self, t: float) -> tuple[float, float]:
        return self.mean * np.expm1(t), self.mean * np.exp(t)


@dataclass(frozen=True)
class Binomial(Count):
    """The successes in n trials, each with probability p."""

    name = "binomial"
    tail = Tail.bounded()
    n: float
    p: float

    def __post_init__(self) -> None:
        self._check(n=partial(checks.whole, lowest=0, highest=_LARGEST), p=partial(checks.probability, ends=True))

    @property
    def support(self) -> tuple[float, float]:
        return float(self.n if self.p == 1 else 0), float(self.n if self.p else 0)

    def _log_probability(self, k: Floats) -> Floats:
        return log_binomial_term(k, self.n - k, self.p, 1 - self.p)

    def _log_above(self, k: Floats) -> Floats:
        return log_beta_cdf(k + 1, self.n - k, np.log(self.p), np.log1p(-self.p))

    def _excess_weight(self, k: Floats) -> Floats:
        return (self.n - k) * self.p

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return rng.binomial(int(self.n), self.p, n)

    def _mean(self) -> float:
        return self.n * self.p

    def _variance(self) -> float:
        return self.n * self.p * (1 - self.p)

    def _skewness(self) -> float:
        return (1 - 2 * self.p) / math.sqrt(self._variance())

    def _tilt(self, t: float) -> tuple[float, float]:
        one = np.log1p(self.p * np.expm1(t)) if t < 700 else np.logaddexp(np.log1p(-self.p), np.log(self.p) + t)
        return self.n * one, self.n * special.expit(special.logit(self.p) + t)


@dataclass(frozen=True)
class NegativeBinomial(Count):
    """The variance is mean + mean²/size."""

    name = "negbinomial"
    size: float
    mean: float = field()

    def __post_init__(self) -> None:
        self._check(size=checks.positive, mean=_expected_count)

    @property
    def tail(self) -> Tail:
        if not self.mean:
            return Tail.bounded()
        return replace(Tail.of({LINEAR: math.log1p(self.size / self.mean), LOG: 1 - self.size}), domain="none")

    def _log_probability(self, k: Floats) -> Floats:
        total = self.size + self.mean
        return log_binomial_term(k, self.size, self.mean / total, self.size / total) - np.log1p(k / self.size)

    def _log_above(self, k: Floats) -> Floats:
        return log_beta_cdf(k + 1, self.size, -np.log1p(self.size / self.mean), -np.log1p(self.mean / self.size))

    def _excess_weight(self, k: Floats) -> Floats:
        return self.mean * (1 + k / self.size)

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        means = rng.standard_gamma(self.size, n) / self.size * self.mean
        # Beyond numpy's range, the Poisson noise is below a billionth of the count.
        return fill(means, means < 1e18, lambda means: np.asarray(rng.poisson(means), dtype=float), means)

    def _mean(self) -> float:
        return self.mean

    def _variance(self) -> float:
        return self.mean * (1 + self.mean / self.size)

    def _skewness(self) -> float:
        return (1 + 2 * self.mean / self.size) / math.sqrt(self._variance())

    def _tilt(self, t: float) -> tuple[float, float]:
        used = self.mean / self.size * np.expm1(t)
        return -self.size * np.log1p(-used), self.mean * np.exp(t) / (1 - used)


def as_frequency(frequency: Distribution | float, name: str = "frequency") -> Distribution:
    """A distribution of counts as it is, and a number as the Poisson distribution with that mean."""
    if not isinstance(frequency, Distribution):
        return Poisson(float(_expected_count(frequency, name)))
    if not frequency.is_count:
        raise InputError(
            f"{name} is {quote(frequency.name)}, with values other than 0, 1, 2, …; "
            "enter a mean number of claims, a range of counts, or poisson, binomial or negbinomial"
        )
    return frequency
