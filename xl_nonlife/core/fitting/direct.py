"""Maximum likelihood where a formula or one equation gives the answer, with the observed information."""

import math
from collections.abc import Callable

import numpy as np

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.extremes.gev import fit_maxima
from xl_nonlife.core.extremes.gpd import fit_ascending
from xl_nonlife.core.fitting.estimate import Estimate, mean_and_sd
from xl_nonlife.core.fitting.frequency import fit_negbinomial, fit_poisson
from xl_nonlife.core.fitting.observations import Observations

# From this shape on, the gamma's series are more accurate than differences of the digamma function.
_LARGE_SHAPE = 1e4


def solve(family: str, data: Observations, lowest: float) -> Estimate | None:
    """The estimate for a family that starts at `lowest`, or None if it takes a search."""
    if family in _FOR_ANY_DATA:
        return _FOR_ANY_DATA[family](data)
    if family == "gpd":
        return _gpd(data)
    if family in _FOR_COMPLETE_DATA and data.is_complete(lowest):
        return _FOR_COMPLETE_DATA[family](data.amounts)
    return None


def _exponential(data: Observations) -> Estimate:
    exposure = np.sum(data.amounts - np.maximum(data.deductibles, 0))
    if exposure == 0:
        raise NoAnswerError("no claim is above 0 and above its deductible; select the ground-up claim amounts")
    count = data.exact[0].size
    return Estimate([count / exposure], [math.sqrt(count) / exposure])


def _pareto(data: Observations) -> Estimate:
    threshold, count = data.exact[0][0], data.exact[0].size
    starts = np.maximum(data.deductibles, threshold)
    exposure = np.log1p(np.maximum(data.amounts - starts, 0) / starts).sum()
    if exposure == 0:
        raise NoAnswerError("no claim is above both its deductible and the smallest claim; check deductible")
    alpha = count / exposure
    # The smallest of m Pareto claims is Pareto with the index m·alpha.
    watched = np.count_nonzero((data.deductibles <= threshold) & (data.amounts >= threshold))
    note = "The threshold is the smallest claim. For a threshold that you know, use PARETO_MLE."
    return Estimate([alpha, threshold], [alpha / math.sqrt(count), threshold / (watched * alpha)], note)


def _normal(x: Floats) -> Estimate:
    mu, sigma = mean_and_sd(x)
    return Estimate([mu, sigma], sigma / np.sqrt([x.size, 2 * x.size]))


def invgauss(x: Floats) -> Estimate:
    mean = x.mean()
    relative = x / mean
    cv_squared = np.mean((relative - 1) * (1 - 1 / relative))
    shape = mean / cv_squared
    return Estimate([mean, shape], [mean * np.sqrt(cv_squared / x.size), shape * math.sqrt(2 / x.size)])


def gamma(x: Floats) -> Estimate:
    """The shape solves ln(shape) − digamma(shape) = ln(mean) − mean of ln x."""
    mean = x.mean()
    relative = x / mean
    gap = np.mean(relative - 1 - np.log(relative))
    shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    if shape > _LARGE_SHAPE:
        bend = (1 + 1 / (3 * shape)) / (2 * shape)
    else:
        # The equation is nearly linear in 1/shape, so four of Newton's steps reach every digit.
        for _ in range(4):
            bend = shape * special.zeta(2, shape) - 1
            shape /= 1 - (np.log(shape) - special.digamma(shape) - gap) / bend
    rate = shape / mean
    return Estimate([shape, rate], [np.sqrt(shape / bend / x.size), rate * np.sqrt((1 + 1 / bend) / shape / x.size)])


def _gumbel(x: Floats) -> tuple[Floats, Floats]:
    """mu and sigma, and their standard errors: sigma is the mean less the mean weighted by exp(−x/sigma)."""
    least = x.min()
    unit = x.mean() - least
    z = (x - least) / unit
    squares = z * z
    low, high, sigma = 0.0, 1.0, min(0.78 * math.sqrt(abs(squares.mean() - 1)), 0.5)
    for _ in range(100):
        weights = np.exp(z / -sigma)
        total = weights.sum()
        mean = z @ weights / total
        slope = 1 + (squares @ weights / total - mean**2) / sigma**2
        step = (1 - mean - sigma) / slope
        if abs(step) < 1e-13 * sigma:
            break
        low, high = (sigma, high) if step > 0 else (low, sigma)
        sigma = sigma + step if low < sigma + step < high else (low + high) / 2
    mu = -sigma * np.log(total / z.size)
    se = unit * sigma * np.sqrt(np.array([slope + ((mean - mu) / sigma) ** 2, 1]) / (z.size * slope))
    return np.array([least + unit * mu, unit * sigma]), se


def _weibull(x: Floats) -> Estimate:
    """−ln X is Gumbel."""
    (mu, sigma), (mu_se, sigma_se) = _gumbel(-np.log(x))
    return Estimate([1 / sigma, np.exp(-mu)], [sigma_se / sigma**2, mu_se * np.exp(-mu)])


def _uniform(x: Floats) -> Estimate:
    n = x.size
    return Estimate([x[0], x[-1]], [(x[-1] - x[0]) / (n - 1) * math.sqrt(n / (n + 2))] * 2)


def _gpd(data: Observations) -> Estimate | None:
    location = data.lowest_deductible
    if not data.is_complete(location) or data.amounts[0] == location:
        return None
    try:
        tail = fit_ascending(data.amounts, location)
    except NoAnswerError:
        return None
    return _if_regular([tail.xi, tail.beta], lambda: [tail.xi_se, tail.beta_se], (location,))


def _lomax(x: Floats) -> Estimate | None:
    """A generalised Pareto with xi above 0, if that beats the exponential at xi = 0."""
    try:
        tail = fit_ascending(x, 0)
    except NoAnswerError:
        return None
    if tail.xi < 1e-4 or np.log(tail.beta) + tail.xi >= np.log(x.mean()):
        return None
    alpha, scale = 1 / tail.xi, tail.beta / tail.xi
    shares = x / (x + scale)
    # The observed information per claim in ln alpha and ln scale is [[1, −mixed], [−mixed, in_scale]].
    mixed, in_scale = alpha * shares.mean(), (alpha + 1) * (shares @ (1 - shares)) / x.size
    return Estimate([alpha, scale], [alpha, scale] * np.sqrt(np.array([in_scale, 1]) / (in_scale - mixed**2) / x.size))


def _gev(x: Floats) -> Estimate | None:
    try:
        maxima = fit_maxima(x)
    except NoAnswerError:
        return None
    return _if_regular([maxima.xi, maxima.mu, maxima.sigma], lambda: maxima.se.tolist())


def _if_regular(parameters: list[float], se: Callable[[], list[float]], fixed: tuple[float, ...] = ()) -> Estimate:
    try:
        return Estimate(parameters, se(), fixed=fixed)
    except NoAnswerError:
        return Estimate(parameters, None, IRREGULAR, fixed)


IRREGULAR = "xi is −0.5 or less, where standard errors do not hold; use the estimates without them"
_FOR_ANY_DATA = {"exponential": _exponential, "pareto": _pareto}
_FOR_COMPLETE_DATA: dict[str, Callable[[Floats], Estimate | None]] = {
    "gamma": gamma,
    "weibull": _weibull,
    "lognormal": lambda x: _normal(np.log(x)),
    "normal": _normal,
    "lomax": _lomax,
    "invgauss": invgauss,
    "loggamma": lambda x: gamma(np.log(x)),
    "gev": _gev,
    "gumbel": lambda x: Estimate(*(part.tolist() for part in _gumbel(x))),
    "uniform": _uniform,
    "poisson": lambda x: fit_poisson(x, np.ones(x.size)),
    "negbinomial": lambda x: fit_negbinomial(x, np.ones(x.size)),
}
