"""The questions that every distribution answers, and the hooks through which a subclass answers them.

A subclass is a frozen dataclass that checks its fields in `__post_init__`. If it sets `name`, it has a text:
that name with its fields in order (see text.py). It must define `support`, `tail`, `_logpdf`, `_logsf` and
`_layer_mean`; `Continuous` supplies the last. One with atoms also defines `_log_mass`, `_nearest_atom` and
`_nodes`. Every other hook has a default, to be overridden where there is a closed form. The
hooks for probabilities and quantiles are in probabilities.py.

The public methods take numbers or arrays of any shape, check them, and settle whatever lies outside the support.
A hook gets flat arrays within the support, runs with floating-point warnings off, and may raise `NoAnswerError`.
"""

import functools
import math
from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.distributions.forms import FORMS, write
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import elementwise, fill
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.probabilities import Probabilities
from xl_nonlife.core.distributions.tail import Tail
from xl_nonlife.core.errors import NoAnswerError

# Within these bounds a parameter can be inverted, and multiplied by an amount.
_EXTREME = 1e200
_MOMENT_NAMES = {1.0: "mean", 2.0: "variance", 3.0: "skewness"}


class Distribution(Probabilities):
    """The distribution of a loss or a count X, with F(x) = P(X ≤ x) and S(x) = P(X > x).

    A quantity that is infinite or undefined raises `NoAnswerError` with the reason; `has_moment` asks first.

    >>> from xl_nonlife.core.distributions import parse
    >>> claims = parse("pareto(2.5, 50)")
    >>> claims.text, round(float(claims.mean_excess(120)), 9)
    ('pareto(alpha=2.5, threshold=50)', 80.0)
    """

    name: ClassVar[str]
    # Names that a text may use for the reciprocal of a parameter, such as scale for rate.
    reciprocals: ClassVar[Mapping[str, str]] = {}
    # Fields that a text knows under another name.
    written_as: ClassVar[Mapping[str, str]] = {}
    # For a form whose two fields are tuples of one length: the mark within each pair of its text.
    paired_by: ClassVar[str] = ""

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            FORMS[cls.name] = cls

    def _check(self, **rules: Callable[[Any, str], Any]) -> None:
        """For `__post_init__`: pass each named field through its check, and keep it as a plain number."""
        for field, rule in rules.items():
            place = f"{field} of {self.name}"
            value = rule(getattr(self, field), place).item()
            workable = abs(value) <= _EXTREME and (rule is not checks.positive or value >= 1 / _EXTREME)
            checks.require(workable, value, place, "that is too extreme to calculate with, so check it or the unit")
            object.__setattr__(self, field, value)

    @property
    def text(self) -> str:
        """The text that `parse` reads back to an equal distribution."""
        return write(self)

    @property
    @abstractmethod
    def tail(self) -> Tail:
        """How S(x) falls far out on the right."""

    @property
    def left_index(self) -> float:
        """The order below which the moments of the negative values exist."""
        return math.inf

    @elementwise
    def layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        """E[min(X, upper)] − E[min(X, lower)], the integral of S, without the loss of digits in that difference."""
        low, high = self.support
        start, end = np.maximum(lower, low), self._capped(upper)
        below = np.maximum(np.minimum(upper, low) - lower, 0)
        return below + fill(0.0, start < end, self._layer_mean, np.minimum(start, high), end)

    @elementwise
    def stop_loss(self, u: Floats) -> Floats:
        """E[max(X − u, 0)]."""
        return self.layer_mean(u, np.inf)

    @elementwise
    def limited_excess(self, u: Floats, upper: Floats) -> Floats:
        """E[min(X, upper) − u given X > u], which stays finite where S(u) underflows."""
        u, (low, high) = self._snapped(u), self.support
        checks.require(u < high, u, "u", f"the distribution ends at {show(high)}, so enter less")
        end = self._capped(upper)
        inside = fill(0.0, (u >= low) & (u < end), self._limited_excess, u, end)
        return inside + fill(0.0, u < low, self.layer_mean, u, upper)

    @elementwise
    def mean_excess(self, u: Floats) -> Floats:
        """E[X − u given X > u]."""
        return self.limited_excess(u, np.inf)

    @elementwise
    def tvar(self, p: Floats) -> Floats:
        """The mean of the quantiles above p."""
        var = self.quantile(p)
        result = var + fill(0.0, (p > 0) & (p < 1), lambda x, p: self.stop_loss(x) / (1 - p), var, p)
        return np.where(p == 0, self.mean, result) if (p == 0).any() else result

    @elementwise
    def partial_mean(self, lower: Floats, upper: Floats) -> Floats:
        """E[X; lower < X ≤ upper]."""
        checks.require(lower <= upper, upper, "upper", "it lies below lower, so swap them")
        lower, upper, (low, high) = self._snapped(lower), self._snapped(upper), self.support
        if (lower == -np.inf).any():
            self._require_moment(1, right=False)
        end = self._capped(upper)
        return fill(0.0, (lower < upper) & (upper >= low) & (lower < high), self._partial_mean, lower, end)

    @elementwise
    def loss_index(self, y: Floats) -> Floats:
        """E[X; X ≤ y] / E[X]."""
        if self.mean <= 0:
            raise NoAnswerError(f"the mean is {show(self.mean)}; the loss index needs a mean above 0")
        return np.minimum(self.partial_mean(-np.inf, y) / self.mean, 1)

    def has_moment(self, order: float) -> bool:
        return order < min(self.tail.index, self.left_index)

    # Unlike a property, this gives way to a parameter of the same name, declared as `mean: float = field()`.
    @functools.cached_property
    def mean(self) -> float:
        return self._statistic(1, self._mean)

    @property
    def variance(self) -> float:
        return self._statistic(2, self._variance)

    @property
    def sd(self) -> float:
        return math.sqrt(self.variance)

    @property
    def cv(self) -> float:
        if (sd := self.sd) * 1e-13 >= abs(self.mean):
            raise NoAnswerError("the mean is 0, so there is no coefficient of variation; ask for the sd")
        return sd / self.mean

    @property
    def skewness(self) -> float:
        if self.support[0] == self.support[1]:
            raise NoAnswerError("the distribution has a single value, so it has no skewness; ask for the mean")
        return self._statistic(3, self._skewness)

    @elementwise
    def moment(self, order: Floats) -> Floats:
        """E[X^order]."""

        def one(k: float) -> float:
            self._require_moment(k, f"moment of order {show(k)}" if k != 1 else "")
            self._require_power(k)
            return 1.0 if k == 0 else self._mean() if k == 1 else self._moment(k)

        return nodes.each(one, checks.finite(order, "order"))

    def limited_moment(self, limit: ArrayLike, order: float = 1) -> Floats:
        """E[min(X, limit)^order]."""
        order = float(checks.positive(order, "order"))
        self._require_moment(order, "limited moment", right=False)
        self._require_power(order)
        return self._limited_mean(limit) if order == 1 else self._limited_power(limit, order)

    @elementwise
    def log_mgf(self, t: Floats) -> Floats:
        """ln E[exp(tX)], for t ≥ 0."""
        return nodes.each(lambda t: self._tilt(t)[0] if t else 0.0, self._tiltable(t))

    @elementwise
    def tilted_mean(self, t: Floats) -> Floats:
        """E[X exp(tX)] / E[exp(tX)]: the derivative of `log_mgf`, and the Esscher premium."""
        return nodes.each(lambda t: self._tilt(t)[1] if t else self.mean, self._tiltable(t))

    @abstractmethod
    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        """The integral of S from lower to a greater upper, which is infinite only if the mean is finite."""

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        """Weighted points for expectations over lower < X ≤ upper, of functions that grow like x^order.

        The bounds may lie outside the support. The default suits a smooth distribution without atoms.
        """
        far_moment = self._far_moment if self.tail.index < math.inf else None
        return nodes.by_quadrature(self.logsf, self.inverse_logsf, far_moment, lower, upper, order)

    def _capped_nodes(self, lower: float, upper: float, order: float) -> Nodes:
        """The same with all that lies above `upper` gathered there."""
        return nodes.join(self._nodes(lower, upper, order), nodes.atom(upper, self.logsf(upper)))

    def _far_moment(self, x: float, order: float) -> float:
        """E[(X/x)^order given X > x] for a huge x."""
        return 1 / (1 - order / self.tail.index)

    def _limited_excess(self, u: Floats, upper: Floats) -> Floats:
        survival = self._sf(u)
        checks.require(survival > 1e-290, u, "u", "almost no probability lies above it, so enter less")
        return self._layer_mean(u, upper) / survival

    def _by_limited_excess(self, lower: Floats, upper: Floats) -> Floats:
        """`_layer_mean` for a subclass that has its own `_limited_excess`."""
        survival = self.sf(lower)
        return survival * fill(0.0, survival > 0, self._limited_excess, lower, upper)

    def _partial_mean(self, lower: Floats, upper: Floats) -> Floats:
        start = np.maximum(lower, self.support[0])
        first, last = start * self.sf(lower), np.where(upper < np.inf, upper * self.sf(upper), 0)
        result = first - last + fill(np.nan, start > -np.inf, self.layer_mean, start, upper)
        cancelled = ~(np.abs(result) >= 1e-5 * (np.abs(first) + np.abs(last)))
        result[cancelled] = nodes.each(lambda a, b: self._nodes(a, b, 1).power(1), lower[cancelled], upper[cancelled])
        return result

    def _mean(self) -> float:
        return self._moment(1)

    def _variance(self) -> float:
        mean = self._mean()
        variance = self._nodes(-np.inf, np.inf, 2).power(2, mean)
        if self.is_continuous and np.sqrt(variance) < 1e-9 * abs(mean):
            raise NoAnswerError("the spread is too small beside the mean to calculate; check the parameters")
        return variance

    def _skewness(self) -> float:
        return self._nodes(-np.inf, np.inf, 3).power(3, self._mean(), math.sqrt(self._variance()))

    def _moment(self, order: float) -> float:
        if order < 0 and self.support[0] <= 0:
            raise nodes.no_negative_moment(order)
        return self._nodes(-np.inf, np.inf, order).power(order)

    def _tilt(self, t: float) -> tuple[float, float]:
        """`log_mgf` and `tilted_mean`, for t above 0 and below the tail's rate."""
        return self._nodes(-np.inf, np.inf, 0).tilt(t)

    @elementwise
    def _limited_mean(self, limit: Floats) -> Floats:
        low = self.support[0]
        if low > -np.inf:
            return np.minimum(limit, low) + self.layer_mean(low, limit)
        median = self.quantile(0.5)
        return self._limited_power(median, 1) + self.layer_mean(median, limit) - self.layer_mean(limit, median)

    @elementwise
    def _limited_power(self, limit: Floats, order: Floats) -> Floats:
        def one(cap: float, k: float) -> float:
            if cap == np.inf:
                return float(self.moment(k))
            return self._capped_nodes(-np.inf, cap, k).power(k)

        checks.require((limit >= 0) | (order % 1 == 0), limit, "limit", "a fractional order needs 0 or more")
        return nodes.each(one, limit, order)

    def _capped(self, upper: Floats) -> Floats:
        if (upper == np.inf).any():
            self._require_moment(1, left=False)
        return np.minimum(upper, self.support[1])

    def _statistic(self, order: int, hook: Callable[[], float]) -> float:
        self._require_moment(order)
        with np.errstate(all="ignore"):
            value = float(hook())
        if not math.isfinite(value):
            raise NoAnswerError(f"the {_MOMENT_NAMES[order]} is too extreme to calculate; check the parameters")
        return value

    def _require_moment(self, order: float, what: str = "", *, left: bool = True, right: bool = True) -> None:
        what = what or _MOMENT_NAMES[order]
        if left and order >= self.left_index:
            raise NoAnswerError(
                f"the {what} does not exist, because the negative values have moments only below order "
                f"{show(self.left_index)}; cut them off with DIST_LAYER"
            )
        if right and order >= (index := self.tail.index):
            raise NoAnswerError(
                f"the {what} is infinite, because this tail has moments only below order {show(index)}; "
                "limit the loss with DIST_LAYER, or use a quantile"
            )

    def _require_power(self, order: float) -> None:
        if self.support[0] < 0:
            demand = "the distribution has negative values, so enter a whole number of at least 0"
            checks.require(order >= 0 and order % 1 == 0, order, "order", demand)

    def _tiltable(self, t: Floats) -> Floats:
        checks.non_negative(t, "a")
        rate = self.tail.rate
        cause = f"from a = {show(rate)} on, so enter less or" if rate else "for a heavy tail, so"
        demand = f"E[exp(aX)] is infinite {cause} limit the loss with DIST_LAYER"
        checks.require((t < rate) | (t == 0), t, "a", demand)
        return t
