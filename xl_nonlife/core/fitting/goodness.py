"""How far claims lie from a distribution: Kolmogorov–Smirnov and Anderson–Darling."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.numerics.special import log1mexp
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.fitting import anderson_darling
from xl_nonlife.core.fitting.observations import Observations
from xl_nonlife.core.memo import remember

_LIKE_CONFIDENCE = 0.8


@dataclass(frozen=True)
class Verdict:
    """A test of `count` claims against a distribution that was fixed in advance."""

    statistic: float
    p_value: float
    level: float
    count: int

    @property
    def reject(self) -> bool:
        return self.p_value < self.significance

    @property
    def significance(self) -> float:
        """The level, for the results that depend on it."""
        cure = "that looks like a confidence, so enter 0.05 for a test at 95 %, or compare p_value with it yourself"
        checks.require(self.level < _LIKE_CONFIDENCE, self.level, "level", cure)
        return self.level


class KsVerdict(Verdict):
    @property
    def critical(self) -> float:
        """The statistic's critical value for many claims."""
        return float(special.kolmogi(self.significance)) / math.sqrt(self.count)


def ks_test(claims: ArrayLike, dist: Distribution, level: float = 0.05) -> KsVerdict:
    """The largest gap between the empirical distribution function and F, with its exact p-value.

    The p-value is scipy's, after Simard and L'Ecuyer (2011). It is too large if `dist` has atoms or was fitted to
    the same claims.

    >>> from xl_nonlife.core.distributions import parse
    >>> test = ks_test([0.2], parse("uniform(0, 1)"))
    >>> round(test.statistic, 9), round(test.p_value, 9), test.reject
    (0.8, 0.4, False)
    """
    ordered = np.sort(checks.sample(claims, "claims"))
    statistic = _ks_statistic(ordered, dist)
    return KsVerdict(statistic, _ks_p_value(statistic, ordered.size), _check_level(level), ordered.size)


def ks_steps(claims: ArrayLike, dist: Distribution) -> dict[str, Floats]:
    """For each claim in order, how far the empirical distribution lies above F at it and below F just before it."""
    ordered = np.sort(checks.sample(claims, "claims"))
    model, steps = dist.cdf(ordered), np.arange(ordered.size + 1) / ordered.size
    before = model if dist.is_continuous else model - dist.mass(ordered)
    return {"claim": ordered, "model_cdf": model, "gap_above": steps[1:] - model, "gap_below": before - steps[:-1]}


def ad_test(claims: ArrayLike, dist: Distribution, level: float = 0.05) -> Verdict:
    """A² = n·∫(Fn − F)²/(F(1 − F)) dF, with the p-value of Marsaglia and Marsaglia (2004).

    The p-value is too large if `dist` was fitted to the same claims.

    >>> from xl_nonlife.core.distributions import parse
    >>> round(ad_test([0.25, 0.75], parse("uniform(0, 1)")).statistic, 6)  # −2 − ln(1/4) − 3·ln(3/4)
    0.249341
    """
    ordered = np.sort(checks.sample(claims, "claims", at_least=2))
    if not dist.is_continuous:
        raise NoAnswerError("dist has jumps, and the Anderson–Darling test needs one without; use KS_TEST")
    residuals = -dist.logsf(ordered)
    demand = "dist leaves no probability {} it, which makes the statistic infinite, so use KS_TEST or another dist"
    checks.require(residuals[0] > 0, ordered[0], "the smallest claim", demand.format("below"))
    checks.require(residuals[-1] < np.inf, ordered[-1], "the largest claim", demand.format("above"))
    statistic = _ad_statistic(residuals, _product_limit(np.zeros(ordered.size, dtype=bool)))
    return Verdict(statistic, anderson_darling.p_value(statistic, ordered.size), _check_level(level), ordered.size)


@np.errstate(all="ignore")
def distances(data: Observations, dist: Distribution) -> tuple[float, float]:
    """Both statistics for claims with deductibles and limits; NaN for an A² that is infinite or does not apply.

    Under `dist`, each residual ln S(deductible) − ln S(claim) is standard exponential, whatever its deductible.
    """
    if not dist.is_continuous:
        return _ks_statistic(data.amounts, dist), math.nan
    residuals, censored = -dist.logsf(data.amounts), data.censored
    # The Pareto's smallest claim, or one equal to its deductible, would make A² infinite.
    inside = (data.amounts > np.maximum(data.deductibles, dist.support[0])) & (data.amounts < dist.support[1])
    if data.at_deductibles[0].size:
        residuals = np.maximum(residuals + dist.logsf(data.deductibles), 0)
        order = np.lexsort((censored, residuals))
        residuals, censored, inside = residuals[order], censored[order], inside[order]
    survival, model = _product_limit(censored), np.exp(-residuals)
    ks = max((model - survival).max(), (np.append(1, survival[:-1]) - model).max())
    ad = _ad_statistic(residuals[inside], _product_limit(censored[inside])) if inside.any() else math.nan
    return float(ks), ad if math.isfinite(ad) else math.nan


def _ks_statistic(ordered: Floats, dist: Distribution) -> float:
    steps = ks_steps(ordered, dist)
    return float(max(steps["gap_above"].max(), steps["gap_below"].max(), 0))


@remember
def _ks_p_value(statistic: float, n: int) -> float:
    from scipy.stats import kstwo

    return float(kstwo.sf(statistic, n))


def _product_limit(censored: Booleans) -> Floats:
    """Kaplan and Meier's share of claims above each one in ascending order."""
    at_risk = np.arange(censored.size, 0, -1, dtype=float)
    return np.cumprod(1 - ~censored / at_risk, dtype=np.float64) if censored.any() else (at_risk - 1) / censored.size


@np.errstate(all="ignore")
def _ad_statistic(residuals: Floats, survival: Floats) -> float:
    """The integral piece by piece between the ascending residuals; it ends at the last one if that is censored."""
    log_cdf = log1mexp(-residuals)
    between = survival[:-1] ** 2 @ np.diff(residuals) + (1 - survival[:-1]) ** 2 @ np.diff(log_cdf)
    beyond = -log_cdf[-1] - 1 if survival[-1] == 0 else -np.exp(log_cdf[-1])
    return float(residuals.size * (residuals[0] + between + beyond))


def _check_level(level: float) -> float:
    checks.require(0 < checks.finite(level, "level") < 1, level, "level", "enter a fraction such as 0.05 for 5 %")
    return float(level)
