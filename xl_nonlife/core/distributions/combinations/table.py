"""Values with weights of their own: a severity table, an event loss table, or a condensed list."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Booleans, Floats, Integers
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.numerics import condensing
from xl_nonlife.core.distributions.numerics.elementwise import nearer, running_sums, sum_between
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.tail import Tail
from xl_nonlife.core.errors import InputError, NoAnswerError

# A probability within this share of a step is taken to be on it.
_ROUNDING = 1e-13


def checked_weights(weights: ArrayLike, count: int, of: str) -> Floats:
    """A weight of 0 or more for each of `count` things, which a reason calls `of`."""
    array = checks.non_negative(checks.amounts(weights, "weights"), "weights").ravel()
    if array.size != count:
        raise InputError(f"there are {array.size:,} weights for {count:,} {of}; give one for each")
    if not array.any():
        raise NoAnswerError("weights holds nothing above 0; enter the probabilities, rates or counts")
    return array


def _tallied(values: ArrayLike, weights: ArrayLike) -> tuple[Floats, Floats]:
    """The distinct values that have weight, in rising order, and their weights."""
    values = checks.finite(checks.amounts(values, "values"), "values").ravel()
    weights = checked_weights(weights, values.size, "values")
    order = values.argsort()
    order = order[weights[order] > 0]
    values, weights = values[order] + 0.0, weights[order]
    starts = np.flatnonzero(np.diff(values, prepend=-np.inf))
    return (values, weights) if starts.size == values.size else (values[starts], np.add.reduceat(weights, starts))


class _Steps(NamedTuple):
    """`below[k]` is the probability of the first k values, and `above[k]` that of the others."""

    x: Floats
    mass: Floats
    below: Floats
    above: Floats
    areas: Floats
    sums: Floats


@dataclass(frozen=True, eq=False)
class Table(Distribution):
    """These values, equal ones merged, with probabilities in proportion to the weights.

    >>> Table([50, 10, 50], [1, 5, 2]).text
    'table(10*5,50*3)'
    """

    name = "table"
    is_discrete = True
    tail = Tail.bounded()
    values: Floats
    weights: Floats

    def __post_init__(self) -> None:
        for field, array in zip(("values", "weights"), _tallied(self.values, self.weights), strict=True):
            object.__setattr__(self, field, array)
        # Now, so that the cache counts their bytes.
        _ = self._steps

    def _content(self) -> tuple[object, ...]:
        return self.name, *(getattr(self, field.name).tobytes() for field in dataclasses.fields(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def _tally(self) -> tuple[Floats, Floats]:
        return self.values, self.weights

    @property
    def _entry_count(self) -> int:
        return self.values.size

    def _entries(self) -> str:
        return condensing.entries(self.values, self.weights, np.zeros(self.values.size, dtype=bool))

    @cached_property
    def _steps(self) -> _Steps:
        x, weights = self._tally()
        before, after = running_sums(weights)
        mass, above = weights / after[0], after / after[0]
        areas = running_sums(np.diff(x) * above[1:-1])
        return _Steps(x, mass, before / before[-1], above, areas, running_sums(x * mass))

    @property
    def support(self) -> tuple[float, float]:
        return float(self._steps.x[0]), float(self._steps.x[-1])

    @cached_property
    def is_count(self) -> bool:
        return bool(self.support[0] >= 0 and (self._steps.x % 1 == 0).all())

    def _up_to(self, x: ArrayLike) -> Integers:
        return np.asarray(self._steps.x.searchsorted(np.asarray(x), "right"))

    def _logpdf(self, x: Floats) -> Floats:
        at = self._up_to(x) - 1
        return np.log(np.where(self._steps.x[at] == x, self._steps.mass[at], 0))

    def _cdf(self, x: Floats) -> Floats:
        return self._steps.below[self._up_to(x)]

    def _sf(self, x: Floats) -> Floats:
        return self._steps.above[self._up_to(x)]

    def _logsf(self, x: Floats) -> Floats:
        cdf = self._cdf(x)
        return np.where(cdf < 0.5, np.log1p(-cdf), np.log(self._sf(x)))

    def _nearest_atom(self, x: Floats) -> Floats:
        atoms, after = self._steps.x, self._up_to(x)
        return nearer(x, atoms.take(after - 1, mode="clip"), atoms.take(after, mode="clip"))

    def _first_above(self, x: float) -> float:
        return float(self._steps.x.take(self._up_to(x), mode="clip"))

    def _quantile(self, p: Floats) -> Floats:
        return self._inverse_logsf(np.log1p(-p * (1 - 4e-16)))

    def _inverse_logsf(self, level: Floats) -> Floats:
        steps = self._steps
        from_below = steps.below[1:].searchsorted(-np.expm1(level) * (1 - _ROUNDING))
        from_above = (-steps.above[1:]).searchsorted(-np.exp(level) * (1 + _ROUNDING))
        return steps.x.take(np.where(level > -0.693, from_below, from_above), mode="clip")

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        # Counting the draws of each value and shuffling them is quicker than a search for each.
        return rng.permutation(np.repeat(self._steps.x, rng.multinomial(n, self._steps.mass)))

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        steps, first, stop = self._steps, self._up_to(lower), self._up_to(upper)
        ends = (steps.x[first] - lower) * steps.above[first] + (upper - steps.x[stop - 1]) * steps.above[stop]
        across = ends + sum_between(steps.areas, first, stop - 1)
        return np.where(first == stop, (upper - lower) * steps.above[first], across)

    def _partial_mean(self, lower: Floats, upper: Floats) -> Floats:
        return sum_between(self._steps.sums, self._up_to(lower), self._up_to(upper))

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        inside = slice(self._up_to(lower), self._up_to(upper))
        return Nodes(self._steps.x[inside], np.log(self._steps.mass[inside]))

    def _mean(self) -> float:
        return float(np.clip(self._steps.mass @ self._steps.x, *self.support))

    def _variance(self) -> float:
        return float(self._steps.mass @ (self._steps.x - self._mean()) ** 2)


@dataclass(frozen=True, eq=False)
class Condensed(Table):
    """A list that was too long for a text. Each of the `merged` values stands for several neighbours."""

    name = "condensed"
    merged: Booleans

    def __post_init__(self) -> None:
        checked_weights(self.weights, checks.finite(checks.amounts(self.values, "values"), "values").size, "values")
        _ = self._steps

    def _tally(self) -> tuple[Floats, Floats]:
        return _tallied(*condensing.spread(self.values, self.weights, self.merged))

    def _entries(self) -> str:
        return condensing.entries(self.values, self.weights, self.merged)
