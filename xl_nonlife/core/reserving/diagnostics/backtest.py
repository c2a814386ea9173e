"""Back-testing: how well a method would have foreseen the latest diagonals."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.reserving.methods.chain_ladder import chain_ladder
from xl_nonlife.core.reserving.triangles.amounts import as_triangle, calendar_periods
from xl_nonlife.core.reserving.triangles.projection import Projection

Method = Callable[[Floats], Projection]


@dataclass(frozen=True)
class Backtest:
    """`actual` and `predicted` are cumulative and shaped like the triangle, with NaN where nothing was compared."""

    actual: Floats
    predicted: Floats

    @property
    def total_error(self) -> float:
        return float(np.nansum(self.predicted - self.actual))

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.nanmean((self.predicted - self.actual) ** 2)))


def backtest(triangle: ArrayLike, method: Method = chain_ladder, diagonals: int = 1) -> Backtest:
    """Remove the latest diagonals, refit, and compare the cells whose row and column the rest still has.

    >>> backtest([[100, 150, 160], [200, 290, None], [120, None, None]]).total_error
    10.0
    """
    cumulative = as_triangle(triangle)
    earlier, compared = hold_out(cumulative, diagonals)
    known = ~np.isnan(earlier)
    rows, width = known.any(axis=1), known.nonzero()[1].max() + 1
    predicted = np.full_like(cumulative, np.nan)
    try:
        predicted[rows, :width] = method(earlier[rows, :width]).completed
    except NoAnswerError as error:
        raise NoAnswerError(f"without the latest diagonals, {error}") from None
    return Backtest(np.where(compared, cumulative, np.nan), np.where(compared, predicted, np.nan))


def hold_out(cumulative: Floats, diagonals: int) -> tuple[Floats, Booleans]:
    """The triangle as it stood some diagonals ago, and the cells since then that can be predicted from it."""
    known, calendar = ~np.isnan(cumulative), calendar_periods(cumulative)
    kept = known & (calendar <= calendar[known].max() - checks.whole(diagonals, "diagonals", 1))
    within_reach = np.logical_or.accumulate(kept.any(axis=0)[::-1])[::-1]
    compared = known & ~kept & kept.any(axis=1)[:, None] & within_reach
    if not compared.any():
        raise NoAnswerError(
            f"diagonals is {checks.show(diagonals)}, which leaves too little of triangle to predict any cell; "
            "lower it, or select a larger triangle"
        )
    return np.where(kept, cumulative, np.nan), compared
