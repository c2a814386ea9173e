"""Benktander's two families, which are defined by their mean excess."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, positive, show
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.families.continuous import Continuous
from xl_nonlife.core.distributions.numerics.special import (
    gamma_remainder,
    is_far_in_gamma,
    log_gamma_sf,
    log_poisson_term,
)
from xl_nonlife.core.distributions.numerics.tabulated import draw_by_inversion
from xl_nonlife.core.distributions.tail import LOG, LOG_LOG, LOG_SQUARED, Tail


@dataclass(frozen=True)
class _Benktander(Continuous):
    support = (1.0, math.inf)
    alpha: float
    beta: float

    def _logsf(self, x: Floats) -> Floats:
        return -self._fall(np.log(x))[0]

    def _hazard(self, x: Floats) -> Floats:
        return self._fall(np.log(x))[1] / x

    def _logpdf(self, x: Floats) -> Floats:
        return np.log(self._hazard(x)) + self._logsf(x)

    def _inverse_logsf(self, level: Floats) -> Floats:
        # −ln S is convex in ln x, so Newton's steps descend to the root from any point above it.
        y = self._beyond(-level)
        for _ in range(100):
            fall, slope = self._fall(y)
            step = np.nan_to_num((fall + level) / slope, posinf=0, neginf=0)
            y = y - step
            if (step <= 1e-14 * (1 + y)).all():
                break
        return np.exp(y)

    def _sample(self, rng: np.random.Generator, n: int) -> Floats:
        return draw_by_inversion(self, rng, n)

    def _mean(self) -> float:
        return 1 + 1 / self.alpha

    def _variance(self) -> float:
        return (2 * self._stop_loss_area() - 1 / self.alpha) / self.alpha

    @abstractmethod
    def _stop_loss_area(self) -> float:
        """alpha times the integral of E[max(X − x, 0)] from 1 on."""

    @abstractmethod
    def _fall(self, y: Floats) -> tuple[Floats, Floats]:
        """−ln S at y = ln x, and its derivative in y."""

    @abstractmethod
    def _beyond(self, fall: Floats) -> Floats:
        """A y at which −ln S is at least `fall`."""


@dataclass(frozen=True)
class Benktander1(_Benktander):
    """The mean excess is x/(alpha + 2·beta·ln x)."""

    name = "benktander1"

    def __post_init__(self) -> None:
        self._check(alpha=positive, beta=positive)
        most = self.alpha * (self.alpha + 1) / 2
        demand = f"enter at most alpha(alpha+1)/2 = {show(most)}, or the density turns negative"
        checks.require(self.beta <= most * (1 + 1e-15), self.beta, "beta of benktander1", demand)

    @property
    def tail(self) -> Tail:
        return Tail.of({LOG_SQUARED: self.beta, LOG: self.alpha + 1, LOG_LOG: -1})

    def _fall(self, y: Floats) -> tuple[Floats, Floats]:
        a, b = self.alpha, self.beta
        slope = 2 * b * y + a + 1 - 2 * b / (a + 2 * b * y)
        return np.maximum(y * (b * y + a + 1) - np.log1p(2 * b * y / a), 0), np.maximum(slope, 0)

    def _beyond(self, fall: Floats) -> Floats:
        linear = max(self.alpha + 1 - 2 * self.beta / self.alpha, 0)
        return 2 * fall / (linear + np.hypot(linear, 2 * np.sqrt(self.beta * fall)))

    def _mean_excess(self, u: Floats) -> Floats:
        return u / (self.alpha + 2 * self.beta * np.log(u))

    def _stop_loss_area(self) -> float:
        root = 2 * math.sqrt(self.beta)
        return math.sqrt(math.pi) / root * special.erfcx((self.alpha - 1) / root)


@dataclass(frozen=True)
class Benktander2(_Benktander):
    """The mean excess is x^(1 − beta)/alpha."""

    name = "benktander2"

    def __post_init__(self) -> None:
        self._check(alpha=positive, beta=positive)
        checks.require(self.beta <= 1, self.beta, "beta of benktander2", "enter a number above 0 and at most 1")

    @property
    def tail(self) -> Tail:
        return Tail.of({(self.beta, 0.0): self.alpha / self.beta, LOG: 1 - self.beta})

    def _fall(self, y: Floats) -> tuple[Floats, Floats]:
        a, b = self.alpha, self.beta
        return a * (np.expm1(b * y) / b) + (1 - b) * y, a * np.exp(b * y) + (1 - b)

    def _beyond(self, fall: Floats) -> Floats:
        return np.minimum(np.log1p(fall * self.beta / self.alpha) / self.beta, fall / (1 - self.beta))

    def _mean_excess(self, u: Floats) -> Floats:
        return u ** (1 - self.beta) / self.alpha

    def _stop_loss_area(self) -> float:
        a, z = 1 / self.beta, np.array([self.alpha / self.beta])
        far, near = a / (z + 1 - a + gamma_remainder(a, z)), np.exp(log_gamma_sf(a, z) - log_poisson_term(a, z))
        return np.where(is_far_in_gamma(a, z), far, near)[0]
