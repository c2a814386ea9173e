"""What the families on 0, 1, 2, … share: steps, and sums in place of integrals."""

import math
from abc import abstractmethod
from functools import partial

import numpy as np

from xl_nonlife.core import limits
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import fill
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.numerics.special import TINY


def _whole_part(x: Floats) -> Floats:
    """Rounded down, except that a worked-out count such as 0.29 × 100 is the whole number that it was meant to be."""
    return np.floor(x + np.minimum(1e-15 * np.abs(x), 0.1))


class Count(Distribution):
    """A family on 0, 1, 2, …, whose hooks get whole numbers."""

    is_discrete = True
    is_count = True

    @abstractmethod
    def _log_probability(self, k: Floats) -> Floats: ...

    @abstractmethod
    def _log_above(self, k: Floats) -> Floats:
        """ln P(X > k), for k from 0 to below the right end."""

    @abstractmethod
    def _excess_weight(self, k: Floats) -> Floats:
        """E[X − mean; X > k] / P(X = k), which is linear in k for these families."""

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf if self._mean() else 0.0

    def _logpdf(self, x: Floats) -> Floats:
        k = np.rint(x)
        return fill(-np.inf, np.abs(x - k) <= 1e-15 * k, self._log_probability, k)

    def _logsf(self, x: Floats) -> Floats:
        k = _whole_part(x)
        return fill(-np.inf, k < self.support[1], self._log_above, k)

    def _nearest_atom(self, x: Floats) -> Floats:
        return np.clip(np.rint(x), *self.support)

    def _first_above(self, x: float) -> float:
        return max(float(_whole_part(np.array(x))) + 1, self.support[0])

    def _quantile(self, p: Floats) -> Floats:
        # A p that is F(k) but for rounding gives k.
        return self._inverse_logsf(np.log1p(-p * (1 - 4e-16)))

    def _inverse_logsf(self, level: Floats) -> Floats:
        level = level * (1 - 1e-13)
        top = self._mean() + 1
        while top < 1e300 and self.logsf(top) > level.min():
            top *= 2
        if top < level.size:
            return np.searchsorted(-self.logsf(np.arange(top + 1)), -level).astype(float)
        below, above = np.full(level.shape, -1.0), np.full(level.shape, np.ceil(top))
        for _ in range(math.ceil(math.log2(top + 2))):
            middle = np.ceil((below + above) / 2)
            passed = self.logsf(middle) <= level
            below, above = np.where(passed, below, middle), np.where(passed, middle, above)
        return above

    def _whole_excess(self, k: Floats) -> Floats:
        """E[X − k given X > k]."""
        logsf = self._log_above(k)
        result = self._mean() - k + self._excess_weight(k) * np.exp(self._log_probability(k) - logsf)
        cancelled = ~(2e4 * result > (k - self._mean()) * (1 - logsf))
        nodes.require_in_reach(logsf[cancelled], k[cancelled], "u")

        def summed(k: float) -> float:
            return self._nodes(k, math.inf, 1).weighted(-self.logsf(k)).power(1, k)

        return fill(result, cancelled, partial(nodes.each, summed), k)

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        return self._by_limited_excess(lower, upper)

    def _limited_excess(self, u: Floats, upper: Floats) -> Floats:
        def across_steps(u: Floats, upper: Floats, first: Floats, last: Floats) -> Floats:
            start = self.logsf(first)
            second_share, last_share = np.exp(self.logsf(first + 1) - start), np.exp(self.logsf(last) - start)
            several = last > first + 1
            whole = second_share * fill(0.0, several & (second_share > 0), self._whole_excess, first + 1)
            whole -= last_share * fill(0.0, several & (last_share > 1e-20 * second_share), self._whole_excess, last)
            return first + 1 - u + whole + np.where(last_share > 0, (upper - last) * last_share, 0)

        first, last = _whole_part(u), _whole_part(upper)
        return fill(upper - u, first < last, across_steps, u, upper, first, last)

    def _moment(self, order: float) -> float:
        return self._variance() + self._mean() ** 2 if order == 2 else super()._moment(order)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        start = self.logsf(lower)
        if start == -np.inf:
            return nodes.NONE
        lowest, highest = self.inverse_logsf([-TINY, start - nodes.DEPTH])
        after, until = _whole_part(np.array([lower, upper]))
        first, last = max(after + 1, lowest), min(until, highest)
        limits.refuse_above(limits.COUNT_TERMS, last - first, "counts to add up", "use a continuous distribution")
        k = np.arange(first, last + 1) if first <= last else np.empty(0)
        return Nodes(k, self.logpdf(k))
