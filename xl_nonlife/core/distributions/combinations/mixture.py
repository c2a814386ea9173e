"""A loss or a count that comes from one of several distributions."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import limits
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.combinations.table import checked_weights
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import bisect, fill, nearer
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.tail import Tail, heavier
from xl_nonlife.core.errors import NoAnswerError

T = TypeVar("T")
MIXED_DISTRIBUTIONS = 500
# A part with less than this share of what lies above a point may be left out, if it has no answer so far out.
_SLIGHT = 1e-5


@dataclass(frozen=True)
class Mixture(Distribution):
    """S(x) = Σ weight·S_i(x) / Σ weight.

    >>> from xl_nonlife.core.distributions import family
    >>> Mixture((family("poisson", 1), family("poisson", 5)), (3, 1)).mean
    2.0
    """

    name = "mix"
    paired_by = "*"
    dists: tuple[Distribution, ...]
    weights: tuple[float, ...]

    def __post_init__(self) -> None:
        limits.refuse_above(MIXED_DISTRIBUTIONS, len(self.dists), "distributions in a mixture", "mix fewer")
        weights = checked_weights(self.weights, len(self.dists), "distributions")
        object.__setattr__(self, "dists", tuple(self.dists[at] for at in np.flatnonzero(weights)))
        object.__setattr__(self, "weights", tuple(weights[weights > 0].tolist()))

    @cached_property
    def shares(self) -> Floats:
        return np.divide(self.weights, math.fsum(self.weights))

    @cached_property
    def support(self) -> tuple[float, float]:
        return min(part.support[0] for part in self.dists), max(part.support[1] for part in self.dists)

    @cached_property
    def tail(self) -> Tail:
        tails = [part.tail for part in self.dists if part.support[1] == self.support[1]]
        if self.support[1] < math.inf:
            return min(tails, key=lambda tail: tail.contact)
        return functools.reduce(_heavier_tail, tails)

    @property
    def left_index(self) -> float:
        return min(part.left_index for part in self.dists)

    @property
    def is_discrete(self) -> bool:
        return all(part.is_discrete for part in self.dists)

    @property
    def is_continuous(self) -> bool:
        return all(part.is_continuous for part in self.dists)

    @property
    def is_count(self) -> bool:
        return all(part.is_count for part in self.dists)

    def _of_each(self, ask: Callable[[Distribution], ArrayLike]) -> Floats:
        return np.array([ask(part) for part in self.dists])

    def _log_average(self, logs: Floats) -> Floats:
        return np.logaddexp.reduce(logs + np.log(self.shares)[:, None])

    def _log_mass(self, x: Floats) -> Floats:
        return self._log_average(self._of_each(lambda part: part.log_mass(x)))

    def _logpdf(self, x: Floats) -> Floats:
        def density(x: Floats) -> Floats:
            return self._log_average(self._of_each(lambda part: part.logpdf(x)))

        log_mass = self._log_mass(x)
        return fill(log_mass, log_mass == -np.inf, density, x)

    def _logsf(self, x: Floats) -> Floats:
        levels = self._of_each(lambda part: part.logsf(x))
        cdf = self.shares @ -np.expm1(levels)
        return np.where(cdf < 0.5, np.log1p(-cdf), self._log_average(levels))

    def _sf(self, x: Floats) -> Floats:
        return self.shares @ self._of_each(lambda part: self._unless_slight(part, x, lambda: part.sf(x), 0 * x))

    def _unless_slight(self, part: Distribution, start: ArrayLike, ask: Callable[[], T], nothing: T) -> T:
        """A small compound refuses questions beyond its reach, where it adds nothing to a larger one."""
        try:
            return ask()
        except NoAnswerError:
            first = np.min(start)
            if not part.logsf(first) < self.logsf(first) + math.log(_SLIGHT) or not part.tail.rate:
                raise
            return nothing

    def _quantile(self, p: Floats) -> Floats:
        return self._inverse_logsf(np.log1p(-p * (1 - 4e-16)))

    def _inverse_logsf(self, level: Floats) -> Floats:
        # The quantile of a mixture lies among those of its parts. One on a step but for rounding gives its lower end.
        bounds = self._of_each(lambda part: part.inverse_logsf([level.max(), level.min()]))
        x = bisect(lambda x: self.logsf(x) <= level * (1 - 1e-14), bounds.min(), bounds.max(), level.size)
        atom = np.rint(x) if self.is_count else self._nearest_atom(x)
        return np.where(np.abs(atom - x) <= 1e-11 * np.abs(x), atom, x)

    def _inverse_work(self) -> float:
        return 64.0 * len(self.dists)

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        counts = rng.multinomial(n, self.shares).tolist()
        drawn = [part.sample(rng, count) for part, count in zip(self.dists, counts, strict=True) if count]
        return rng.permutation(np.concatenate([np.empty(0), *drawn]))

    def _draw_work(self, n: int) -> float:
        return float(self.shares @ self._of_each(lambda part: part._draw_work(n)))

    def _snapped(self, x: Floats) -> Floats:
        return functools.reduce(lambda x, part: part._snapped(x), self.dists, x)

    def _nearest_atom(self, x: Floats) -> Floats:
        return functools.reduce(functools.partial(nearer, x), (part._nearest_atom(x) for part in self.dists))

    def _first_above(self, x: float) -> float:
        def first(part: Distribution) -> float:
            return self._unless_slight(part, x, lambda: part._first_above(x), math.inf)

        return min((first(part) for part in self.dists if part.support[1] > x), default=x)

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        def area(part: Distribution) -> Floats:
            return self._unless_slight(part, lower, lambda: part.layer_mean(lower, upper), np.zeros(lower.size))

        return self.shares @ self._of_each(area)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        def points(part: Distribution) -> Nodes:
            return self._unless_slight(part, lower, lambda: part._nodes(lower, upper, order), nodes.NONE)

        return nodes.join(*map(Nodes.weighted, map(points, self.dists), np.log(self.shares)))

    def _mean(self) -> float:
        return float(self.shares @ self._of_each(lambda part: part.mean))

    def _variance(self) -> float:
        return float(self.shares @ self._of_each(lambda part: part.variance + (part.mean - self.mean) ** 2))

    def _skewness(self) -> float:
        def third(part: Distribution) -> float:
            offset, spread = (part.mean - self.mean) / sd, part.sd / sd
            return (part.skewness * spread**3 if spread else 0.0) + 3 * offset * spread**2 + offset**3

        sd = self.sd
        return float(self.shares @ self._of_each(third))

    def _moment(self, order: float) -> float:
        return float(self.shares @ self._of_each(lambda part: part._moment(order)))

    def _tilt(self, t: float) -> tuple[float, float]:
        log_mgfs, means = self._of_each(lambda part: part._tilt(t)).T
        is_small = np.abs(log_mgfs).max() < 1
        log_mgf = np.log1p(self.shares @ np.expm1(log_mgfs)) if is_small else self._log_average(log_mgfs[:, None])[0]
        return float(log_mgf), float(self.shares * np.exp(log_mgfs - log_mgf) @ means)


def _heavier_tail(first: Tail, second: Tail) -> Tail:
    try:
        return second if heavier(first, second) == 2 else first
    except NoAnswerError:
        # They have the same moments, and nothing finer is known of one of them.
        return second if first.terms else first
