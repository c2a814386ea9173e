"""The sum of independent lines as a distribution with a text."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.aggregate.grids.refinement import TOO_FAR
from xl_nonlife.core.capital.correlation import LINES
from xl_nonlife.core.capital.sums import answers
from xl_nonlife.core.capital.sums.points import weighted_points
from xl_nonlife.core.capital.sums.terms import Terms, make_terms
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution, Shift
from xl_nonlife.core.distributions.combinations.alias import Alias
from xl_nonlife.core.distributions.combinations.mixture import _heavier_tail
from xl_nonlife.core.distributions.numerics.elementwise import elementwise, fill, nearer
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.tail import LOG, Tail, Trend
from xl_nonlife.core.errors import InputError, NoAnswerError


def independent_sum(lines: Sequence[Distribution]) -> Distribution:
    """X₁ + … + Xₙ for independent lines. An answer is right to 0.1 %, or raises `NoAnswerError`.

    >>> from xl_nonlife.core.distributions import family
    >>> total = independent_sum([family("normal", -100, 30), family("normal", 20, 40)])
    >>> total.sd, round(float(total.quantile(0.995)), 1)
    (50.0, 48.8)
    """
    if not lines:
        raise InputError("lines is empty; give at least one distribution")
    # Halving keeps the text shallow.
    half = (len(lines) + 1) // 2
    return lines[0] if len(lines) == 1 else Sum(independent_sum(lines[:half]), independent_sum(lines[half:]))


@dataclass(frozen=True)
class Sum(Alias):
    """Sums within a sum are opened, so that all lines meet on one grid."""

    name = "sum"
    first: Distribution
    second: Distribution

    def __post_init__(self) -> None:
        limits.refuse_above(LINES, len(self.lines), "lines in a sum", "combine some of them")
        if any(line.left_index < math.inf for line in self.lines):
            raise NoAnswerError(
                "a line has a heavy tail of negative values, which no grid can hold; cut it off with DIST_TRUNCATE, or "
                "use PORTFOLIO"
            )

    @cached_property
    def lines(self) -> tuple[Distribution, ...]:
        parts = (part.lines if isinstance(part, Sum) else (part,) for part in (self.first, self.second))
        return tuple(line for part in parts for line in part)

    @cached_property
    def _law(self) -> Distribution:
        fixed, *others = sorted(self.lines, key=lambda line: line.support[0] < line.support[1])
        if fixed.support[0] == fixed.support[1]:
            return Shift(independent_sum(others), fixed.support[0])
        return _OnGrids(self.lines)


@dataclass(frozen=True)
class _OnGrids(Distribution):
    lines: tuple[Distribution, ...]

    @cached_property
    def _terms(self) -> Terms:
        return make_terms(self.lines)

    @cached_property
    def support(self) -> tuple[float, float]:
        return sum(line.support[0] for line in self.lines), sum(line.support[1] for line in self.lines)

    @cached_property
    def tail(self) -> Tail:
        tails = [line.tail for line in self.lines if line.support[1] == math.inf]
        if not tails:
            return Tail.bounded(sum(line.tail.contact for line in self.lines))
        rate = min(tail.rate for tail in tails)
        slowest = [tail for tail in tails if tail.rate == rate]
        if rate == 0:
            return functools.reduce(_heavier_tail, slowest)
        # Like gammas, whose shapes add up.
        shape = sum(1 - dict(tail.terms).get(LOG, 0) for tail in slowest)
        hazard: Trend = "decreasing" if rate < math.inf and shape < 1 else "increasing"
        light = Tail("light", "Gumbel", hazard, rate=rate)
        return replace(light, domain="none") if self.is_discrete else light

    @property
    def is_discrete(self) -> bool:
        return all(line.is_discrete for line in self.lines)

    @property
    def is_continuous(self) -> bool:
        return any(line.is_continuous for line in self.lines)

    @property
    def is_count(self) -> bool:
        return all(line.is_count for line in self.lines)

    def _mean(self) -> float:
        return math.fsum(line.mean for line in self.lines)

    def _variance(self) -> float:
        return math.fsum(line.variance for line in self.lines)

    def _skewness(self) -> float:
        return math.fsum(line.skewness * (line.sd / self.sd) ** 3 for line in self.lines)

    def _moment(self, order: float) -> float:
        if order == 2:
            return self.variance + self.mean**2
        if order == 3:
            return self.skewness * self.sd**3 + 3 * self.mean * self.variance + self.mean**3
        return super()._moment(order)

    def _tilt(self, t: float) -> tuple[float, float]:
        log_mgf, mean = np.sum([line._tilt(t) for line in self.lines], axis=0)
        return float(log_mgf), float(mean)

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return sum((line.sample(rng, n) for line in self.lines), np.zeros(n))

    def _draw_work(self, n: int) -> float:
        return sum(line._draw_work(n) for line in self.lines)

    def _cdf(self, x: Floats) -> Floats:
        below = 1 - answers.survival(self._terms, x, least=1e-4).value
        demand = "too little probability lies below it to give that to 0.1 %, so enter more"
        checks.require(below >= self._terms.least, x, "x", demand)
        return np.where(below > 1e-11, below, 0)

    def _sf(self, x: Floats) -> Floats:
        estimate = answers.survival(self._terms, x)
        checks.require(estimate.is_resolved, x, "x", f"{TOO_FAR}, or use 1 − DIST_CDF")
        return estimate.value

    def _logsf(self, x: Floats) -> Floats:
        """This serves sums over the whole range, so a probability lost in rounding is that of one large loss."""

        def on_grids(x: Floats, by_one_loss: Floats) -> Floats:
            value, _, noise = answers.survival(terms, x, least=1e-10)
            return np.where(value > 3 * noise, np.log(value), np.minimum(by_one_loss, np.log(3 * noise)))

        terms = self._terms
        losses = (term.large_losses for term in terms.each)
        by_one_loss = np.logaddexp.reduce([chances + dist.logsf(x - terms.origin) for dist, chances in losses])
        is_remote = (x - terms.origin > 1e7 * terms.width) & (by_one_loss < -45)
        return fill(by_one_loss, ~is_remote, on_grids, x, by_one_loss)

    def _log_mass(self, x: Floats) -> Floats:
        return np.full(x.shape, -np.inf) if self.is_continuous else np.log(answers.mass(self._terms, x))

    def _logpdf(self, x: Floats) -> Floats:
        terms, log_mass = self._terms, self._log_mass(x)
        if not self.is_discrete:
            return fill(log_mass, log_mass == -np.inf, lambda x: np.log(answers.density(terms, x)), x)
        is_listed = answers.read(
            terms, lambda grid, y: np.full(y.size, grid.exact), x, terms.band_of(x - terms.origin), 0
        )
        checks.require(is_listed[0] > 0, x, "x", "the lines have too many different sums to list, so use DIST_CDF")
        return log_mass

    def _hazard(self, x: Floats) -> Floats:
        return np.exp(self._logpdf(x)) / (self.sf(x) + np.exp(self._log_mass(x)))

    def _snapped(self, x: Floats) -> Floats:
        end = nearer(x, *self.support)
        return np.where(np.abs(x - end) <= 1e-15 * np.minimum(np.abs(x), 1e308), end, x)

    def _nearest_atom(self, x: Floats) -> Floats:
        """An atom is found in spite of rounding anyway."""
        return super()._nearest_atom(x) if self.is_continuous else np.clip(x, *self.support)

    def _first_above(self, x: float) -> float:
        # Whoever conditions on S > x divides by S(x), which must then be within reach of the grids.
        self.sf(x)
        return super()._first_above(x)

    def _inverse_logsf(self, level: Floats) -> Floats:
        return answers.quantile(self._terms, np.exp(level))

    @elementwise
    def tvar(self, p: Floats) -> Floats:
        def above(var: Floats, p: Floats) -> Floats:
            beside = np.minimum(np.abs(var), var - self._terms.origin) * (1 - p)
            excess = answers.layer(self._terms, var, np.full(var.shape, np.inf), beside)
            checks.require(excess.is_resolved | (var >= self.support[1]), p, "p", TOO_FAR)
            return np.minimum(var + excess.value / (1 - p), self.support[1])

        self._require_moment(1)
        var = self.quantile(p)
        result = fill(var, (p > 0) & (p < 1), above, var, p)
        return np.where(p == 0, self.mean, result) if (p == 0).any() else result

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        estimate = answers.layer(self._terms, lower, upper)
        # The far layers of a series that starts within reach add nothing to it.
        checks.require(estimate.is_resolved.any(), lower.min(), "the start of the layer", TOO_FAR)
        return estimate.value

    def _limited_excess(self, u: Floats, upper: Floats) -> Floats:
        area = answers.layer(self._terms, u, upper)
        checks.require(area.is_resolved, u, "u", TOO_FAR)
        return area.value / self._sf(u)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        return weighted_points(self._terms, lower, min(upper, self.support[1]), order)
