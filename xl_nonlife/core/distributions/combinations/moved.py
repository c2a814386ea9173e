"""What a scaled, shifted or cut distribution takes over from the one inside it."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import nearer
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.tail import Tail


@dataclass(frozen=True)
class Moved(Distribution):
    """Y = factor·X + amount, where X has the distribution `dist`."""

    dist: Distribution

    @property
    @abstractmethod
    def _line(self) -> tuple[float, float]:
        """The factor and the amount."""

    @cached_property
    def support(self) -> tuple[float, float]:
        (factor, amount), (low, high) = self._line, self.dist.support
        return low * factor + amount, high * factor + amount

    @cached_property
    def tail(self) -> Tail:
        return self.dist.tail.moved(*self._line)

    @property
    def left_index(self) -> float:
        return self.dist.left_index if self.support[0] == -math.inf else math.inf

    @property
    def is_discrete(self) -> bool:
        return self.dist.is_discrete or self.support[0] == self.support[1]

    @property
    def is_continuous(self) -> bool:
        return self.dist.is_continuous

    @property
    def is_count(self) -> bool:
        whole = all(number == math.inf or number % 1 == 0 for number in (*self._line, *self.support))
        return whole and self.support[0] >= 0 and self.dist.is_count

    def _outer(self, x: ArrayLike) -> Floats:
        factor, amount = self._line
        return np.clip(np.multiply(x, factor) + amount, *self.support)

    def _unmoved(self, y: ArrayLike) -> Floats:
        factor, amount = self._line
        return np.subtract(y, amount) / factor

    def _rounding(self, y: ArrayLike) -> Floats:
        return 1e-15 * np.minimum(np.abs(y) + abs(self._line[1]), 1e308)

    def _inner(self, y: ArrayLike) -> Floats:
        """The x behind y. Since 0.3/0.1 is below 3, it would miss an atom unless it were moved onto it."""
        x = np.atleast_1d(self._unmoved(y))
        atom = self.dist._nearest_atom(x)
        return np.where(np.abs(x - atom) * self._line[0] <= self._rounding(y), atom, x)

    def _snapped(self, x: Floats) -> Floats:
        end = nearer(x, *self.support)
        return np.where(np.abs(x - end) <= self._rounding(x), end, x)

    def _nearest_atom(self, x: Floats) -> Floats:
        return nearer(x, super()._nearest_atom(x), self._outer(self.dist._nearest_atom(self._unmoved(x))))

    def _first_above(self, x: float) -> float:
        return self.support[0] if x < self.support[0] else float(self._outer(self.dist._first_above(self._inner(x)[0])))

    def _per_unit(self, x: Floats) -> Floats | float:
        """What divides a density, but not the probability of an atom."""
        factor = self._line[0]
        return factor if factor == 1 or self.is_continuous else np.where(self.dist.log_mass(x) > -np.inf, 1.0, factor)

    def _logpdf(self, x: Floats) -> Floats:
        inner = self._inner(x)
        return self.dist.logpdf(inner) - np.log(self._per_unit(inner))

    def _log_mass(self, x: Floats) -> Floats:
        return self.dist.log_mass(self._inner(x))

    def _hazard(self, x: Floats) -> Floats:
        inner = self._inner(x)
        return self.dist.hazard(inner) / self._per_unit(inner)

    def _logsf(self, x: Floats) -> Floats:
        return self.dist.logsf(self._inner(x))

    def _sf(self, x: Floats) -> Floats:
        return self.dist.sf(self._inner(x))

    def _cdf(self, x: Floats) -> Floats:
        return self.dist.cdf(self._inner(x))

    def _inverse_logsf(self, level: Floats) -> Floats:
        return self._outer(self.dist.inverse_logsf(level))

    def _quantile(self, p: Floats) -> Floats:
        return self._outer(self.dist.quantile(p))

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return self._outer(self.dist.sample(rng, n))

    def _draw_work(self, n: int) -> float:
        return self.dist._draw_work(n)

    def _inverse_work(self) -> float:
        return self.dist._inverse_work()

    def _area(self, ask: Callable[[Floats, Floats], Floats], start: Floats, lower: Floats, upper: Floats) -> Floats:
        """An area under S from the inner distribution, corrected for the rounding of the inner layer's width."""
        end = np.maximum(self._unmoved(upper), np.nextafter(start, np.inf))
        return ask(start, end) * np.where(end < np.inf, (upper - lower) / (end - start), self._line[0])

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        return self._area(self.dist.layer_mean, self._unmoved(lower), lower, upper)

    def _limited_excess(self, u: Floats, upper: Floats) -> Floats:
        return self._area(self.dist.limited_excess, self._inner(u), u, upper)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        start, end = self._inner([lower, upper])
        return self._moved_nodes(start, end, order)

    def _moved_nodes(self, start: float, end: float, order: float) -> Nodes:
        inner = self.dist._nodes(start, end, order) if start < end else nodes.NONE
        return Nodes(self._outer(inner.x), inner.log_weight)
