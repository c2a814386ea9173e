"""Fitting one family to claims."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution, Truncated
from xl_nonlife.core.distributions.families.by_name import FAMILIES, JUDGED
from xl_nonlife.core.distributions.forms import parameter_names
from xl_nonlife.core.errors import NoAnswerError, NonlifeError
from xl_nonlife.core.fitting import criteria, slips
from xl_nonlife.core.fitting.bands import Bands
from xl_nonlife.core.fitting.frequency import whole_counts
from xl_nonlife.core.fitting.likelihood import maximum_likelihood
from xl_nonlife.core.fitting.moments import method_of_moments
from xl_nonlife.core.fitting.observations import Observations, observe
from xl_nonlife.core.memo import remember

FitMethod = Literal["mle", "moments"]
COUNT_FAMILIES = ("poisson", "binomial", "negbinomial")
WITHOUT_LIMITS = (*COUNT_FAMILIES, "uniform")

_ANY_AMOUNT = ("normal", "gev", "gumbel", "uniform", "cauchy")
_LOWEST = {"loggamma": 1.0, "benktander1": 1.0, "benktander2": 1.0} | dict.fromkeys(
    (*_ANY_AMOUNT, "reversed_weibull"), -math.inf
)
_HIGHEST = {"beta": 1.0, "reversed_weibull": 0.0}
# At the lowest amount, the density of the others can be 0 or without bound.
_TAKE_THE_LOWEST = ("exponential", "gpd", "benktander1", "benktander2")


@dataclass(frozen=True)
class Fit:
    """A fitted `dist`. `names`, `parameters` and `se` cover the parameters that were estimated."""

    dist: Distribution
    names: tuple[str, ...]
    parameters: Floats
    method: str
    count: int
    censored: int
    note: str
    _se: Floats | None
    _loglik: float
    _deductibles: tuple[float, float] = (-math.inf, -math.inf)

    @property
    def observed(self) -> Distribution:
        """The ground-up amount, uncapped, of a claim that exceeds the deductible."""
        lowest, highest = self._deductibles
        if highest < self.dist.support[0] or (highest == self.dist.support[0] and self.dist.is_continuous):
            return self.dist
        if lowest < highest:
            raise NoAnswerError(
                "the deductibles differ, so no single distribution describes the observed claims; "
                "cut dist with DIST_TRUNCATE at the highest deductible, and count only the claims above it"
            )
        return Truncated(self.dist, highest)

    @property
    def is_truncated(self) -> bool:
        """Whether `dist` includes claims that a deductible hid."""
        return bool(self.dist.cdf(self._deductibles[1]) > 0)

    @property
    def has_se(self) -> bool:
        return self._se is not None

    @property
    def has_loglik(self) -> bool:
        return math.isfinite(self._loglik)

    @property
    def se(self) -> Floats:
        if self._se is None:
            raise NoAnswerError(self.note)
        return self._se

    @property
    def loglik(self) -> float:
        if not self.has_loglik:
            raise NoAnswerError(
                f"this {self.dist.name} rules out some of the claims, so it has no likelihood; use the method mle"
            )
        return self._loglik

    @property
    def aic(self) -> float:
        return float(criteria.aic(self.loglik, len(self.names)))

    @property
    def bic(self) -> float:
        return float(criteria.bic(self.loglik, len(self.names), self.count))


def fit(
    claims: ArrayLike,
    family: str,
    method: FitMethod = "mle",
    deductible: ArrayLike | None = None,
    limit: ArrayLike | None = None,
) -> Fit:
    """Fit a family to ground-up claims that were recorded above `deductible` and are censored at `limit`.

    "mle" maximises Σ ln f(claim) + Σ ln S(limit reached) − Σ ln S(deductible), with standard errors from the
    observed information. "moments" matches the mean and the variance. Both are as in R's fitdistrplus
    (Delignette-Muller and Dutang 2015). `deductible` and `limit` are one number or one per claim, NaN for none.

    >>> fit([2, 3, 12], "exponential", deductible=1, limit=6).dist.text  # 2 claims in 1 + 2 + 5
    'exponential(rate=0.25)'
    """
    family = checks.choice(family, "family", FAMILIES)
    return _fit(family, checks.choice(method, "method", get_args(FitMethod)), *as_arrays(claims, deductible, limit))


def fit_grouped(bands: Bands, family: str) -> Fit:
    """Fit a family to the numbers of claims in bands by maximum likelihood, given that they exceed the lowest bound.

    >>> from xl_nonlife.core.fitting.bands import in_bands
    >>> round(fit_grouped(in_bands([1, 2], [2, math.inf], [3, 1]), "pareto").dist.alpha, 6)  # 2^−alpha = 1/4
    2.0
    """
    return _fit_grouped(bands, checks.choice(family, "family", FAMILIES))


@remember
def _fit_grouped(bands: Bands, family: str) -> Fit:
    if family in WITHOUT_LIMITS or FAMILIES[family] in JUDGED:
        raise NoAnswerError(f"the {family} is not fitted to bands; choose another family, or FREQUENCY_FIT for counts")
    # The shares of the bands add up to 1, so one of them tells nothing, unless an empty stretch lies beside them.
    is_whole = bands.upper[-1] == math.inf and np.array_equal(bands.lower, [bands.deductibles[0], *bands.upper[:-1]])
    if bands.counts.size - is_whole < (needed := len(_estimated(family, bands))):
        raise NoAnswerError(
            f"{bands.counts.size} bands with claims are too few for the {needed} parameters of the {family}; "
            "select more bands, or choose a family with fewer parameters"
        )
    return fit_observed(bands, family)


def _estimated(family: str, data: Observations) -> tuple[str, ...]:
    """The names of the parameters, without those that the lowest deductible sets."""
    given = ("location",) if family == "gpd" else ("threshold",) if isinstance(data, Bands) else ()
    return tuple(name for name in parameter_names(FAMILIES[family]) if name not in given)


def as_arrays(claims: ArrayLike, deductible: ArrayLike | None, limit: ArrayLike | None) -> tuple[Floats, ...]:
    """In the form that the cache and `observe` take."""
    named = {"claims": claims, "deductible": deductible, "limit": limit}
    return tuple(checks.floats(np.nan if values is None else values, name) for name, values in named.items())


@remember
def _fit(family: str, method: str, claims: Floats, deductible: Floats, limit: Floats) -> Fit:
    data = observe(claims, deductible, limit)
    if family not in WITHOUT_LIMITS:
        slips.refuse_missed_limit(data, claims, limit)
    return fit_observed(data, family, method)


@np.errstate(all="ignore")
def fit_observed(data: Observations, family: str, method: str = "mle") -> Fit:
    names = _estimated(family, data)
    lowest = _LOWEST.get(family, 0.0)
    _require_possible(data, family, lowest)
    _require_variety(data.exact[0], family, len(names))
    if method == "mle":
        estimate = maximum_likelihood(family, data, lowest)
    elif data.is_complete(lowest):
        estimate = method_of_moments(family, data.amounts, names)
    else:
        raise NoAnswerError("the moments of the claims are distorted by the deductible or limit; use the method mle")
    try:
        dist = FAMILIES[family](*estimate.parameters, *estimate.fixed)
    except NonlifeError:
        raise _beyond_reach(family) from None
    loglik = data.loglik(dist)
    se = None if estimate.se is None else np.array(estimate.se, dtype=float)
    if (method == "mle" and not math.isfinite(loglik)) or (se is not None and not np.isfinite(se).all()):
        raise _beyond_reach(family)
    parameters, censored = np.array(estimate.parameters, dtype=float), int(np.count_nonzero(data.censored))
    deductibles = float(data.deductibles.min()), float(data.deductibles.max())
    return Fit(dist, names, parameters, method, data.count, censored, estimate.note, se, loglik, deductibles)


def _require_possible(data: Observations, family: str, lowest: float) -> None:
    if FAMILIES[family] in JUDGED:
        raise NoAnswerError(f"the {family} is not fitted to claims; give DIST its parameters, or choose another family")
    if family == "binomial":
        raise NoAnswerError("counts cannot tell a binomial's n reliably; write binomial(n, mean/n) with your own n")
    if family in WITHOUT_LIMITS and not data.is_complete(-math.inf):
        raise NoAnswerError(f"the {family} cannot be fitted with a deductible or limit; leave them out")
    if family in COUNT_FAMILIES:
        whole_counts(data.amounts, "claims")
        return
    ends, highest = data.amounts[[0, -1]], _HIGHEST.get(family, math.inf)
    closed = family in _TAKE_THE_LOWEST
    span = f"of {lowest:g} or more" if closed else f"above {lowest:g}"
    demand = "the {} has only amounts {}, so leave out the others or choose another family"
    checks.require(ends >= lowest if closed else ends > lowest, ends, "claims", demand.format(family, span))
    checks.require(ends < highest, ends, "claims", demand.format(family, f"below {highest:g}"))


def _require_variety(exact: Floats, family: str, parameters: int) -> None:
    # Amounts that differ only by rounding errors count as one.
    different = 1 + np.count_nonzero(exact[1:] - exact[:-1] > 1e-13 * np.abs(exact[1:]))
    if different < parameters:
        raise NoAnswerError(
            f"the {family} needs {parameters} different amounts below any limit, and claims holds {different}; "
            "select more claims"
        )


def _beyond_reach(family: str) -> NoAnswerError:
    return NoAnswerError(
        f"the {family} fit leaves the range of numbers that can be calculated with; check claims for extreme values"
    )
