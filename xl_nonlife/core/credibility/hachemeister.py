"""Hachemeister's regression credibility with a linear trend.

A line is a level and a slope. Arrays of lines have the shape (2, risks), and their covariances (2, 2, risks).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, Integers
from xl_nonlife.core.credibility.experience import Experience, as_experience, share
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.memo import remember

# Both are relative to the spread of the ratios.
_TOLERANCE = 1e-11
_LEAST_VARIANCE = 1e-24
# Rounds times risks, where a round's fixed cost counts as 1,000 risks.
_WORK = 2e8
# What has not converged after this much work leaps ahead every few rounds.
_PLAIN_WORK, _ROUNDS_PER_LEAP = 2e6, 6


@dataclass(frozen=True)
class Trend:
    """Each risk's premium for the next period, on its credibility line.

    Lines are rows of (intercept at time 0, slope); `own` is NaN for a risk with fewer than 2 `periods`.
    `between` is their covariance matrix, which is singular if `between_is_singular`.
    """

    premium: Floats
    coefficients: Floats
    own: Floats
    weight: Floats
    periods: Integers
    collective: float
    collective_coefficients: Floats
    within: float
    between: Floats
    between_is_singular: bool


def hachemeister(ratios: ArrayLike, weights: ArrayLike, times: ArrayLike | None = None) -> Trend:
    """Credibility lines Z·own + (1 − Z)·collective, with Z = between·(between + within·(XᵀWX)⁻¹)⁻¹.

    `between` is the iterative estimator. The columns' `times` are 1, 2, … unless given, and the premium is for
    the latest time + 1. Source: Hachemeister (1975).

    >>> hachemeister([[1, 2, 3], [2, 4, 6], [9, 8, 7]], [[1, 1, 1]] * 3).premium.round(6).tolist()
    [4.0, 8.0, 6.0]
    """
    experience = as_experience(ratios, weights)
    periods = experience.ratios.shape[1]
    moments = np.arange(1.0, periods + 1) if times is None else checks.finite(checks.amounts(times, "times"), "times")
    if moments.shape != (periods,) or len(np.unique(moments)) < periods:
        raise InputError(f"times must hold {periods} different numbers, one for each column of ratios")
    with np.errstate(all="ignore"):
        return _fit(experience, moments)


@remember
def _fit(experience: Experience, times: Floats) -> Trend:
    periods = np.count_nonzero(experience.weights, axis=1)
    has_line, has_point = periods > 1, periods == 1
    if np.count_nonzero(has_line) < 2 or periods.max() < 3:
        raise NoAnswerError(
            "a trend needs a risk with 3 periods of experience and another with 2; add periods, or use BUHLMANN_STRAUB"
        )
    # The model is the same on any time scale; this one keeps the matrices well conditioned.
    middle, span = times.mean(), times.std()
    mean, weight = experience.by_risk()
    own, centre, leverage, squares = _own_lines(experience, (times - middle) / span, mean, weight)
    within = float((squares[periods > 2] / (periods[periods > 2] - 2)).mean())

    at, slope_noise = centre[has_line], within / leverage[has_line]
    noise = np.array([[at * at, -at], [-at, np.ones_like(at)]]) * slope_noise
    noise[0, 0] += within / weight[has_line]
    between = _iterate(own[:, has_line], noise)

    # From here on lines are measured along the axes of `between`, which keeps a singular one accurate.
    variances, axes = _principal_axes(between)
    precision = np.zeros((2, 2, len(mean)))
    precision[..., has_line] = _precision(variances, axes, noise)
    point = axes.T @ np.array([np.ones_like(centre), centre])[:, has_point]
    precision[..., has_point] = point[:, None] * point / (variances @ point**2 + within / weight[has_point])
    collective, shifts = _shrink(axes.T @ own, precision, variances)

    vanishes = variances <= max(1e-6 * noise[0, 0].min(), _LEAST_VARIANCE)
    to_user = experience.unit * np.array([[1, -middle / span], [0, 1 / span]])
    base, following = np.array([experience.lowest, 0.0]), np.array([1, times.max() + 1])
    collective_line = base + to_user @ axes @ collective
    coefficients = collective_line + (to_user @ axes @ shifts).T
    return Trend(
        premium=coefficients @ following,
        coefficients=coefficients,
        own=np.where(has_line[:, None], base + (to_user @ own).T, np.nan),
        weight=weight * experience.weight_unit,
        periods=periods,
        collective=float(collective_line @ following),
        collective_coefficients=collective_line,
        within=within * experience.unit**2 * experience.weight_unit,
        between=to_user @ (axes * np.where(vanishes, 0, variances)) @ axes.T @ to_user.T,
        between_is_singular=bool(vanishes.any()),
    )


def _own_lines(experience: Experience, times: Floats, mean: Floats, weight: Floats) -> tuple[Floats, ...]:
    """Weighted least squares: the lines, each risk's mean time, its Σ w·(t − mean time)² and its Σ w·residual²."""
    weights, deviations = experience.weights, experience.ratios - mean[:, None]
    centre = share(weights @ times, weight)
    offsets = times - centre[:, None]
    leverage = (weights * offsets**2).sum(axis=1) * (np.count_nonzero(weights, axis=1) > 1)
    slope = share((weights * offsets * deviations).sum(axis=1), leverage)
    squares = (weights * (deviations - slope[:, None] * offsets) ** 2).sum(axis=1)
    return np.array([mean - slope * centre, slope]), centre, leverage, squares


def _iterate(own: Floats, noise: Floats) -> Floats:
    """The fixed point of between = Σ Z·(own − collective)·(own − collective)ᵀ/(risks − 1), made symmetric."""
    risks = own.shape[1]
    between, lines, path = np.cov(own), own, []
    for done in range(int(_WORK / (risks + 1000))):
        if not np.isfinite(between).all():
            break
        variances, axes = _principal_axes(between)
        collective, shifts = _shrink(axes.T @ own, _precision(variances, axes, noise), variances)
        collective, shifts = (axes @ collective)[:, None], axes @ shifts
        moment = shifts @ (own - collective).T / (risks - 1)
        between, before, lines = (moment + moment.T) / 2, lines, collective + shifts
        if np.abs(lines - before).max() < _TOLERANCE:
            return between
        if done > _PLAIN_WORK / (risks + 1000):
            path.append(between)
        if len(path) == _ROUNDS_PER_LEAP:
            between, path = _leap(*path[-3:]), []
    raise NoAnswerError(
        "the variance between the risks' trends did not converge; check for extreme weights, or use BUHLMANN_STRAUB"
    )


def _leap(first: Floats, second: Floats, last: Floats) -> Floats:
    """Where steps that shrink at a steady rate will end (Aitken). A variance near 0 takes thousands of them."""
    earlier, step = second - first, last - second
    rate = np.vdot(step, earlier) / np.vdot(earlier, earlier)
    if not rate > 0.5:
        return last
    variances, axes = _principal_axes(last)
    # A variance of 0 is a fixed point even where it is the wrong one, so a leap only goes part of the way there.
    falls = np.maximum(-np.diag(axes.T @ step @ axes), 0)
    steps = min(rate / (1 - rate) if rate < 1 else 0, *(0.9 * variances / falls))
    return last + steps * step


def _principal_axes(between: Floats) -> tuple[Floats, Floats]:
    variances, axes = np.linalg.eigh(between)
    return np.maximum(variances, _LEAST_VARIANCE), axes


def _precision(variances: Floats, axes: Floats, noise: Floats) -> Floats:
    """(between + noise)⁻¹ for each risk, along the axes."""
    first, cross, _, second = np.einsum("ac,bd->cdab", axes, axes).reshape(4, 4) @ noise.reshape(4, -1)
    first, second = first + variances[0], second + variances[1]
    return np.array([[second, -cross], [-cross, first]]) / (first * second - cross * cross)


def _shrink(own: Floats, precision: Floats, variances: Floats) -> tuple[Floats, Floats]:
    """The collective line, and Z·(own − collective) for each risk."""
    (first, cross), (_, second) = precision.sum(axis=2)
    pull = np.einsum("abi,bi->a", precision, own)
    collective = np.array([[second, -cross], [-cross, first]]) @ pull / (first * second - cross * cross)
    return collective, variances[:, None] * np.einsum("abi,bi->ai", precision, own - collective[:, None])
