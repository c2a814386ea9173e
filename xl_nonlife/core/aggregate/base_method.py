"""What follows for a total from its frequency and severity alone, whatever the method."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.numerics.elementwise import bisect
from xl_nonlife.core.distributions.tail import LINEAR, LOG, Tail, Trend
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember


def total_support(frequency: Distribution, severity: Distribution) -> tuple[float, float]:
    ends = [n * x if n and x else 0.0 for n in frequency.support for x in severity.support]
    return min(ends), max(ends)


@dataclass(frozen=True)
class Moments:
    """The first three moments of a total, from the cumulants of its count and its claims."""

    count: Distribution
    claim: Distribution

    @property
    def mean(self) -> float:
        return self.count.mean * self.claim.mean

    @property
    def variance(self) -> float:
        return self.count.mean * self.claim.variance + self.count.variance * self.claim.mean * self.claim.mean

    @property
    def skewness(self) -> float:
        count, claim, sd = self.count, self.claim, np.sqrt(self.variance)
        mean, spread = claim.mean / sd, claim.sd / sd
        from_claims = count.mean * spread**2 * spread * claim.skewness if spread else 0.0
        from_count = count.skewness * (count.sd * mean) ** 3 if count.variance else 0.0
        return float(from_claims + 3 * count.variance * mean * spread**2 + from_count)

    def raw(self, order: float) -> float:
        """E[S²] or E[S³]."""
        mean, variance = np.float64(self.mean), np.float64(self.variance)
        return variance + mean**2 if order == 2 else self.skewness * variance**1.5 + 3 * mean * variance + mean**3


@dataclass(frozen=True)
class BaseMethod(Distribution):
    """S = X₁ + … + X_N, for independent claims X of one severity, and a count N that is independent of them."""

    frequency: Distribution
    severity: Distribution

    @cached_property
    def support(self) -> tuple[float, float]:
        return total_support(self.frequency, self.severity)

    @cached_property
    def tail(self) -> Tail:
        return total_tail(self.frequency, self.severity) if self.support[1] > 0 else Tail.bounded()

    @property
    def left_index(self) -> float:
        return self.severity.left_index

    @property
    def is_discrete(self) -> bool:
        return self.severity.is_discrete

    @property
    def is_continuous(self) -> bool:
        return self.severity.is_continuous and self.frequency.support[0] > 0

    @property
    def is_count(self) -> bool:
        return self.severity.is_count

    def _mean(self) -> float:
        return Moments(self.frequency, self.severity).mean

    def _first_above(self, x: float) -> float:
        # Whoever conditions on S > x divides by S(x), which must then be within reach of the method.
        self.sf(x)
        return super()._first_above(x)

    def _tilt(self, t: float) -> tuple[float, float]:
        per_claim, claim_mean = self.severity._tilt(t)
        checks.require(per_claim < math.inf, t, "a", "E[exp(aX)] is too large to calculate, so lower it")
        log_mgf, count_mean = self.frequency._tilt(per_claim)
        return log_mgf, count_mean * claim_mean


@remember
def total_tail(frequency: Distribution, severity: Distribution) -> Tail:
    claims, counts, most = severity.tail, frequency.tail, frequency.support[1]
    # A heavy tail passes to the total, which one large claim decides.
    if claims.rate == 0 or most == 1:
        return claims
    if claims.kind == "bounded" and most < math.inf:
        return Tail.bounded(claims.contact * most)
    rate = claims.rate if counts.rate == math.inf else _rate_reaching(severity, counts.rate)
    hazard: Trend = counts.hazard if rate < claims.rate else "increasing"
    terms = dict(claims.terms)
    if rate == claims.rate and terms and max(terms) == LINEAR:
        # Like a gamma, whose shapes add up.
        shape = (1 - terms.get(LOG, 0)) * most
        hazard = "increasing" if shape > 1 else "constant" if shape == 1 else "decreasing"
    light = Tail("light", "Gumbel", hazard, rate=rate)
    return replace(light, domain="none") if severity.is_discrete else light


def _rate_reaching(severity: Distribution, log_mgf: float) -> float:
    """The t at which ln E[exp(tX)] reaches a value, or else becomes infinite."""

    def reached(t: np.ndarray) -> np.ndarray:
        try:
            return ~(severity.log_mgf(t) < log_mgf)
        except NoAnswerError:
            return np.ones(1, dtype=bool)

    return float(bisect(reached, 0.0, severity.tail.rate, 1)[0])
