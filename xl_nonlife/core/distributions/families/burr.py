"""The Burr distribution and its case, the loglogistic."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from xl_nonlife.core.checks import Floats, positive
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.families.continuous import Continuous
from xl_nonlife.core.distributions.numerics.nodes import no_negative_moment
from xl_nonlife.core.distributions.numerics.special import log1mexp, log_beta_cdf, log_gamma_ratio, log_ratio
from xl_nonlife.core.distributions.tail import Tail


class _BurrType(Continuous):
    support = (0.0, math.inf)

    @property
    @abstractmethod
    def _shape(self) -> tuple[float, float, float]:
        """alpha, gamma and scale."""

    @property
    def tail(self) -> Tail:
        alpha, gamma, _ = self._shape
        # 0.1 × 30 is a little above 3, which would give a third moment where there is none.
        return Tail.power(float(f"{alpha * gamma:.15g}") if alpha != 1 else gamma)

    def _logsf(self, x: Floats) -> Floats:
        alpha, gamma, scale = self._shape
        return -alpha * np.logaddexp(0, gamma * log_ratio(x, scale))

    def _logpdf(self, x: Floats) -> Floats:
        alpha, gamma, scale = self._shape
        growth = (gamma - 1) * log_ratio(x, scale) if gamma != 1 else 0
        return np.log(alpha) + np.log(gamma) - np.log(scale) + growth + (1 + 1 / alpha) * self._logsf(x)

    def _inverse_logsf(self, level: Floats) -> Floats:
        alpha, gamma, scale = self._shape
        return scale * np.exp((log1mexp(level / alpha) - level / alpha) / gamma)

    def _mean_excess(self, u: Floats) -> Floats:
        alpha, gamma, scale = self._shape
        power = gamma * log_ratio(u, scale)
        log_share = log_beta_cdf(alpha - 1 / gamma, 1 / gamma, -np.logaddexp(0, power), -np.logaddexp(0, -power))
        logsf = self._logsf(u)
        return np.where(logsf > -1e5, self._mean() * np.exp(log_share - logsf), np.nan)

    def _moment(self, order: float) -> float:
        alpha, gamma, scale = self._shape
        if order <= -gamma:
            raise no_negative_moment(order)
        return np.exp(
            order * np.log(scale) + special.gammaln(1 + order / gamma) + log_gamma_ratio(alpha, -order / gamma)
        )


@dataclass(frozen=True)
class Burr(_BurrType):
    """S(x) = (1 + (x/scale)^gamma)^−alpha."""

    name = "burr"
    alpha: float
    gamma: float
    scale: float

    def __post_init__(self) -> None:
        self._check(alpha=positive, gamma=positive, scale=positive)

    @property
    def _shape(self) -> tuple[float, float, float]:
        return self.alpha, self.gamma, self.scale


@dataclass(frozen=True)
class Loglogistic(_BurrType):
    """S(x) = 1/(1 + (x/scale)^shape)."""

    name = "loglogistic"
    shape: float
    scale: float

    def __post_init__(self) -> None:
        self._check(shape=positive, scale=positive)

    @property
    def _shape(self) -> tuple[float, float, float]:
        return 1.0, self.shape, self.scale
