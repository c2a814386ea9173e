"""A gamma prior from an expert's interval."""

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.families.gamma import Gamma
from xl_nonlife.core.errors import NoAnswerError

_SHAPES = 1e-3, 1e12
_TINY = np.finfo(float).tiny


def gamma_prior(low: float, high: float, probability: float) -> Gamma:
    """The gamma with F(low) = (1 − probability)/2 = S(high).

    The ratio of two quantiles depends on the shape alone and falls as that grows, so there is one solution.

    >>> gamma_prior(60, 140, 0.8).cdf([60, 140]).round(9).tolist()
    [0.1, 0.9]
    """
    from scipy.optimize import brentq

    low, high = float(checks.positive(low, "low")), float(checks.finite(high, "high"))
    checks.require(high > low, high, "high", "enter a number above low")
    tail = (1 - float(checks.probability(probability, "probability"))) / 2

    def excess(log_shape: float) -> float:
        shape = np.exp(log_shape)
        lower, upper = np.maximum([special.gammaincinv(shape, tail), special.gammainccinv(shape, tail)], _TINY)
        return float(np.log(upper) - np.log(lower) - (np.log(high) - np.log(low))) if lower > _TINY else 1e3

    ends = np.log(_SHAPES)
    if excess(ends[1]) >= 0:
        raise NoAnswerError("low and high are too close together for a gamma with that probability; widen the interval")
    if excess(ends[0]) > 0 and abs(excess(root := brentq(excess, *ends, xtol=1e-14))) < 1e-6:
        shape = float(np.exp(root))
        if _TINY < (rate := float(special.gammainccinv(shape, tail)) / high) < np.inf:
            # Further digits would be the root finder's noise, and differ between computers.
            return Gamma(float(f"{shape:.12g}"), float(f"{rate:.12g}"))
    raise NoAnswerError("no gamma that Excel can hold has that probability between low and high; check all three")
