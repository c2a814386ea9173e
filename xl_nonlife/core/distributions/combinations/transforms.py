"""Distributions made from another by scaling, shifting, a deductible or a layer."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.combinations.moved import Moved
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import fill
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.numerics.tabulated import draw_by_inversion
from xl_nonlife.core.distributions.tail import Tail


class _Linear(Moved):
    """Nothing is cut off, so the moments follow from the inner ones."""

    def _mean(self) -> float:
        factor, amount = self._line
        return factor * self.dist.mean + amount

    def _variance(self) -> float:
        return self._line[0] * self.dist.variance * self._line[0]

    def _skewness(self) -> float:
        return self.dist.skewness

    def _tilt(self, t: float) -> tuple[float, float]:
        factor, amount = self._line
        log_mgf, mean = self.dist._tilt(t * factor)
        return log_mgf + t * amount, factor * mean + amount


@dataclass(frozen=True)
class Scale(_Linear):
    """factor·X: inflation, another currency or a quota share.

    >>> from xl_nonlife.core.distributions import family
    >>> Scale(family("gamma", 2, 0.1), 1.5).mean
    30.0
    """

    name = "scale"
    factor: float

    def __post_init__(self) -> None:
        self._check(factor=checks.positive)

    @property
    def _line(self) -> tuple[float, float]:
        return self.factor, 0.0

    def _moment(self, order: float) -> float:
        return np.power(self.factor, order) * self.dist._moment(order)


@dataclass(frozen=True)
class Shift(_Linear):
    """X + amount.

    >>> from xl_nonlife.core.distributions import family
    >>> Shift(family("weibull", 2, 10), 5).support
    (5.0, inf)
    """

    name = "shift"
    amount: float

    def __post_init__(self) -> None:
        self._check(amount=checks.finite)

    @property
    def _line(self) -> tuple[float, float]:
        return 1.0, self.amount


@dataclass(frozen=True)
class Excess(Moved):
    """X − deductible given X > deductible: the payment per payment, with S(y) = S(deductible + y)/S(deductible).

    >>> from xl_nonlife.core.distributions import family
    >>> round(Excess(family("lomax", 3, 1000), 500).mean, 9)
    750.0
    """

    name = "excess"
    deductible: float

    def __post_init__(self) -> None:
        self._check(deductible=checks.non_negative)
        checks.require(self._level > -np.inf, self.deductible, "deductible", "no loss lies above it, so enter less")
        nodes.require_in_reach(self._level, self.deductible, "deductible")

    @cached_property
    def _level(self) -> float:
        return float(self.dist.logsf(self.deductible))

    @property
    def _line(self) -> tuple[float, float]:
        return 1.0, -self.deductible

    @cached_property
    def support(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            low = max(self.dist._first_above(self.deductible), self.deductible)
        return low - self.deductible, self.dist.support[1] - self.deductible

    def _logpdf(self, x: Floats) -> Floats:
        # An atom at the deductible is not paid, and hides the density that starts there.
        hidden = (x == 0) & (super()._log_mass(x) > -np.inf)
        x = fill(x, hidden, lambda x: x + 1e-12 * (self.deductible + self.quantile(0.5)), x)
        return super()._logpdf(x) - self._level

    def _log_mass(self, x: Floats) -> Floats:
        return np.where(x > 0, super()._log_mass(x) - self._level, -np.inf)

    def _hazard(self, x: Floats) -> Floats:
        return fill(np.exp(self._logpdf(x)), x > 0, super()._hazard, x)

    def _logsf(self, x: Floats) -> Floats:
        return np.minimum(super()._logsf(x) - self._level, 0)

    _sf, _cdf = Distribution._sf, Distribution._cdf
    _quantile, _draw_work = Distribution._quantile, Distribution._draw_work

    def _sample(self, rng: np.random.Generator, n: int) -> Floats:
        return draw_by_inversion(self, rng, n)

    def _inverse_logsf(self, level: Floats) -> Floats:
        return super()._inverse_logsf(level + self._level)

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        if self._level > -50:
            return super()._layer_mean(lower, upper) / math.exp(self._level)
        return self._by_limited_excess(lower, upper)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        return super()._nodes(max(lower, 0), upper, order).weighted(-self._level)

    def _mean(self) -> float:
        return float(self.dist.mean_excess(self.deductible))


@dataclass(frozen=True)
class Layer(Moved):
    """min(max(X − attachment, 0), limit): the payment per loss, with atoms at 0 and at the limit.

    >>> from xl_nonlife.core.distributions import family
    >>> round(Layer(family("pareto", 2, 50), 100, 400).mean, 9)
    20.0
    """

    name = "layer"
    attachment: float
    limit: float | None = None

    def __post_init__(self) -> None:
        self._check(attachment=checks.non_negative, **({} if self.limit is None else {"limit": checks.positive}))

    @property
    def _line(self) -> tuple[float, float]:
        return 1.0, -self.attachment

    @property
    def _width(self) -> float:
        return math.inf if self.limit is None else self.limit

    @cached_property
    def support(self) -> tuple[float, float]:
        low, high = (min(max(end - self.attachment, 0.0), self._width) for end in self.dist.support)
        return low, high

    @property
    def _is_capped(self) -> bool:
        return self.dist.support[1] - self.attachment > self._width

    @cached_property
    def tail(self) -> Tail:
        return Tail.bounded() if self._is_capped or self.support[1] == 0 else self.dist.tail.moved(*self._line)

    @property
    def is_continuous(self) -> bool:
        return self.dist.is_continuous and not self._is_capped and self.dist.support[0] >= self.attachment

    def _log_piled(self, x: Floats) -> Floats:
        """ln of the probability that gathers at 0 and at the limit."""

        def at_the_limit(x: Floats) -> Floats:
            top = self._inner(x)
            return np.logaddexp(self.dist.logsf(top), self.dist.log_mass(top))

        at_zero = fill(-np.inf, x == 0, lambda x: self.dist.logcdf(self._inner(x)), x)
        return fill(at_zero, x == self._width, at_the_limit, x)

    def _logpdf(self, x: Floats) -> Floats:
        piled = self._log_piled(x)
        return fill(piled, piled == -np.inf, super()._logpdf, x)

    def _log_mass(self, x: Floats) -> Floats:
        piled = self._log_piled(x)
        return fill(piled, piled == -np.inf, super()._log_mass, x)

    def _hazard(self, x: Floats) -> Floats:
        piled = self._log_piled(x)
        return fill(np.where(x == 0, np.exp(piled), 1.0), piled == -np.inf, super()._hazard, x)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        start, end = self._inner(np.clip([lower, upper], 0, self._width))
        unpaid = nodes.atom(0.0, self.dist.logcdf(start)) if lower < 0 <= upper else nodes.NONE
        if not lower < self._width <= upper:
            return nodes.join(unpaid, self._moved_nodes(start, end, order))
        paid = self.dist._capped_nodes(start, end, order) if start < end else nodes.atom(end, self.dist.logsf(end))
        return nodes.join(unpaid, Nodes(np.where(paid.x < end, self._outer(paid.x), self._width), paid.log_weight))

    def _mean(self) -> float:
        return float(self.stop_loss(0))
