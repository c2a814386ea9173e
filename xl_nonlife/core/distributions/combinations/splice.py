"""One distribution up to a threshold and another above it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import fill, nearer
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.distributions.numerics.special import log1mexp
from xl_nonlife.core.distributions.numerics.tabulated import draw_by_inversion
from xl_nonlife.core.distributions.tail import Tail


@dataclass(frozen=True)
class Splice(Distribution):
    """`body` given X ≤ threshold, and with `tail_probability` `above` given X > threshold.

    Without a probability, the tail gets the body's own S(threshold).

    >>> from xl_nonlife.core.distributions import family
    >>> both = Splice(family("lognormal", 0, 1), family("pareto", 2, 30), 30, 0.04)
    >>> round(float(both.sf(60)), 12)
    0.01
    """

    name = "splice"
    # In a text the second part is the tail, which here is the description of the far end.
    written_as: ClassVar = {"above": "tail"}
    body: Distribution
    above: Distribution
    threshold: float
    tail_probability: float | None = None

    def __post_init__(self) -> None:
        self._check(threshold=checks.finite)
        if self.tail_probability is not None:
            self._check(tail_probability=checks.probability)
        for holds, demand in (
            (self._body_share > 1e-7, "the body has next to no probability up to there, so enter more"),
            (self._tail_level > -np.inf, "the tail has no probability above it, so enter less"),
            (
                self._log_weight > -np.inf,
                "the body has no probability above it, so enter less or give tail_probability",
            ),
        ):
            checks.require(holds, self.threshold, "threshold", demand)
        nodes.require_in_reach(self._tail_level, self.threshold, "threshold")

    @cached_property
    def _body_level(self) -> float:
        return float(self.body.logsf(self.threshold))

    @property
    def _body_share(self) -> float:
        return -math.expm1(self._body_level)

    @cached_property
    def _tail_level(self) -> float:
        return float(self.above.logsf(self.threshold))

    @property
    def _log_weight(self) -> float:
        return self._body_level if self.tail_probability is None else math.log(self.tail_probability)

    @property
    def _body_factor(self) -> float:
        """What the body's probabilities are multiplied by."""
        return 1.0 if self.tail_probability is None else (1 - self.tail_probability) / self._body_share

    @property
    def _tail_log_factor(self) -> float:
        return self._log_weight - self._tail_level

    @cached_property
    def support(self) -> tuple[float, float]:
        return min(self.body.support[0], self.threshold), self.above.support[1]

    @property
    def tail(self) -> Tail:
        return self.above.tail

    @property
    def left_index(self) -> float:
        return self.body.left_index

    @property
    def is_discrete(self) -> bool:
        return self.body.is_discrete and self.above.is_discrete

    @property
    def is_continuous(self) -> bool:
        return self.body.is_continuous and self.above.is_continuous

    @property
    def is_count(self) -> bool:
        return self.body.is_count and self.above.is_count

    def _by_part(self, x: Floats, in_body: Callable[[Floats], Floats], in_tail: Callable[[Floats], Floats]) -> Floats:
        return fill(fill(0.0, x <= self.threshold, in_body, x), x > self.threshold, in_tail, x)

    def _log_factor(self, x: Floats) -> Floats:
        return np.where(x <= self.threshold, np.log(self._body_factor), self._tail_log_factor)

    def _logpdf(self, x: Floats) -> Floats:
        return self._by_part(x, self.body.logpdf, self.above.logpdf) + self._log_factor(x)

    def _log_mass(self, x: Floats) -> Floats:
        return self._by_part(x, self.body.log_mass, self.above.log_mass) + self._log_factor(x)

    def _hazard(self, x: Floats) -> Floats:
        return self._by_part(x, super()._hazard, self.above.hazard)

    def _logsf(self, x: Floats) -> Floats:
        def in_body(x: Floats) -> Floats:
            level = self.body.logsf(x)
            cdf = -self._body_factor * np.expm1(level)
            between = np.where(level > self._body_level, level + log1mexp(self._body_level - level), -np.inf)
            return np.where(
                cdf < 0.5, np.log1p(-cdf), np.logaddexp(self._log_weight, between + np.log(self._body_factor))
            )

        return self._by_part(x, in_body, lambda x: self.above.logsf(x) + self._tail_log_factor)

    def _inverse_logsf(self, level: Floats) -> Floats:
        def in_body(level: Floats) -> Floats:
            if self.tail_probability is None:
                return self.body.inverse_logsf(np.maximum(level, self._log_weight))
            return self.body.quantile(np.minimum(-np.expm1(level) / self._body_factor, self._body_share))

        def in_tail(level: Floats) -> Floats:
            start = self.above._first_above(self.threshold)
            return np.maximum(self.above.inverse_logsf(level - self._tail_log_factor), start)

        # 1 − 0.95 is not quite 0.05, and there may be a gap between the two parts.
        rounding = min(4e-16 / np.exp(self._log_weight), 1e-9)
        below = level >= self._log_weight - rounding
        return fill(np.minimum(fill(0.0, below, in_body, level), self.threshold), ~below, in_tail, level)

    def _sample(self, rng: np.random.Generator, n: int) -> Floats:
        return draw_by_inversion(self, rng, n)

    def _inverse_work(self) -> float:
        weight = math.exp(self._log_weight)
        return (1 - weight) * self.body._inverse_work() + weight * self.above._inverse_work()

    def _snapped(self, x: Floats) -> Floats:
        return self._by_part(x, self.body._snapped, self.above._snapped)

    def _nearest_atom(self, x: Floats) -> Floats:
        return nearer(x, self.threshold, self._by_part(x, self.body._nearest_atom, self.above._nearest_atom))

    def _first_above(self, x: float) -> float:
        if self.body.logsf(x) > self._body_level:
            return self.body._first_above(x)
        return self.above._first_above(max(x, self.threshold))

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        def in_body(start: Floats, end: Floats) -> Floats:
            between = np.maximum(self.body.layer_mean(start, end) - (end - start) * np.exp(self._body_level), 0)
            return (end - start) * np.exp(self._log_weight) + self._body_factor * between

        def in_tail(start: Floats, end: Floats) -> Floats:
            if self._tail_level > -50:
                return self.above.layer_mean(start, end) * np.exp(self._tail_log_factor)
            return self._by_limited_excess(start, end)

        cut = self.threshold
        body = fill(0.0, lower < cut, in_body, lower, np.minimum(upper, cut))
        return body + fill(0.0, upper > cut, in_tail, np.maximum(lower, cut), upper)

    def _limited_excess(self, u: Floats, upper: Floats) -> Floats:
        body = fill(0.0, u < self.threshold, super()._limited_excess, u, upper)
        return fill(body, u >= self.threshold, self.above.limited_excess, u, upper)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        cut = self.threshold
        body = self.body._nodes(lower, min(upper, cut), order) if lower < cut else nodes.NONE
        tail = self.above._nodes(max(lower, cut), upper, order) if upper > cut else nodes.NONE
        return nodes.join(body.weighted(np.log(self._body_factor)), tail.weighted(self._tail_log_factor))
