"""For each family that takes a search: where to start, and the coordinates to search in.

The coordinates a, b and c are free of the currency unit and have no bounds. They are chosen so that the ridge
along which a family turns into another one is nearly straight, and Newton's method follows it in a few steps.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.fitting import direct
from xl_nonlife.core.fitting.estimate import mean_and_sd
from xl_nonlife.core.fitting.observations import Observations


@dataclass(frozen=True)
class Search:
    """`parameters` turns coordinates into the family's parameters; `tends_to` names families at its boundary."""

    parameters: Callable[..., Sequence[float]]
    starts: Sequence[Sequence[float]]
    tends_to: tuple[str, ...] = ()
    fixed: tuple[float, ...] = ()


def _gamma(x: Floats) -> Search:
    shape, mean = direct.gamma(x).parameters[0], x.mean()
    width = min(shape**-0.5, 1)

    def parameters(a: float, b: float) -> tuple[float, float]:
        return shape * np.exp(a), (shape * np.exp(a) + 1) / (mean * np.exp(b * width))

    return Search(parameters, [(0, np.log1p(1 / shape) / width)])


def _normal(x: Floats) -> Search:
    mean, sd = mean_and_sd(x)
    return Search(lambda a, b: (mean + b * sd * np.exp(2 * a), sd * np.exp(a)), [(0, 0)])


def _weibull(x: Floats) -> Search:
    mean, sd = mean_and_sd(np.log(x))
    return Search(lambda a, b: (np.exp(a) / sd, np.exp(mean + (a - b) * sd * np.exp(-a))), [(0, -0.5)])


def _loglogistic(x: Floats) -> Search:
    mean, sd = mean_and_sd(np.log(x))
    return Search(lambda a, b: (np.exp(a) / sd, np.exp(mean + b * sd * np.exp(-a))), [(0.6, 0)])


def _burr(x: Floats) -> Search:
    mean, sd = mean_and_sd(np.log(x))

    def parameters(a: float, b: float, c: float) -> tuple[float, float, float]:
        alpha, gamma = np.exp(a), np.exp(b) / sd
        return alpha, gamma, np.exp(mean + c * (sd + 1 / gamma) / 2 + np.log1p(alpha) / gamma)

    return Search(parameters, [(0, 0.6, -0.5), (2, 0.3, 0.2), (-1.5, 1.6, -1.5)], ("pareto", "weibull"))


def _lomax(data: Observations) -> Search:
    mean, sd = mean_and_sd(np.log(data.exact[0]))
    width = max(sd, 1)

    def start(log_scale: float) -> tuple[float, float]:
        scale, lower = np.exp(log_scale), np.maximum(data.deductibles, 0)
        alpha = data.exact[0].size / np.log1p((data.amounts - lower) / (scale + lower)).sum()
        return np.log(alpha), (log_scale - mean) / width

    starts = [start(mean + 2 * width), start(mean - width)]
    return Search(lambda a, b: (np.exp(a), np.exp(mean + b * width)), starts, ("exponential",))


def _exponential(data: Observations) -> Search:
    mean_excess = data.amounts.mean() - data.lowest_deductible
    return Search(lambda a: (np.exp(a) / mean_excess,), [(0,)])


def _pareto(data: Observations) -> Search:
    if not (threshold := data.lowest_deductible):
        raise NoAnswerError("a pareto starts at the lowest lower, which is 0; leave out the first band, or fit lomax")
    alpha = 1 / np.log(data.amounts / threshold).mean()
    return Search(lambda a: (alpha * np.exp(a),), [(0,)], fixed=(threshold,))


def _invgauss(x: Floats) -> Search:
    mean, shape = direct.invgauss(x).parameters
    width = min(np.sqrt(mean / shape), 1)
    return Search(lambda a, b: (mean * np.exp(a * width), shape * np.exp(b)), [(0, 0)])


def _gpd(data: Observations) -> Search:
    location = data.lowest_deductible
    excesses = data.exact[0] - location
    unit = np.median(excesses) or excesses.mean()
    # Below xi = −1 the likelihood has no bound.
    return Search(lambda a, b: (np.expm1(a), unit * np.exp(b)), [(0.3, 0)], fixed=(location,))


def _gev(x: Floats) -> Search:
    median, width = _median_and_width(x)
    starts = [(0, 0, np.log(mean_and_sd(x)[1] / width)), (0.3, 0, max(np.log((median - x[0]) / width), 0))]
    return Search(lambda a, b, c: (np.expm1(a), median + b * width, width * np.exp(c)), starts)


def _gumbel(x: Floats) -> Search:
    mean, sd = mean_and_sd(x)
    return Search(lambda a, b: (mean + b * sd * np.exp(a), sd * np.exp(a)), [(0, -0.5)])


def _cauchy(x: Floats) -> Search:
    location, scale = _median_and_width(x)
    # Fisher's scoring comes close for a fraction of the cost of the search.
    for _ in range(6):
        z = (x - location) / scale
        weights = 1 / (1 + z * z)
        location += 3 * scale * float(z @ weights) / x.size
        scale *= np.exp(2 - 4 * weights.mean())
    return Search(lambda a, b: (location + a * scale, scale * np.exp(b)), [(0, 0)])


def _standard_maximum(x: Floats) -> Search:
    spread = np.abs(np.log(np.abs(x))).max()
    return Search(lambda a: (np.exp(a) / spread,), [(1,)])


def _beta(x: Floats) -> Search:
    mean, sd = mean_and_sd(x)
    size = max(mean / sd * (1 - mean) / sd - 1, 0.1)
    return Search(lambda a, b: (mean * size * np.exp(a), (1 - mean) * size * np.exp(b)), [(0, 0)])


def _benktander(x: Floats, highest_beta: Callable[[float], float]) -> Search:
    alpha = 1 / np.mean(x - 1)
    return Search(lambda a, b: (alpha * np.exp(a), special.expit(b) * highest_beta(alpha * np.exp(a))), [(0, 0)])


def _median_and_width(x: Floats) -> tuple[float, float]:
    median = x[x.size // 2]
    return median, (x[3 * x.size // 4] - x[x.size // 4]) / 2 or np.abs(x - median).mean()


def plan(family: str, data: Observations) -> Search:
    return _FROM_DATA[family](data) if family in _FROM_DATA else _FROM_EXACT_CLAIMS[family](data.exact[0])


# The exponential and the pareto take a search only for claims in bands.
_FROM_DATA = {"lomax": _lomax, "gpd": _gpd, "exponential": _exponential, "pareto": _pareto}
_FROM_EXACT_CLAIMS: dict[str, Callable[[Floats], Search]] = {
    "gamma": _gamma,
    "weibull": _weibull,
    "lognormal": lambda x: _normal(np.log(x)),
    "normal": _normal,
    "burr": _burr,
    "loglogistic": _loglogistic,
    "invgauss": _invgauss,
    "loggamma": lambda x: _gamma(np.log(x)),
    "gev": _gev,
    "frechet": _standard_maximum,
    "gumbel": _gumbel,
    "reversed_weibull": _standard_maximum,
    "benktander1": lambda x: _benktander(x, lambda alpha: alpha * (alpha + 1) / 2),
    "benktander2": lambda x: _benktander(x, lambda alpha: 1),
    "beta": _beta,
    "cauchy": _cauchy,
}
