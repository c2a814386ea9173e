"""Two fits of one model: the increment of origin i in period j is alpha_i·theta_j, and Σ theta = 1."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember
from xl_nonlife.core.reserving.triangles.amounts import (
    ROUNDING,
    as_triangle,
    divide,
    latest_age,
    to_incremental,
    value_at,
)
from xl_nonlife.core.reserving.triangles.projection import Projection, follow_pattern

_ROUNDS = 5_000


@dataclass(frozen=True)
class Multiplicative(Projection):
    alpha: Floats
    theta: Floats


def de_vylder(triangle: ArrayLike) -> Multiplicative:
    """Minimise Σ (increment − alpha·theta)²; the reserve is the sum of the fitted future increments.

    >>> de_vylder([[60, 100], [90, None]]).alpha.round(6)
    array([100., 150.])
    """
    return _de_vylder(as_triangle(triangle))


@remember
def _de_vylder(cumulative: Floats) -> Multiplicative:
    increments = to_incremental(cumulative)
    known = (~np.isnan(increments)).astype(float)
    if not (known.any(axis=0).all() and known.any(axis=1).all()):
        raise NoAnswerError("empty cells leave a row or column of triangle without any increment; fill them in")
    unit = np.nanmax(np.abs(increments)) or 1.0
    paid = np.nan_to_num(increments / unit)
    theta = np.abs(paid).sum(axis=0) / known.sum(axis=0)
    for _ in range(_ROUNDS):
        alpha = divide(paid @ theta, known @ theta**2)
        previous, theta = theta, divide(alpha @ paid, alpha**2 @ known)
        if (np.abs(theta - previous) <= 1e-13 * np.abs(theta).max()).all():
            break
    else:
        raise NoAnswerError("the least squares do not settle, as the origins share no payment pattern; use CHAINLADDER")
    total = theta.sum()
    if abs(total) <= 1e-9 * np.abs(theta).sum():
        raise NoAnswerError("the fitted increments add up to 0, so triangle has no payment pattern; use CHAINLADDER")
    _refuse_unseen_start(known @ np.abs(theta) <= ROUNDING * np.abs(theta).sum())
    return _project(cumulative, alpha * total * unit, theta / total)


def marginal_sums(triangle: ArrayLike) -> Multiplicative:
    """Let alpha·theta reproduce the sum of every row and column of increments. This equals the chain ladder.

    >>> marginal_sums([[60, 100], [90, None]]).theta
    array([0.6, 0.4])
    """
    cumulative = as_triangle(triangle)
    age = latest_age(cumulative)
    if (np.count_nonzero(~np.isnan(cumulative), axis=1) <= age).any():
        raise NoAnswerError("an empty cell inside triangle leaves two column sums unknown; fill it, or use CHAINLADDER")
    row_sums, column_sums = value_at(cumulative, age), np.nansum(to_incremental(cumulative), axis=0)
    alpha, theta = np.zeros_like(row_sums), np.zeros_like(column_sums)
    # From the last column back: the rows that end in a column give their alpha, and then the column its theta.
    for column in reversed(range(len(theta))):
        ending, share_paid = age == column, 1 - theta.sum()
        _refuse_unseen_start(ending & (abs(share_paid) <= ROUNDING))
        if ending.any():
            alpha[ending] = row_sums[ending] / share_paid
        if alpha.sum() == 0 and (column_sums[column] != 0 or column == 0 or column > age.max()):
            raise NoAnswerError(
                f"the origins that reach development period {column + 1} end at a total of 0, so its share of the "
                "payments is unknown; use CHAINLADDER"
            )
        theta[column] = divide(column_sums[column], alpha.sum())
    return _project(cumulative, alpha, theta)


def _refuse_unseen_start(unseen: ArrayLike) -> None:
    if np.any(unseen):
        raise NoAnswerError(
            "the payment pattern is still at 0 at the age of a young origin, so its ultimate is unknown; "
            "leave that origin out, or use BORNHUETTER_FERGUSON with your own factors"
        )


def _project(cumulative: Floats, alpha: Floats, theta: Floats) -> Multiplicative:
    pattern = np.cumsum(theta)
    return Multiplicative(**vars(follow_pattern(cumulative, alpha, pattern, pattern[-1])), alpha=alpha, theta=theta)
