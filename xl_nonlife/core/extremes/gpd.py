"""The generalised Pareto distribution fitted to the excesses over a threshold."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.distributions.families.pareto import GPD
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.extremes.gpd_profile import Profile
from xl_nonlife.core.extremes.likelihood import HIGHEST_XI, invert_information, log_ratio
from xl_nonlife.core.extremes.piles import ENTER_LIMIT, censor, check_limit, refuse_pile
from xl_nonlife.core.extremes.thresholds import refuse_stray_threshold
from xl_nonlife.core.memo import remember

GpdMethod = Literal["mle", "pwm"]
FEWEST_EXCEEDANCES = 5


@dataclass(frozen=True)
class GpdFit:
    """A generalised Pareto tail above `u`. `claims` holds all the claims, smallest first and cut at `limit`."""

    xi: float
    beta: float
    u: float
    exceedances: int
    method: str
    claims: Floats
    limit: float
    censored: int

    @property
    def dist(self) -> GPD:
        """Of a claim, given that it is above u."""
        return GPD(self.xi, self.beta, self.u)

    @property
    def excesses(self) -> Floats:
        return self.claims[-self.exceedances :] - self.u

    @property
    def tail_probability(self) -> float:
        return self.exceedances / self.claims.size

    @property
    def loglik(self) -> float:
        scaled = self.excesses / self.beta
        if self.xi * scaled[-1] <= -1:
            raise NoAnswerError(
                f"the fitted tail ends at {show(self.u - self.beta / self.xi)}, below the largest claim, "
                "so it has no likelihood; use the method mle or another u"
            )
        exact, hazards = scaled.size - self.censored, scaled * log_ratio(self.xi * scaled)
        return -exact * math.log(self.beta) - float(hazards.sum() + self.xi * hazards[:exact].sum())

    @property
    def xi_se(self) -> float:
        return math.sqrt(self.covariance[0, 0])

    @property
    def beta_se(self) -> float:
        return self.beta * math.sqrt(self.covariance[1, 1])

    @property
    def covariance(self) -> Floats:
        """Of the estimates of xi and ln beta."""
        if self.method == "pwm":
            return _weighted_moments_covariance(self.xi) / self.exceedances
        information = _information(self.xi, self.excesses / self.beta, self.censored)
        return invert_information(information, self.xi, "try another u")


def gpd_fit(claims: ArrayLike, u: float, method: GpdMethod = "mle", limit: float | None = None) -> GpdFit:
    """Fit S(y) = (1 + xi·y/beta)^(−1/xi) to the excesses y = x − u of the claims strictly above `u`.

    "mle" takes the highest local maximum of the likelihood, found along xi/beta (Grimshaw 1993). "pwm" matches
    probability-weighted moments at the plotting positions (i − 0.35)/n (Hosking and Wallis 1987).
    A claim at or above `limit` is censored: it adds ln S(limit − u) to the log-likelihood.

    >>> fit = gpd_fit([1, 1, 1, 1, 1, 1, 1, 1, 1, 6], u=0)  # sd = mean, as for an exponential
    >>> round(abs(fit.xi), 6), round(fit.beta, 6)
    (0.0, 1.5)
    """
    known = checks.choice(method, "method", get_args(GpdMethod))
    return fit_above(checks.floats(claims, "claims"), u, check_limit(limit), known)


@remember
def fit_above(
    claims: Floats, u: float, limit: float, method: str = "mle", name: str = "claims", if_piled: str = ENTER_LIMIT
) -> GpdFit:
    """`gpd_fit` for claims that a reason calls `name`; `if_piled` is the cure for claims that look capped."""
    ordered = np.sort(checks.sample(claims, name))
    refuse_pile(ordered, name, if_piled, limit)
    refuse_stray_threshold(ordered, u, name)
    return fit_ascending(ordered, u, limit, method, name)


def fit_ascending(
    ordered: Floats, u: float, limit: float = math.inf, method: str = "mle", name: str = "claims"
) -> GpdFit:
    """The same for clean claims in ascending order, without the cache and without looking for slips."""
    u = float(checks.amounts(checks.finite(u, "u"), "u"))
    if limit <= u:
        raise NoAnswerError(
            f"limit is {show(limit)}, not above u = {show(u)}; enter the ground-up amount at which claims are capped"
        )
    ordered, censored = censor(ordered, limit)
    if censored and method == "pwm":
        raise InputError("the method pwm cannot allow for the claims that are censored at limit; use the method mle")
    excesses = ordered[ordered.searchsorted(u, side="right") :] - u
    if excesses.size < FEWEST_EXCEEDANCES:
        cure = "lower u" if ordered.size >= FEWEST_EXCEEDANCES else "more data is needed"
        raise NoAnswerError(
            f"{name} has {excesses.size} of {ordered.size:,} amounts above u = {show(u)}, "
            f"and a fit needs at least {FEWEST_EXCEEDANCES} exceedances; {cure}"
        )
    if excesses.size - censored < FEWEST_EXCEEDANCES:
        raise NoAnswerError(
            f"{name} has {excesses.size - censored} amounts between u = {show(u)} and limit = {show(limit)}, "
            f"and a fit needs at least {FEWEST_EXCEEDANCES}; lower u, or check limit"
        )
    largest = float(excesses[-1])
    if excesses[0] == largest:
        raise NoAnswerError(f"the excesses of {name} over u = {show(u)} are all equal; try a lower u")
    z = excesses / largest
    estimate = _maximum_likelihood(z, censored) if method == "mle" else _weighted_moments(z)
    if estimate is None:
        raise NoAnswerError(
            f"the likelihood of the {excesses.size:,} amounts in {name} above u = {show(u)} has no maximum with xi "
            f"between −1 and {HIGHEST_XI}, as happens with few or capped claims; try a lower u"
        )
    return GpdFit(estimate[0], estimate[1] * largest, u, excesses.size, method, ordered, limit, censored)


def _maximum_likelihood(z: Floats, censored: int) -> tuple[float, float] | None:
    profile = Profile(z, censored)
    if (s := profile.peak()) is None:
        return None
    beta = profile.beta(s)
    xi = beta * math.expm1(s)
    return (xi, beta) if -1 <= xi <= HIGHEST_XI else None


def _weighted_moments(z: Floats) -> tuple[float, float]:
    survival = 1 - (np.arange(1, z.size + 1) - 0.35) / z.size
    mean, weighted = float(z.mean()), float(z @ survival) / z.size
    return 2 - mean / (mean - 2 * weighted), 2 * mean * weighted / (mean - 2 * weighted)


def _information(xi: float, scaled: Floats, censored: int) -> Floats:
    """Minus the second derivatives of the log-likelihood in xi and ln beta, at excesses `scaled` by beta."""
    damped = scaled / (1 + xi * scaled)
    exact, twice_damped = damped[: scaled.size - censored], damped / (1 + xi * scaled)
    in_xi = scaled**3 @ log_ratio(xi * scaled, 2) - exact @ exact
    in_beta = twice_damped.sum() + xi * twice_damped[: exact.size].sum()
    mixed = damped @ damped + xi * (exact @ exact) - exact.sum()
    return np.array([[in_xi, mixed], [mixed, in_beta]])


def _weighted_moments_covariance(xi: float) -> Floats:
    if xi >= 0.5:
        raise NoAnswerError(f"xi is {xi:.3g}, and pwm has standard errors only below 0.5; use the method mle")
    of_xi = (1 - xi) * (2 - xi) ** 2 * (1 - xi + 2 * xi**2)
    of_beta = 7 - 18 * xi + 11 * xi**2 - 2 * xi**3
    mixed = (xi - 2) * (2 - 6 * xi + 7 * xi**2 - 2 * xi**3)
    return np.array([[of_xi, mixed], [mixed, of_beta]]) / ((1 - 2 * xi) * (3 - 2 * xi))
