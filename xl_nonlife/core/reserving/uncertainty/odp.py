"""The over-dispersed Poisson model: increments vary in proportion to their chain-ladder means."""

from dataclasses import dataclass

import numpy as np

from xl_nonlife.core.checks import Booleans, Floats, Integers
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.reserving.methods.chain_ladder import ChainLadder
from xl_nonlife.core.reserving.triangles.amounts import ROUNDING, divide, to_incremental
from xl_nonlife.core.reserving.triangles.factors import Selection, links_in_use, name_step
from xl_nonlife.core.reserving.uncertainty.sigmas import fill_sigmas

# A sum that lies fewer standard deviations from 0 is resampled to about 0 too often to divide by it.
_SAFE_DISTANCE = 3


@dataclass(frozen=True)
class OdpModel:
    """A past increment is `fitted` + `spread`·residual; both are 0 in the future.

    `dispersion` is None where each development period has its own. `future_variance` is that of each origin's reserve.
    """

    age: Integers
    used: Booleans
    fitted: Floats
    spread: Floats
    residuals: Floats
    dispersion: float | None
    future_variance: Floats


def fit_odp(cumulative: Floats, ladder: ChainLadder) -> OdpModel:
    means, past = _means(ladder), np.arange(cumulative.shape[1]) <= ladder.age[:, None]
    fitted, increments = past * means, to_incremental(cumulative)
    # A cell whose mean is 0 has no variance either: it is no observation, and its row or column no parameter.
    counted = (fitted != 0) & ~np.isnan(increments)
    per_column = counted.sum(axis=0)
    count = per_column.sum()
    freedom = count - (np.count_nonzero(per_column) + np.count_nonzero(counted.any(axis=1)) - 1)
    if not count or freedom < 1:
        raise NoAnswerError(
            "triangle has no more developing cells than the model has parameters, which leaves no residuals "
            "to resample; include more origins"
        )
    root = np.sqrt(np.abs(fitted))
    residuals = divide(np.where(counted, increments - fitted, 0.0), root) * np.sqrt(count / freedom)
    used, dispersion = links_in_use(cumulative, Selection()), float((residuals**2).sum() / count)
    is_pooled = _can_pool(fitted, used, dispersion, residuals.min())
    sigma = np.full(len(per_column), np.sqrt(dispersion)) if is_pooled else _column_sigmas(residuals, per_column)
    pool = divide(residuals, sigma)[counted & (is_pooled | (per_column > 1) & (sigma > 0))]
    return OdpModel(
        age=ladder.age,
        used=used,
        fitted=fitted,
        spread=root * sigma,
        residuals=pool if is_pooled else pool - pool.mean(),
        dispersion=dispersion if is_pooled else None,
        future_variance=np.abs(means - fitted) @ sigma**2,
    )


def _means(ladder: ChainLadder) -> Floats:
    """The mean increments, past and future, that lead to each origin's latest amount."""
    if not ladder.factors.all():
        step = (ladder.factors == 0).argmax()
        raise NoAnswerError(f"the factor {name_step(step)} is 0, which leaves no pattern to resample; use MACK")
    shares = to_incremental(1 / ladder.cdf)
    shares[1:][np.abs(ladder.factors - 1) <= ROUNDING] = 0.0
    return ladder.ultimate[:, None] * shares


def _can_pool(fitted: Floats, used: Booleans, dispersion: float, lowest_residual: float) -> bool:
    """Whether the sums that the factors divide by stay clear of 0 when all cells share their residuals.

    Where rises and falls cancel in a column, its mean is tiny and its residuals are huge. Drawn for a large
    early cell, one of them can wipe out such a sum.
    """
    size = np.abs(fitted[:, :-1])
    starts = np.abs((used * np.cumsum(fitted[:, :-1], axis=1)).sum(axis=0))
    deviation = np.sqrt(dispersion * (used * np.cumsum(size, axis=1)).sum(axis=0))
    worst_draw = -lowest_residual * np.sqrt((used * np.maximum.accumulate(size, axis=1)).max(axis=0))
    return bool((starts >= np.maximum(_SAFE_DISTANCE * deviation, worst_draw)).all())


def _column_sigmas(residuals: Floats, per_column: Integers) -> Floats:
    """The root of each column's dispersion. A single cell fits exactly, so its column follows Mack's rule."""
    sigma = np.sqrt((residuals**2).sum(axis=0) / np.maximum(per_column, 1))
    from_first = np.logical_or.accumulate(per_column > 1) & (per_column > 0)
    sigma[from_first] = fill_sigmas(np.where(per_column > 1, sigma, np.nan)[from_first])
    return sigma
