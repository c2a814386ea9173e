"""The total of claims that are whole numbers of steps, by the Fourier transform or by Panjer's recursion."""

import math
from typing import Literal, NamedTuple

import numpy as np

from xl_nonlife.core import limits
from xl_nonlife.core.aggregate.grids.panjer import panjer_survival
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.generating_functions import ClaimCount, PanjerCount
from xl_nonlife.core.errors import NoAnswerError

Algorithm = Literal["fft", "panjer"]
_EPSILON = 2.2e-16
# What wraps round the transform is damped by exp(−tilt), while rounding errors grow by up to exp(tilt/2).
_MOST_TILT, _LEAST_TILT = 24.0, 12.0


class Survival(NamedTuple):
    """P(S > k) at consecutive k, and a bound on its rounding error."""

    values: Floats
    noise: float


def total_survival(count: ClaimCount, claim_survival: Floats, first: int, method: Algorithm = "fft") -> Survival:
    """From P(X > k) at k = 0, 1, …, as many values of P(S > k) from k = `first`.

    S must be all but certain to reach `first`. One claim beyond the last k then takes it beyond the last result,
    so such claims are split off exactly, however heavy the tail.
    """
    beyond = min(float(claim_survival[-1]), 1.0)
    log_within = float(count.log_pgf(-beyond))
    within, certain = math.exp(log_within), -math.expm1(log_within)
    if beyond == 1 or within < 1e-18:
        return Survival(np.full(claim_survival.size, certain), _EPSILON)
    kernel = _by_recursion if method == "panjer" else _by_transform
    values, noise = kernel(count.given_none(beyond), (claim_survival - beyond) / (1 - beyond), first)
    return Survival(certain + within * values, within * noise + 8 * _EPSILON * certain)


def _by_transform(count: ClaimCount, claim_survival: Floats, first: int) -> Survival:
    survival = _tilted_transform(count, claim_survival, first, _MOST_TILT)
    # Where little lies beyond the grid, little can wrap round, and less tilt gives more digits in the tail.
    tilt = max(_MOST_TILT + math.log(abs(survival.values[-1]) + survival.noise + 1e-300), _LEAST_TILT)
    return _tilted_transform(count, claim_survival, first, tilt) if tilt < _MOST_TILT - 6 else survival


def _tilted_transform(count: ClaimCount, claim_survival: Floats, first: int, tilt: float) -> Survival:
    """With P the generating function of a distribution, that of its survival function is (P(z) − 1)/(z − 1).

    Working with survival functions throughout avoids every subtraction from 1.
    """
    size = claim_survival.size
    length = _quick_length(2 * size)
    damping = np.exp(np.arange(size) * (-tilt / length))
    turns = np.arange(length // 2 + 1, dtype=np.int64)
    z_less_one = special.expm1((-tilt - 2j * np.pi * turns) / length)
    exponent = count.log_pgf(z_less_one * np.fft.rfft(claim_survival * damping, length))
    if first:
        exponent += (tilt * first + 2j * np.pi * (turns * first % length)) / length
    # A generating function of 0 has a logarithm of −∞ and no phase.
    exponent[~(exponent.real > -700)] = -700
    damped = np.fft.irfft(special.expm1(exponent) / z_less_one, length)[:size]
    typical = float(np.abs(damped).mean() + np.abs(damped).max() / math.sqrt(size))
    return Survival(damped / damping, 30 * _EPSILON * typical * (1 + 10 * first / size) / damping[-1])


def _quick_length(least: int) -> int:
    """The next length with no prime factor above 5, among a few for each power of 2."""
    unit = 2 ** max(least.bit_length() - 5, 0)
    return unit * next(factor for factor in (16, 18, 20, 24, 30, 32) if unit * factor >= least)


def _by_recursion(count: ClaimCount, claim_survival: Floats, first: int) -> Survival:
    assert isinstance(count, PanjerCount)
    if first and first + claim_survival.size > limits.COMPOUND_POINTS // 2:
        raise NoAnswerError("the recursion would take too long to answer this to 0.1 %; use the method fft")
    paying = count.mean * claim_survival[0]
    # A binomial count that is certain has no g[0] to start from.
    if 1 + count.contagion * paying < 1e-9:
        return _by_transform(count, claim_survival, first)
    values = panjer_survival(count, np.pad(claim_survival, (0, first)))[first:]
    survival = Survival(values, 30 * _EPSILON * paying)
    if count.contagion >= 0:
        return survival
    # The binomial recursion has terms of both signs, and for a large p its rounding errors can grow without bound.
    check = _by_transform(count, claim_survival, first)
    return survival if np.abs(values - check.values).max() <= survival.noise + check.noise + 1e-10 * paying else check
