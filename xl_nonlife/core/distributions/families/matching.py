"""The member of a two-parameter family that has a given mean and standard deviation."""

import math
from collections.abc import Callable

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.families.by_name import FAMILIES, family
from xl_nonlife.core.distributions.numerics.elementwise import bisect
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.memo import remember

Pair = tuple[float, float]


def _root(rising: Callable[[Floats], Floats], target: float, low: float, high: float) -> float:
    return bisect(lambda x: rising(x) >= target, low, high, 1)[0]


def _lognormal(mean: float, sd: float) -> Pair:
    spread = np.log1p((sd / mean) ** 2)
    return np.log(mean) - spread / 2, np.sqrt(spread)


def _weibull(mean: float, sd: float) -> Pair:
    def spread(s: Floats) -> Floats:
        series = sum(special.zeta(k) * (2**k - 2) / k * (-s) ** k for k in range(2, 7))
        return np.where(s < 1e-3, series, special.gammaln(1 + 2 * s) - 2 * special.gammaln(1 + s))

    s = _root(spread, np.log1p((sd / mean) ** 2), 0, 1000)
    return 1 / s, mean / special.gamma(1 + s)


def _pareto(mean: float, sd: float) -> Pair:
    alpha = 1 + np.hypot(1, mean / sd)
    return alpha, mean * (alpha - 1) / alpha


def _lomax(mean: float, sd: float) -> Pair:
    checks.require(sd > mean, sd, "sd", f"a lomax needs more than the mean, {show(mean)}")
    alpha = 2 / (1 - (mean / sd) ** 2)
    return alpha, mean * (alpha - 1)


def _gpd(mean: float, sd: float) -> Pair:
    xi = (1 - (mean / sd) ** 2) / 2
    return xi, mean * (1 - xi)


def _loglogistic(mean: float, sd: float) -> Pair:
    def cv_squared(b: Floats) -> Floats:
        return np.where(b < 1e-2, b**2 / 3 + 2 * b**4 / 15 + 17 * b**6 / 315, np.tan(b) / b - 1)

    b = _root(cv_squared, (sd / mean) ** 2, 0, math.pi / 2)
    return math.pi / b, mean * np.sin(b) / b


def _loggamma(mean: float, sd: float) -> Pair:
    target = np.log1p((sd / mean) ** 2) / np.log(mean)
    s = _root(lambda s: np.log1p(s * s / (1 - 2 * s)) / -np.log1p(-s), target, 0, 0.5)
    return np.log(mean) / -np.log1p(-s), 1 / s


def _gumbel(mean: float, sd: float) -> Pair:
    sigma = sd * math.sqrt(6) / math.pi
    return mean - np.euler_gamma * sigma, sigma


def _beta(mean: float, sd: float) -> Pair:
    checks.require(mean < 1, mean, "mean", "a beta needs one between 0 and 1")
    most = np.sqrt(mean * (1 - mean))
    checks.require(sd < most, sd, "sd", f"a beta with this mean needs less than {show(most)}")
    total = (most / sd) ** 2 - 1
    return mean * total, (1 - mean) * total


def _negbinomial(mean: float, sd: float) -> Pair:
    checks.require(sd**2 > mean, sd, "sd", f"a negbinomial needs more than the root of the mean, {show(mean**0.5)}")
    return mean**2 / (sd**2 - mean), mean


def _binomial(mean: float, sd: float) -> Pair:
    checks.require(sd**2 < mean, sd, "sd", f"a binomial needs less than the root of the mean, {show(mean**0.5)}")
    n = mean**2 / (mean - sd**2)
    demand = f"that needs {show(n)} trials, so use DIST with a whole n"
    checks.require(abs(n - np.rint(n)) <= 1e-8 * n, sd, "sd", demand)
    return np.rint(n), mean / np.rint(n)


def _benktander(name: str, mean: float, sd: float) -> Pair:
    alpha = 1 / (mean - 1)
    most = alpha * (alpha + 1) / 2 if name == "benktander1" else 1.0
    beta = _root(lambda beta: np.array([-family(name, alpha, beta[0])._variance()]), -(sd**2), 1e-12 * most, most)
    return alpha, beta


_MATCHES: dict[str, Callable[[float, float], Pair]] = {
    "gamma": lambda mean, sd: ((mean / sd) ** 2, mean / sd / sd),
    "weibull": _weibull,
    "lognormal": _lognormal,
    "normal": lambda mean, sd: (mean, sd),
    "pareto": _pareto,
    "lomax": _lomax,
    "loglogistic": _loglogistic,
    "invgauss": lambda mean, sd: (mean, mean * (mean / sd) ** 2),
    "loggamma": _loggamma,
    "gpd": _gpd,
    "gumbel": _gumbel,
    "benktander1": lambda mean, sd: _benktander("benktander1", mean, sd),
    "benktander2": lambda mean, sd: _benktander("benktander2", mean, sd),
    "uniform": lambda mean, sd: (mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd),
    "beta": _beta,
    "binomial": _binomial,
    "negbinomial": _negbinomial,
}
_LOWEST_MEANS = {"normal": -math.inf, "gumbel": -math.inf, "uniform": -math.inf}
_LOWEST_MEANS |= {"loggamma": 1, "benktander1": 1, "benktander2": 1}


@remember
def match_moments(name: str, mean: float, sd: float) -> Distribution:
    """The member of a two-parameter family with this mean and standard deviation. A gpd starts at 0.

    >>> match_moments("gamma", 100, 50).text
    'gamma(shape=4, rate=0.04)'
    """
    name = checks.choice(name, "family", FAMILIES)
    if name not in _MATCHES:
        raise InputError(f"a mean and an sd do not determine a {name}; use one of {', '.join(_MATCHES)}")
    # Unlike Python's floats, numpy's overflow quietly, which the check of the result then catches.
    mean, sd = np.float64(checks.finite(mean, "mean")), np.float64(checks.positive(sd, "sd"))
    lowest = _LOWEST_MEANS.get(name, 0)
    checks.require(mean > lowest, mean, "mean", f"a {name} needs one above {show(lowest)}")
    unmatched = NoAnswerError(f"no {name} has the mean {show(mean)} and the sd {show(sd)}; try another family")
    with np.errstate(all="ignore"):
        parameters = _MATCHES[name](mean, sd)
    try:
        dist = family(name, *parameters)
        matched = abs(dist.mean - mean) <= 1e-7 * (abs(mean) + sd) and abs(dist.sd - sd) <= 1e-7 * sd
    except NoAnswerError:
        raise unmatched from None
    if not matched:
        raise unmatched
    return dist
