"""The over-dispersed Poisson model: increments vary in proportion to their chain-ladder means."""

from dataclasses import dataclass

import numpy as np

from xl_nonlife.core.checks import Booleans, Floats, Integers
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.reserving.methods.chain_ladder import ChainLadder, develop, project
from xl_nonlife.core.reserving.triangles.amounts import ROUNDING, divide, to_incremental
from xl_nonlife.core.reserving.triangles.factors import (
    Selection,
    average_links,
    factors_to_ultimate,
    links_behind_factors,
    name_step,
)
from xl_nonlife.core.reserving.uncertainty.sigmas import fill_sigmas

# A sum that lies fewer standard deviations from 0 is resampled to about 0 too often to divide by it.
_SAFE_DISTANCE = 3


@dataclass(frozen=True)
class OdpModel:
    """A past increment is `fitted` + `spread`·residual; both are 0 in the future.

    `dispersion` is None where each development period has its own; `step_dispersions` has that of each step and of a
    tail. `future_variance` is that of each origin's reserve. `shifts` lead from the fitted factors to the selected.
    """

    ladder: ChainLadder
    shifts: Floats
    step_dispersions: Floats
    used: Booleans
    fitted: Floats
    spread: Floats
    residuals: Floats
    dispersion: float | None
    future_variance: Floats


def fit_odp(cumulative: Floats, selection: Selection) -> OdpModel:
    """The past is fitted by the volume average of all link ratios that are not excluded, whatever is selected."""
    ladder, kept = (
        project(cumulative, selection),
        links_behind_factors(cumulative, Selection(exclude=selection.exclude)),
    )
    estimates = average_links(cumulative, kept, "volume")
    estimates = np.where(np.isfinite(estimates), estimates, ladder.factors)
    past = np.arange(cumulative.shape[1]) <= ladder.age[:, None]
    fitted, increments = past * _means(ladder, estimates), to_incremental(cumulative)
    increments[:, 1:][~kept] = np.nan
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
    used, dispersion = links_behind_factors(cumulative, selection), float((residuals**2).sum() / count)
    is_pooled = _can_pool(fitted, used, dispersion, residuals.min())
    sigma = np.full(len(per_column), np.sqrt(dispersion)) if is_pooled else _column_sigmas(residuals, per_column)
    pool = divide(residuals, sigma)[counted & (is_pooled | (per_column > 1) & (sigma > 0))]
    tail_dispersion = sigma[sigma.nonzero()[0].max(initial=0)] ** 2
    tail_variance = np.abs(ladder.ultimate - ladder.completed[:, -1]) * tail_dispersion
    return OdpModel(
        ladder=ladder,
        shifts=ladder.factors - estimates,
        step_dispersions=np.append(sigma[1:] ** 2, tail_dispersion),
        used=used,
        fitted=fitted,
        spread=root * sigma,
        residuals=pool if is_pooled else pool - pool.mean(),
        dispersion=dispersion if is_pooled else None,
        future_variance=np.abs(~past * _means(ladder, ladder.factors)) @ sigma**2 + tail_variance,
    )


def _means(ladder: ChainLadder, factors: Floats) -> Floats:
    """The mean increments, past and future, by which `factors` lead to each origin's latest amount."""
    if not factors.all():
        step = (factors == 0).argmax()
        raise NoAnswerError(
            f"the factor {name_step(step)} is 0, which leaves no pattern to resample; use BOOTSTRAP_MACK"
        )
    shares = to_incremental(1 / factors_to_ultimate(factors, np.array(1.0)))
    shares[1:][np.abs(factors - 1) <= ROUNDING] = 0.0
    return develop(ladder.completed, ladder.age, ladder.latest, factors)[:, -1:] * shares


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
