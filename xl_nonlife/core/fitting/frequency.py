"""Claim counts against volumes: Poisson, or negative binomial with one size for all periods."""

import math
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.families.counts import NegativeBinomial, Poisson
from xl_nonlife.core.distributions.numerics.special import log_gamma_ratio
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.fitting.estimate import Estimate
from xl_nonlife.core.memo import remember

CountFamily = Literal["poisson", "negbinomial"]
_MOST_CLAIMS = 10**12


@dataclass(frozen=True)
class FrequencyFit:
    """`dist` is for the next volume, and `rate` the mean for one unit. `chi_square` is Pearson's, under Poisson."""

    dist: Distribution
    rate: float
    rate_se: float
    chi_square: float
    periods: int

    @property
    def is_testable(self) -> bool:
        return self.periods > 1 and self.rate > 0

    @property
    def dispersion(self) -> float:
        if not self.is_testable:
            raise NoAnswerError("the dispersion needs at least 2 periods and 1 claim; select more counts")
        return self.chi_square / (self.periods - 1)

    @property
    def p_value(self) -> float:
        freedom = self.periods - 1
        return float(special.chdtrc(freedom, self.dispersion * freedom))


def frequency_fit(
    counts: ArrayLike,
    volumes: ArrayLike = 1.0,
    family: CountFamily = "poisson",
    risks: ArrayLike | None = None,
    next_volume: float | None = None,
) -> FrequencyFit:
    """Fit counts with the means rate·volume by maximum likelihood; for Poisson, rate = Σ counts / Σ volumes.

    The negative binomial has the variance mean + mean²/size, as in R's glm.nb (Venables and Ripley 2002).
    The dispersion is Σ (count − mean)²/mean under Poisson, divided by the number of periods less 1.
    `risks` says how many risks had each count. `dist` is for `next_volume`, or else for one unit. A negative binomial
    keeps its size, except that with `risks` the volume consists of independent risks, whose sizes add up.

    >>> frequency_fit([4, 0, 6, 5], [5, 2, 7, 6]).dist.text
    'poisson(mean=0.75)'
    """
    family = checks.choice(family, "family", get_args(CountFamily))  # type: ignore[assignment]
    weights = checks.floats(1.0 if risks is None else risks, "risks").ravel()
    fitted, volume_of_risk = _fit(
        checks.floats(counts, "counts").ravel(), checks.floats(volumes, "volumes").ravel(), weights, family
    )
    if next_volume is None:
        return fitted
    volume = float(checks.positive(next_volume, "next_volume"))
    mean = fitted.rate * volume
    checks.require(mean <= _MOST_CLAIMS, volume, "next_volume", "state it in the unit of volumes")
    if not isinstance(fitted.dist, NegativeBinomial):
        return replace(fitted, dist=Poisson(mean))
    size = fitted.dist.size * (1 if risks is None else volume / volume_of_risk)
    return replace(fitted, dist=NegativeBinomial(size, mean))


@remember
@np.errstate(all="ignore")
def _fit(counts: Floats, volumes: Floats, risks: Floats, family: str) -> tuple[FrequencyFit, float]:
    """The fit for one unit of volume, and the average volume behind a count."""
    counts, volumes, risks = _periods(counts, volumes, risks)
    if family == "poisson":
        estimate = fit_poisson(counts * risks, volumes * risks)
    else:
        why = "or fit poisson, which takes developed counts"
        estimate = fit_negbinomial(checks.whole(counts, "counts", 0, _MOST_CLAIMS, why).astype(float), volumes, risks)
    means = (risks @ counts) * (volumes / (risks @ volumes))
    chi_square = float(risks @ ((counts - means) ** 2 / means)) if counts.any() else 0.0
    rate, rate_se = float(estimate.parameters[-1]), float(np.ravel(estimate.se)[-1])  # type: ignore[arg-type]
    checks.require(rate <= _MOST_CLAIMS, rate, "the rate", "state volumes in a smaller unit")
    dist = Poisson(rate) if family == "poisson" else NegativeBinomial(*estimate.parameters)
    return FrequencyFit(dist, rate, rate_se, chi_square, round(risks.sum())), float(risks @ volumes / risks.sum())


def whole_counts(counts: Floats, name: str) -> Floats:
    return checks.whole(counts, name, 0, _MOST_CLAIMS, "as these are numbers of claims").astype(float)


def _periods(counts: Floats, volumes: Floats, risks: Floats) -> tuple[Floats, Floats, Floats]:
    """The periods that have a volume, in an order of their own."""
    for name, values in (("volumes", volumes), ("risks", risks)):
        if values.size not in (1, counts.size):
            raise InputError(f"{name} has {values.size:,} values for {counts.size:,} counts; give one per count")
    if risks.size > 2 and (np.diff(risks) == 1).all() and risks[0] == 0 and not (np.diff(counts) > 0).all():
        raise InputError("risks runs 0, 1, 2, … like numbers of claims; swap counts and risks")
    _refuse_years(counts, "counts", "select the numbers of claims")
    _refuse_years(volumes, "volumes", "select the exposures, or if these are, state them in another unit")
    volumes, risks = (np.broadcast_to(values, counts.shape)[~np.isnan(counts)] for values in (volumes, risks))
    risks = checks.whole(risks, "risks", 0, _MOST_CLAIMS, "as these are numbers of risks").astype(float)
    volumes = checks.non_negative(checks.amounts(volumes, "volumes"), "volumes")
    counts = checks.non_negative(checks.sample(counts, "counts"), "counts")
    checks.require(counts <= _MOST_CLAIMS, counts, "counts", "select the numbers of claims")
    checks.require((volumes > 0) | (counts == 0), counts, "counts", "its volume is 0, so enter the volume")
    if not volumes.any():
        raise NoAnswerError("volumes holds only zeros; enter the exposure of each period")
    if not (counted := (volumes > 0) & (risks > 0)).any():
        raise NoAnswerError("risks holds only zeros; enter how many risks had each count")
    counts, volumes, risks = counts[counted], volumes[counted], risks[counted]
    checks.require(volumes > 1e-100, volumes, "volumes", "that is too small to calculate with")
    order = np.lexsort((volumes, counts))
    return counts[order], volumes[order], risks[order]


def _refuse_years(values: Floats, name: str, cure: str) -> None:
    if 4 <= values.size <= 150 and values[0] % 1 == 0 and 1950 <= values.min() <= values.max() <= 2100:
        steps = np.diff(values)
        if (steps == 1).all() or (steps == -1).all():
            raise InputError(f"{name} runs from {values[0]:.0f} to {values[-1]:.0f}, like calendar years; {cure}")


def fit_poisson(counts: Floats, volumes: Floats) -> Estimate:
    return Estimate([counts.sum() / volumes.sum()], [math.sqrt(counts.sum()) / volumes.sum()])


def fit_negbinomial(counts: Floats, volumes: Floats, risks: Floats | None = None) -> Estimate:
    """The size and the rate, at the highest maximum of the likelihood that lies above the Poisson's."""
    from scipy.optimize import brentq

    profile = _SizeProfile(counts, volumes, np.ones(counts.size) if risks is None else risks)
    # Beyond the end of this grid, the variance exceeds the Poisson's by less than a hundred-thousandth.
    grid = np.arange(-20, math.log(1e5 * max(counts.max(), 1)) + 1, 1.0)
    rising = np.array([profile.slope(log_size) > 0 for log_size in grid]) if counts.any() else np.zeros(1, bool)
    turns = (rising[:-1] & ~rising[1:]).nonzero()[0]
    sizes = [math.exp(brentq(profile.slope, grid[turn], grid[turn + 1], xtol=1e-12)) for turn in turns]
    if not sizes or profile.gain(size := max(sizes, key=profile.gain)) <= 0:
        raise NoAnswerError(
            "the negbinomial fit runs to a boundary, as the counts vary no more than a Poisson; fit poisson instead"
        )
    return Estimate([size, profile.rate(size)], profile.se(size))


class _SizeProfile:
    """The negative binomial likelihood as a function of the size, with the best rate for each."""

    def __init__(self, counts: Floats, volumes: Floats, risks: Floats) -> None:
        # Policies share few counts, and often few volumes, so each sum runs over the distinct ones.
        self.counts, by_count = np.unique(counts, return_inverse=True)
        self.volumes, by_volume = np.unique(volumes, return_inverse=True)
        self.ties, self.periods = np.bincount(by_count, risks), np.bincount(by_volume, risks)
        self.claims = np.bincount(by_volume, counts * risks)
        self.poisson_rate = (counts * risks).sum() / (volumes * risks).sum()

    def rate(self, size: float) -> float:
        """Newton's method on a falling convex score, which converges from any rate below the root."""
        rate, pull = self.poisson_rate, self.claims + self.periods * size
        for _ in range(1000):
            shares = 1 / (size + rate * self.volumes)
            step = (self.claims - self.periods * rate * self.volumes) @ shares / (pull * self.volumes @ shares**2)
            if abs(step) <= 1e-9 * rate:
                return rate + step
            rate = max(rate + step, rate / 10)
        raise NoAnswerError("the negbinomial fit did not converge; check volumes for extreme values")

    def slope(self, log_size: float) -> float:
        size = math.exp(log_size)
        means = self.rate(size) * self.volumes
        steps = special.digamma(self.counts + size) - special.digamma(size)
        return self.ties @ steps - self.periods @ np.log1p(means / size)

    def gain(self, size: float) -> float:
        """The log-likelihood less that of the Poisson fit."""
        rate = self.rate(size)
        rising = [log_gamma_ratio(size, count) - count * math.log(size) for count in self.counts.tolist()]
        spread = (self.claims + self.periods * size) @ np.log1p(rate * self.volumes / size)
        return self.ties @ rising - spread + self.claims.sum() * (1 + math.log(rate / self.poisson_rate))

    def se(self, size: float) -> Floats:
        rate = self.rate(size)
        means = rate * self.volumes
        squares = (size + means) ** -2
        surplus = self.claims - self.periods * means
        in_size = self.ties @ (special.zeta(2, size) - special.zeta(2, self.counts + size))
        in_size -= self.periods @ (means / (size + means)) / size + surplus @ squares
        in_log_rate = size * (self.claims + self.periods * size) * means @ squares
        mixed = -(surplus * means) @ squares
        return np.sqrt(np.array([in_log_rate, in_size * rate**2]) / (in_size * in_log_rate - mixed**2))
