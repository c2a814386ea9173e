"""The half of a distribution that concerns probabilities and quantiles. base.py adds the expectations."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Booleans, Floats, show
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import bisect, elementwise, fill, nearer
from xl_nonlife.core.distributions.numerics.special import log1mexp


class Probabilities(ABC):
    """F(x) = P(X ≤ x) and S(x) = P(X > x) both derive from ln S, so that each tail keeps its digits."""

    @property
    @abstractmethod
    def support(self) -> tuple[float, float]:
        """The lowest and the highest possible value; either may be infinite."""

    @property
    def is_discrete(self) -> bool:
        """Whether all probability sits on atoms."""
        return False

    @property
    def is_continuous(self) -> bool:
        """Whether there is no atom at all."""
        return False

    @property
    def is_count(self) -> bool:
        """Whether the only values are 0, 1, 2, …"""
        return False

    @elementwise
    def logpdf(self, x: Floats) -> Floats:
        return self._inside(x, self._logpdf, -np.inf)

    @elementwise
    def pdf(self, x: Floats) -> Floats:
        """The density; at an atom, its probability."""
        return np.exp(self.logpdf(x))

    @elementwise
    def log_mass(self, x: Floats) -> Floats:
        return self._inside(x, self._log_mass, -np.inf)

    @elementwise
    def mass(self, x: Floats) -> Floats:
        """P(X = x)."""
        return np.exp(self.log_mass(x))

    @elementwise
    def logsf(self, x: Floats) -> Floats:
        return self._across(x, 0.0, self._logsf, -np.inf)

    @elementwise
    def sf(self, x: Floats) -> Floats:
        return self._across(x, 1.0, self._sf, 0.0)

    @elementwise
    def cdf(self, x: Floats) -> Floats:
        return self._across(x, 0.0, self._cdf, 1.0)

    @elementwise
    def logcdf(self, x: Floats) -> Floats:
        return log1mexp(self.logsf(x))

    @elementwise
    def hazard(self, x: Floats) -> Floats:
        """f(x)/S(x); at an atom, P(X = x)/P(X ≥ x)."""
        x, high = self._snapped(x), self.support[1]
        reached = x <= high if math.isfinite(high) and self.log_mass(high) > -np.inf else x < high
        checks.require(reached, x, "x", f"the distribution ends at {show(high)}, so enter less")
        return self._inside(x, self._hazard, 0.0)

    @elementwise
    def quantile(self, p: Floats) -> Floats:
        """The smallest x with F(x) ≥ p; the ends of the support at 0 and 1."""
        checks.probability(p, "p", ends=True)
        return self._inverted(p == 0, p == 1, self._quantile, p)

    @elementwise
    def isf(self, q: Floats) -> Floats:
        """The smallest x with S(x) ≤ q."""
        return self.inverse_logsf(np.log(checks.probability(q, "q", ends=True)))

    @elementwise
    def inverse_logsf(self, level: Floats) -> Floats:
        """The smallest x with ln S(x) ≤ level."""
        return self._inverted(level >= 0, level == -np.inf, self._inverse_logsf, level)

    def sample(self, rng: np.random.Generator, n: int) -> Floats:
        with np.errstate(all="ignore"):
            return np.asarray(self._sample(rng, n), dtype=float)

    @abstractmethod
    def _logpdf(self, x: Floats) -> Floats:
        """ln of the density, and at an atom of its probability."""

    @abstractmethod
    def _logsf(self, x: Floats) -> Floats:
        """ln S(x) for x below the right end. Near 0 it must keep its relative digits, because F derives from it."""

    def _log_mass(self, x: Floats) -> Floats:
        return self._logpdf(x) if self.is_discrete else np.full(x.shape, -np.inf)

    def _nearest_atom(self, x: Floats) -> Floats:
        """The nearest atom or end to any x. It lets a combination land on one in spite of rounding."""
        return nearer(x, *self.support)

    def _snapped(self, x: Floats) -> Floats:
        """Any x, moved onto an atom or end that it misses only by this distribution's own rounding."""
        return x

    def _first_above(self, x: float) -> float:
        """Where the values above x begin."""
        return max(x, self.support[0])

    def _sf(self, x: Floats) -> Floats:
        return np.exp(self._logsf(x))

    def _cdf(self, x: Floats) -> Floats:
        return 0.0 - np.expm1(self._logsf(x))

    def _hazard(self, x: Floats) -> Floats:
        reaching = np.logaddexp(self.logsf(x), self._log_mass(x))
        nodes.require_in_reach(reaching, x, "x")
        return np.exp(self._logpdf(x) - reaching)

    def _inverse_logsf(self, level: Floats) -> Floats:
        return bisect(lambda x: self.logsf(x) <= level, *self.support, level.size)

    def _quantile(self, p: Floats) -> Floats:
        return self._inverse_logsf(np.log1p(-p))

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return self.inverse_logsf(-rng.standard_exponential(n))

    def _draw_work(self, n: int) -> float:
        """The work for each of n sampled values, in draws from a plain family. It lets a simulation refuse at once."""
        return self._inverse_work()

    def _inverse_work(self) -> float:
        """The same for one value of `_inverse_logsf`. Only what is hundreds of times slower needs to say so."""
        return 1.0

    def _inside(self, x: Floats, hook: Callable[[Floats], Floats], outside: float) -> Floats:
        x, (low, high) = self._snapped(x), self.support
        return fill(outside, (x >= low) & (x <= high) & np.isfinite(x), hook, x)

    def _across(self, x: Floats, before: float, hook: Callable[[Floats], Floats], after: float) -> Floats:
        x, (low, high) = self._snapped(x), self.support
        ended = x >= high
        return fill(np.where(ended, after, before), (x >= low) & (x > -np.inf) & ~ended, hook, x)

    def _inverted(self, first: Booleans, last: Booleans, hook: Callable[[Floats], Floats], at: Floats) -> Floats:
        low, high = self.support
        return fill(np.where(first, low, high), ~(first | last), hook, at).clip(low, high)
