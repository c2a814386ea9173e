"""The distribution that gives each observation the same probability."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, Integers
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.numerics.condensing import entries
from xl_nonlife.core.distributions.numerics.elementwise import nearer, running_sums, sum_between
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.tail import Tail

# A probability this close to a step is taken to be on it: 0.07 × 100 is a little above 7.
_ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Empirical(Distribution):
    """Probability 1/n on each of n values, which are kept in order. The variance divides by n.

    >>> Empirical([3, 1, 3, 8]).text
    'empirical(1,3*2,8)'
    """

    name = "empirical"
    is_discrete = True
    tail = Tail.bounded()
    values: Floats

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", np.sort(checks.sample(self.values, "empirical")) + 0.0)
        # Now, so that the cache counts their bytes.
        _ = self._areas, self._sums

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Empirical) and np.array_equal(self.values, other.values)

    def __hash__(self) -> int:
        return hash(self.values.tobytes())

    def _tally(self) -> tuple[Floats, Floats]:
        values, counts = np.unique(self.values, return_counts=True)
        return values, counts.astype(float)

    @property
    def _entry_count(self) -> int:
        return 1 + int(np.count_nonzero(np.diff(self.values)))

    def _entries(self) -> str:
        values, counts = self._tally()
        return entries(values, counts, np.zeros(values.size, dtype=bool))

    @cached_property
    def _areas(self) -> Floats:
        """Running sums of n times the integral of S from each value to the next."""
        return running_sums(np.diff(self.values) * np.arange(self.values.size - 1, 0, -1))

    @cached_property
    def _sums(self) -> Floats:
        return running_sums(self.values)

    @property
    def support(self) -> tuple[float, float]:
        return float(self.values[0]), float(self.values[-1])

    @property
    def is_count(self) -> bool:
        return bool(self.values[0] >= 0 and (self.values % 1 == 0).all())

    def _up_to(self, x: ArrayLike) -> Integers:
        return np.asarray(self.values.searchsorted(np.asarray(x), "right"))

    def _logpdf(self, x: Floats) -> Floats:
        return np.log((self._up_to(x) - self.values.searchsorted(x)) / self.values.size)

    def _cdf(self, x: Floats) -> Floats:
        return self._up_to(x) / self.values.size

    def _sf(self, x: Floats) -> Floats:
        return (self.values.size - self._up_to(x)) / self.values.size

    def _logsf(self, x: Floats) -> Floats:
        cdf = self._cdf(x)
        return np.where(cdf < 0.5, np.log1p(-cdf), np.log(self._sf(x)))

    def _nearest_atom(self, x: Floats) -> Floats:
        after = self._up_to(x)
        return nearer(x, self.values.take(after - 1, mode="clip"), self.values.take(after, mode="clip"))

    def _first_above(self, x: float) -> float:
        return float(self.values.take(self._up_to(x), mode="clip"))

    def _quantile(self, p: Floats) -> Floats:
        return self.values.take(np.ceil((p - _ROUNDING) * self.values.size).astype(np.intp) - 1, mode="clip")

    def _inverse_logsf(self, level: Floats) -> Floats:
        return self._quantile(-np.expm1(level))

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return rng.choice(self.values, n)

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        n, first, stop = self.values.size, self._up_to(lower), self._up_to(upper)
        ends = (self.values[first] - lower) * (n - first) + (upper - self.values[stop - 1]) * (n - stop)
        across = ends + sum_between(self._areas, first, stop - 1)
        return np.where(first == stop, (upper - lower) * (n - first), across) / n

    def _partial_mean(self, lower: Floats, upper: Floats) -> Floats:
        return sum_between(self._sums, self._up_to(lower), self._up_to(upper)) / self.values.size

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        x = self.values[self._up_to(lower) : self._up_to(upper)]
        return Nodes(x, np.full(x.shape, -np.log(self.values.size)))

    def _mean(self) -> float:
        return float(np.clip(self.values.mean(), *self.support))

    def _variance(self) -> float:
        return float(np.mean((self.values - self._mean()) ** 2))
