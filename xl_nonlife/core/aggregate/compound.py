"""The aggregate loss as a distribution with a text, which passes each question to its method."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.approximations import SingleLoss, by_moments
from xl_nonlife.core.aggregate.base_method import Moments, total_support
from xl_nonlife.core.aggregate.grids.grid_method import GridMethod
from xl_nonlife.core.aggregate.simulation import SimulationMethod
from xl_nonlife.core.distributions import Distribution, Empirical
from xl_nonlife.core.distributions.combinations.alias import Alias
from xl_nonlife.core.distributions.families.counts import as_frequency

CompoundMethod = Literal["fft", "panjer", "simulation", "normal", "gamma", "lognormal", "normal_power", "single_loss"]


@dataclass(frozen=True)
class Compound(Alias):
    """The aggregate loss S = X₁ + … + X_N; a number as `frequency` is a Poisson mean.

    `fft` (the default) and `panjer` choose a grid for each question, and refine it until the answer is right to
    0.1 %, or raise `NoAnswerError`. Only they use `step`, and only `simulation` uses `seed`. The mean, variance and
    skewness are exact for every method. The methods are in Klugman, Panjer and Willmot (2012), and the tilting of the
    transform in Grübel and Hermesmeier (1999).

    >>> from xl_nonlife.core.distributions import family
    >>> total = Compound(10, family("gpd", 1, 1))
    >>> total.text, round(float(total.quantile(0.999)))
    ('compound(poisson(mean=10), gpd(xi=1, beta=1, location=0))', 10081)
    """

    name = "compound"
    frequency: Distribution
    severity: Distribution
    method: CompoundMethod | None = None
    step: float | None = None
    seed: int | None = None

    def __post_init__(self) -> None:
        method = checks.choice(self.method or "fft", "method", get_args(CompoundMethod))
        step = None if self.step is None else float(checks.amounts(checks.positive(self.step, "step"), "step"))
        seed = int(checks.whole(1 if self.seed is None else self.seed, "seed", 0))
        # What the method does not use stays out of the text, so that equal distributions have equal texts.
        for field, value in (
            ("frequency", as_frequency(self.frequency)),
            ("method", None if method == "fft" else method),
            ("step", step if method in ("fft", "panjer") else None),
            ("seed", seed if method == "simulation" else None),
        ):
            object.__setattr__(self, field, value)
        with np.errstate(all="ignore"):
            _ = self._law

    @cached_property
    def _law(self) -> Distribution:
        frequency, severity, method = self.frequency, self.severity, self.method or "fft"
        low, high = total_support(frequency, severity)
        if low == high:
            return Empirical(np.array([low]))
        if method == "fft" or method == "panjer":
            is_one_claim = frequency.support == (1, 1) and self.step is None
            return severity if is_one_claim else GridMethod(frequency, severity, method, self.step)
        if method == "simulation":
            return SimulationMethod(frequency, severity, self.seed or 0)
        if method == "single_loss":
            return SingleLoss(frequency.mean, severity)
        return by_moments(self._moments, method)

    @property
    def _moments(self) -> Moments:
        return Moments(self.frequency, self.severity)

    def has_moment(self, order: float) -> bool:
        return self.support[0] == self.support[1] or self.severity.has_moment(order)

    def _mean(self) -> float:
        return self._law.mean if self.support[0] == self.support[1] else self._moments.mean

    def _variance(self) -> float:
        return 0.0 if self.support[0] == self.support[1] else self._moments.variance

    def _skewness(self) -> float:
        return self._moments.skewness

    def _moment(self, order: float) -> float:
        is_exact = order in (2, 3) and self.support[0] < self.support[1]
        return self._moments.raw(order) if is_exact else self._law._moment(order)
