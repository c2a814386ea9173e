"""The year's loss net of a layer with annual terms, from simulated years."""

import copy
import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.aggregate.base_method import Moments, total_support, total_tail
from xl_nonlife.core.aggregate.compound import Compound
from xl_nonlife.core.aggregate.simulation import SimulationMethod, draw_totals
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution, Empirical, Layer, Net, Truncated
from xl_nonlife.core.distributions.families.counts import as_frequency
from xl_nonlife.core.distributions.tail import Tail
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember
from xl_nonlife.core.pricing.small_claims import SmallClaims
from xl_nonlife.core.pricing.terms import Terms, layer_terms

RETAINED_YEARS = 100_000
# With more, the years of a portfolio's lines would push each other out of the cache.
_MOST_YEARS = 250_000
_USUAL_CLAIMS = 5_000_000


class _Years(NamedTuple):
    """`added[k]` is what the annual terms add to the k-th central moment of the sample."""

    retained: Empirical
    largest_claims: Floats
    added: dict[int, float]


@dataclass(frozen=True)
class Retained(SimulationMethod):
    """The sum of the claims net of the layer, and what the annual terms leave of their sum within it.

    The two sums depend on each other, so no grid in one dimension holds them. The mean is not simulated, and the
    variance and skewness are only in what the annual terms add to them.
    """

    name = "retained"
    _cure: ClassVar[str] = "ask for a less extreme figure, or leave out the annual terms"
    attachment: float
    limit: float | None = None
    aggregate_deductible: float = 0.0
    reinstatements: float | None = None
    method: Literal["simulation"] = "simulation"

    def __post_init__(self) -> None:
        object.__setattr__(self, "frequency", as_frequency(self.frequency))
        object.__setattr__(self, "seed", int(checks.whole(self.seed, "seed", 0)))
        claims = self.years * self._split[0].mean
        cure = "leave out the annual terms" + ("" if self._split[2] else ", or give a poisson or negbinomial frequency")
        limits.refuse_above(limits.SIMULATED_CLAIMS, claims, "claims to simulate", cure)

    @cached_property
    def _terms(self) -> Terms:
        return layer_terms(self.attachment, self.limit, self.aggregate_deductible, self.reinstatements)

    @cached_property
    def _claim(self) -> Distribution:
        return Net(self.severity, self.attachment, self.limit)

    @cached_property
    def _in_layer(self) -> Distribution:
        return Layer(self.severity, self.attachment, self.limit)

    @property
    def years(self) -> int:
        return max(int(_USUAL_CLAIMS / max(self.frequency.mean, _USUAL_CLAIMS / _MOST_YEARS)), RETAINED_YEARS)

    @cached_property
    def _split(self) -> tuple[Distribution, Distribution, SmallClaims | None]:
        """The frequency and severity to draw claim by claim, and the other claims."""
        frequency, severity, cut = self.frequency, self.severity, self._terms.attachment
        are_few = frequency.mean * RETAINED_YEARS <= _USUAL_CLAIMS
        if are_few or not (small := SmallClaims.below(cut, frequency, severity)):
            return frequency, severity, None
        return small.large_frequency, Truncated(severity, cut), small

    def _unpaid(self, sums: ArrayLike) -> Floats:
        """Of sums within the layer, what lies below the aggregate deductible or beyond the annual limit."""
        deductible, limit = self._terms.aggregate_deductible, self._terms.annual_limit
        beyond = np.maximum(np.subtract(sums, deductible + limit), 0) if limit < math.inf else 0.0
        return np.minimum(sums, deductible) + beyond

    def _draw(self, rng: np.random.Generator, years: int) -> tuple[Floats, Floats, Floats]:
        """The sums net of the layer, what the annual terms add to them, and the largest net claims."""
        frequency, severity, small = self._split
        # The same random numbers give both parts of the same claims.
        within = draw_totals(frequency, Layer(severity, self.attachment, self.limit), copy.deepcopy(rng), years)
        net = draw_totals(frequency, Net(severity, self.attachment, self.limit), rng, years)
        totals = net.totals + small.totals(rng, net.counts) if small else net.totals
        return totals, self._unpaid(within.totals), net.largest_claims

    def _simulated(self) -> tuple[Empirical, Floats]:
        return _simulate(self)[:2]

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        net, unpaid, _ = self._draw(rng, n)
        return net + unpaid

    @cached_property
    def support(self) -> tuple[float, float]:
        net, within = (total_support(self.frequency, part) for part in (self._claim, self._in_layer))
        low, high = (self._unpaid(within) + net).tolist()
        return low, high

    @cached_property
    def tail(self) -> Tail:
        if self.support[1] < math.inf:
            return Tail.bounded()
        # Beyond an annual limit, claims are kept whole.
        claim = self.severity if self._terms.annual_limit < math.inf else self._claim
        return total_tail(self.frequency, claim)

    @property
    def is_continuous(self) -> bool:
        return False

    @property
    def is_count(self) -> bool:
        return False

    def _mean(self) -> float:
        deductible, limit = self._terms.aggregate_deductible, self._terms.annual_limit
        year = Compound(self.frequency, self._in_layer)
        unpaid = float(year.layer_mean(0, deductible))
        if limit < math.inf:
            unpaid += max(year.mean - float(year.layer_mean(0, deductible + limit)), 0)
        return self.frequency.mean * self._claim.mean + unpaid

    def _variance(self) -> float:
        return max(Moments(self.frequency, self._claim).variance + _simulate(self).added[2], 0)

    def _skewness(self) -> float:
        net = Moments(self.frequency, self._claim)
        third = net.skewness * net.variance**1.5 if net.variance else 0.0
        return (third + _simulate(self).added[3]) / self.variance**1.5

    def _moment(self, order: float) -> float:
        return self.variance + self.mean**2 if order == 2 else super()._moment(order)

    def _tilt(self, t: float) -> tuple[float, float]:
        raise NoAnswerError("E[exp(aX)] rests on years too rare to simulate; leave out the annual terms")


@remember
def _simulate(dist: Retained) -> _Years:
    net, unpaid, largest = dist._draw(np.random.default_rng(dist.seed), dist.years)
    retained = net + unpaid
    after, before = retained - retained.mean(), net - net.mean()
    added = {k: float(np.mean(after * after ** (k - 1) - before * before ** (k - 1))) for k in (2, 3)}
    return _Years(Empirical(retained), largest, added)
