"""A distribution given that it lies between two bounds, and a count with another probability of 0."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, quote, show
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.combinations.alias import Alias
from xl_nonlife.core.distributions.combinations.mixture import Mixture
from xl_nonlife.core.distributions.combinations.table import Table
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import fill
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.numerics.special import log1mexp
from xl_nonlife.core.distributions.numerics.tabulated import draw_by_inversion
from xl_nonlife.core.distributions.tail import Tail
from xl_nonlife.core.errors import InputError, NoAnswerError

_BATCH = 2**14


@dataclass(frozen=True)
class Truncated(Distribution):
    """X given lower < X ≤ upper, with S(x) = (S_X(x) − S_X(upper)) / (S_X(lower) − S_X(upper)).

    >>> from xl_nonlife.core.distributions import family
    >>> round(Truncated(family("exponential", 0.1), 5).mean, 9)
    15.0
    """

    name = "truncate"
    dist: Distribution
    lower: float
    upper: float | None = None

    def __post_init__(self) -> None:
        self._check(lower=checks.finite, **({} if self.upper is None else {"upper": checks.finite}))
        checks.require(self._top > self.lower, self._top, "upper", f"enter more than lower, {show(self.lower)}")
        if not self._levels[0] > self._levels[1]:
            span = f"above {show(self.lower)}" + (f" and up to {show(self._top)}" if self.upper is not None else "")
            raise NoAnswerError(f"the distribution has no probability {span}; check lower and upper, and their unit")
        nodes.require_in_reach(self._levels[0], self.lower, "lower")

    @property
    def _top(self) -> float:
        return math.inf if self.upper is None else self.upper

    @cached_property
    def _levels(self) -> tuple[float, float]:
        """ln S of the inner distribution at the two bounds."""
        return float(self.dist.logsf(self.lower)), float(self.dist.logsf(self._top))

    @property
    def _is_capped(self) -> bool:
        return self._levels[1] > -math.inf

    @property
    def _share(self) -> float:
        """Of what lies above the lower bound, the part that is kept."""
        return -math.expm1(self._levels[1] - self._levels[0])

    @property
    def _log_kept(self) -> float:
        return self._levels[0] + math.log(self._share)

    @cached_property
    def support(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            low, high = max(self.dist._first_above(self.lower), self.lower), min(self._top, self.dist.support[1])
        if self._is_capped and not self.dist.is_continuous:
            # A total may have no quantile so far out, and then ends at the bound.
            with suppress(NoAnswerError):
                last = float(self.dist.inverse_logsf(self._levels[1]))
                high = last if self.dist.mass(last) > 0 else high
        return low, high

    @cached_property
    def tail(self) -> Tail:
        if self._top >= self.dist.support[1]:
            return self.dist.tail
        return Tail.bounded(0.0 if self.dist.mass(self.support[1]) > 0 else 1.0)

    @property
    def is_discrete(self) -> bool:
        return self.dist.is_discrete or self.support[0] == self.support[1]

    @property
    def is_continuous(self) -> bool:
        return self.dist.is_continuous

    @property
    def is_count(self) -> bool:
        return self.dist.is_count

    def _log_mass(self, x: Floats) -> Floats:
        return np.where(x > self.lower, self.dist.log_mass(x) - self._log_kept, -np.inf)

    def _logpdf(self, x: Floats) -> Floats:
        is_cut_off = (x == self.lower) & (self.dist.log_mass(x) > -np.inf)
        return np.where(is_cut_off, -np.inf, self.dist.logpdf(x) - self._log_kept)

    def _logsf(self, x: Floats) -> Floats:
        start, end = self._levels
        level = self.dist.logsf(x).clip(end, start)
        cdf = -np.expm1(level - start) / self._share
        between = np.where(level > end, level + log1mexp(end - level), -np.inf)
        return np.where(cdf < 0.5, np.log1p(-cdf), between - self._log_kept)

    def _inverse_logsf(self, level: Floats) -> Floats:
        start, end = self._levels
        cut = np.expm1(level) * self._share
        inner = np.where(cut > -0.5, start + np.log1p(cut), np.logaddexp(end, level + self._log_kept))
        return self.dist.inverse_logsf(inner)

    def _inverse_work(self) -> float:
        return self.dist._inverse_work()

    @property
    def _rejects(self) -> bool:
        """Whether drawing from the whole distribution, and keeping what fits, is quicker than inverting it."""
        # Even a quantile function in one call can cost many draws, as the gamma's does.
        return self.dist._draw_work(_BATCH) < max(self._inverse_work(), 2) * math.exp(self._log_kept)

    def _draw_work(self, n: int) -> float:
        return self.dist._draw_work(n) / math.exp(self._log_kept) if self._rejects else self._inverse_work()

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        if not self._rejects:
            return draw_by_inversion(self, rng, n)
        kept, missing = [np.empty(0)], n
        while missing > 0:
            drawn = self.dist.sample(rng, _BATCH)
            kept.append(drawn[(drawn >= self.support[0]) & (drawn > self.lower) & (drawn <= self._top)][:missing])
            missing -= kept[-1].size
        return np.concatenate(kept)

    def _snapped(self, x: Floats) -> Floats:
        return self.dist._snapped(x)

    def _nearest_atom(self, x: Floats) -> Floats:
        return self.dist._nearest_atom(x).clip(*self.support)

    def _first_above(self, x: float) -> float:
        return max(self.dist._first_above(max(x, self.lower)), self.support[0])

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        if self._levels[0] > -50:
            whole = self.dist.layer_mean(lower, upper) / np.exp(self._log_kept)
        else:
            whole = self.dist.limited_excess(lower, upper) * np.exp(self.dist.logsf(lower) - self._log_kept)
        if not self._is_capped:
            return whole
        area = np.maximum(whole - (upper - lower) * np.exp(self._levels[1] - self._log_kept), 0)
        return fill(area, (area < 1e-5 * whole) & self.is_continuous, self._by_quadrature, lower, upper)

    def _by_quadrature(self, lower: Floats, upper: Floats) -> Floats:
        """For layers in which nearly all of the inner area belongs to what was cut off."""
        x, weights = nodes.panels(np.linspace(0, 1, 5))
        return (upper - lower) * (self.sf(lower[:, None] + np.outer(upper - lower, x)) @ weights.ravel())

    def _limited_excess(self, u: Floats, upper: Floats) -> Floats:
        return super()._limited_excess(u, upper) if self._is_capped else self.dist.limited_excess(u, upper)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        start, end = max(lower, self.lower), min(upper, self._top)
        return self.dist._nodes(start, end, order).weighted(-self._log_kept) if start < end else nodes.NONE

    def _mean(self) -> float:
        low = self.support[0]
        # Far below the values, a bound would cancel against the area above it.
        if low < 0 and self.cdf(low / 1000) < 0.5:
            return super()._mean()
        return low + float(self.stop_loss(low))


@dataclass(frozen=True)
class ZeroModified(Alias):
    """The count with this probability of 0, and its other probabilities in proportion.

    >>> from xl_nonlife.core.distributions import family
    >>> round(float(ZeroModified(family("binomial", 2, 0.5), 0.4).pdf(2)), 12)
    0.2
    """

    name = "zero"
    count: Distribution
    probability: float

    def __post_init__(self) -> None:
        self._check(probability=partial(checks.probability, ends=True))
        if not self.count.is_count:
            raise InputError(
                f"count is {quote(self.count.name)}, with values other than 0, 1, 2, …; enter a count such as "
                "poisson(4), or for an amount that may be 0 use DIST_MIX with empirical(0)"
            )
        if self.count.support[1] == 0:
            raise NoAnswerError("count is always 0, so nothing can take the other probability; enter a mean above 0")

    @cached_property
    def _law(self) -> Distribution:
        parts = Table(np.zeros(1), np.ones(1)), Truncated(self.count, 0)
        return Mixture(parts, (self.probability, 1 - self.probability))
