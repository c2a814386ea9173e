"""Clark's method: a growth curve fitted to the increments by over-dispersed Poisson likelihood."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Booleans, Floats, Integers
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember
from xl_nonlife.core.reserving.methods.claim_ages import claim_ages
from xl_nonlife.core.reserving.methods.expected_loss import per_origin
from xl_nonlife.core.reserving.methods.growth import Growth, Likelihood
from xl_nonlife.core.reserving.triangles.amounts import as_triangle, divide, latest_age, value_at
from xl_nonlife.core.reserving.triangles.projection import Projection, follow_pattern


@dataclass(frozen=True)
class Clark(Projection):
    """`theta` is in development periods. `loss_ratio` is that of the curve's full length, and None without premium."""

    omega: float
    theta: float
    dispersion: float
    loss_ratio: float | None
    se: Floats
    total_se: float


def clark(
    triangle: ArrayLike,
    growth: Growth = "loglogistic",
    premium: ArrayLike | None = None,
    max_age: float | None = None,
    ages: ArrayLike | None = None,
    origin_length: float | None = None,
) -> Clark:
    """Fit G = 1/(1 + (theta/x)^omega) or 1 − exp(−(x/theta)^omega) at the claims' average ages x (Clark, 2003).

    An increment's mean is the origin's ultimate, or loss_ratio·premium, times the growth of G. Development
    stops at `max_age`. The standard errors add process variance to the delta method's parameter variance.

    `ages` gives each column's months since the start of the origin period, and may run on beyond the last column.
    Then x = max(age − origin_length/2, age/2), as in R's ClarkLDF; without them, column j has x = j − ½.
    `origin_length` is in months, and by default the usual spacing of the ages. `theta` is in that spacing, and
    `max_age` counts columns, which go on at that spacing.

    >>> fit = clark([[420, 756, 900], [420, 756, None], [420, None, None]])
    >>> round(fit.omega, 6), round(fit.theta, 6)
    (1.0, 1.0)
    """
    cumulative = as_triangle(triangle)
    volume = None if premium is None else per_origin(premium, "premium", cumulative)
    end, columns = np.inf if max_age is None else max_age, cumulative.shape[1]
    checks.require(end >= columns, end, "max_age", f"enter at least {columns}, the number of development periods")
    times = claim_ages(columns, float(end), ages, origin_length)
    return _clark(cumulative, checks.choice(growth, "growth", get_args(Growth)), volume, times)


@remember
def _clark(cumulative: Floats, growth: str, premium: Floats | None, times: Floats) -> Clark:
    age = latest_age(cumulative)
    latest = value_at(cumulative, age)
    # The origins of a group share one level: each has its own, or all share the loss ratio.
    weights = np.eye(len(age))[latest != 0] if premium is None else premium[None, :]
    members = weights > 0
    _refuse_unfit(latest, members, premium)
    totals = members @ latest
    origin, start, end, amounts = _increments(np.where(members.sum(axis=0)[:, None] > 0, cumulative, np.nan))
    freedom = len(amounts) - len(totals) - 2
    if freedom < 1 or len(np.unique(end)) < 3:
        raise NoAnswerError("a growth curve needs 3 development periods and more cells than parameters; add data")

    likelihood = Likelihood(growth, times, *_pool(start, end, amounts), age + 1, weights, totals)
    parameters, information = likelihood.maximise()
    curve = likelihood.curve(parameters)
    exposure = weights @ curve.share[age + 1]
    levels = totals / exposure
    size = levels @ weights
    fitted = size[origin] * curve.between(start, end)[0]
    dispersion = float(divide((amounts - fitted) ** 2, fitted).sum() / freedom)

    # A level is its group's total over its exposure, and that total is independent of the curve's parameters.
    to_come, gradient, _ = curve.between(age + 1, np.full_like(age, -1))
    reserve = size * to_come
    exposure_gradient = members.T @ (weights @ curve.gradient[age + 1] / exposure[:, None])
    gradient = size[:, None] * gradient - reserve[:, None] * exposure_gradient
    covariance = np.linalg.inv(information) / totals.sum()
    variance = reserve + reserve**2 * (1 / totals @ members) + (gradient @ covariance * gradient).sum(axis=1)
    whole = gradient.sum(axis=0)
    total_variance = reserve.sum() + (members @ reserve) ** 2 @ (1 / totals) + whole @ covariance @ whole
    return Clark(
        **vars(follow_pattern(cumulative, size, curve.share[1:-1], curve.share[-1])),
        omega=float(parameters[1]),
        theta=float(np.exp(-parameters[0] / parameters[1])),
        dispersion=dispersion,
        loss_ratio=None if premium is None else float(levels[0]),
        se=np.sqrt(dispersion * variance),
        total_se=float(np.sqrt(dispersion * total_variance)),
    )


def _refuse_unfit(latest: Floats, members: Booleans, premium: Floats | None) -> None:
    if premium is not None and latest[premium == 0].any():
        raise NoAnswerError("premium is 0 for an origin that has claims; enter its premium, or leave premium out")
    if not latest.any():
        raise NoAnswerError("the latest amounts of triangle are all 0, so no growth curve fits; check the range")
    if (members @ latest <= 0).any():
        raise NoAnswerError("triangle has a latest amount below 0, which no growth curve reaches; use CHAINLADDER")


def _increments(cumulative: Floats) -> tuple[Integers, Integers, Integers, Floats]:
    """Each known cell's origin, and the time span and amount since the known cell before it, which bridges holes."""
    origin, column = (~np.isnan(cumulative)).nonzero()
    values, follows = cumulative[origin, column], np.diff(origin, prepend=-1) == 0
    return origin, follows * np.roll(column + 1, 1), column + 1, values - follows * np.roll(values, 1)


def _pool(start: Integers, end: Integers, amounts: Floats) -> tuple[Integers, Integers, Floats]:
    """The time spans in which anything was paid, and their sums over the origins."""
    _, first, span = np.unique(start * (end.max() + 1) + end, return_index=True, return_inverse=True)
    sums = np.bincount(span, amounts)
    return start[first][sums != 0], end[first][sums != 0], sums[sums != 0]
