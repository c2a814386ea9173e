"""The likelihood of the generalised Pareto distribution, reduced to one dimension (Grimshaw 1993).

Excesses z are in units of the largest. For a given t = xi/beta the best xi is the mean of ln(1 + t·z), which
leaves a search over t > −1. It runs over s = ln(1 + t), on which the profile is smooth and gently curved.
Censored excesses are the largest, z = 1. They count in every sum, but not in the number by which it is divided.
"""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.extremes.likelihood import NEAR_ZERO, highest_peak

Sum = TypeVar("Sum", float, Floats)
_BLOCK = 2**13


@dataclass(frozen=True)
class Profile:
    """The profile log-likelihood of the scaled excesses `z`, per uncensored excess."""

    z: Floats
    censored: int = 0

    @property
    def exact(self) -> int:
        return self.z.size - self.censored

    @property
    def odds(self) -> float:
        """Censored excesses per uncensored one."""
        return self.censored / self.exact

    def beta(self, s: float) -> float:
        """The best beta at s; the best xi is beta·t."""
        t = math.expm1(s) or 1e-100
        return float(np.log1p(t * self.z).sum()) / self.exact / t

    def loglik(self, s: float) -> float:
        """With xi kept at −1 or more: below that the likelihood has no bound."""
        t, beta = math.expm1(s), self.beta(s)
        return (math.log(-t) if beta * t < -1 else -math.log(beta) - 1 - beta * t) + self.odds * s

    def slope(self, s: float) -> float:
        """The derivative of the profile with respect to t."""
        t, z = math.expm1(s), self.z
        if abs(t) < NEAR_ZERO:
            m1, m2, m3 = (float(np.sum(z**power)) / self.exact for power in (1, 2, 3))
            return (m2 / 2 - 2 * t * m3 / 3) / (m1 - t * m2 / 2) - (m1 - t * m2) + self.odds / (1 + t)
        steps = t * z
        return float(self._slope(s, t, float(np.add.reduce(np.log1p(steps))), float(steps.dot(1 / (1 + steps)))))

    def peak(self) -> float | None:
        return highest_peak(self.z, self.loglik, self.slope, self._slopes)

    def _slopes(self, s: Floats) -> Floats:
        t, logs, shares = np.expm1(s), np.zeros(s.size), np.zeros(s.size)
        width = max(_BLOCK // t.size, 1)
        for start in range(0, self.z.size, width):
            steps = t[:, None] * self.z[start : start + width]
            ones = np.ones(steps.shape[1])
            logs += np.log1p(steps) @ ones
            shares += (steps / (1 + steps)) @ ones
        return self._slope(s, t, logs, shares)

    def _slope(self, s: Sum, t: Sum, logs: Sum, shares: Sum) -> Sum:
        """From the sums of ln(1 + t·z) and of t·z/(1 + t·z)."""
        xi, share = logs / self.exact, shares / self.exact
        slope = ((xi - share) / xi - share) / t
        return slope + self.odds * np.exp(-s) if self.censored else slope
