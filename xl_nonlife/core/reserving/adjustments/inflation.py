"""Restating a triangle in the money of its latest calendar period."""

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.reserving.diagnostics.slips import refuse_changes_as_index, refuse_rate_as_percentage
from xl_nonlife.core.reserving.triangles.amounts import as_triangle, calendar_periods, latest_age, to_incremental


def in_latest_money(triangle: ArrayLike, index: ArrayLike, months: float = 12.0) -> Floats:
    """`index` is a yearly rate, or a value for each diagonal, oldest first. A column is `months` long.

    >>> in_latest_money([[100, 150], [120, None]], 0.1)[0].round(6)
    array([110., 160.])
    """
    cumulative, values = as_triangle(triangle), checks.finite(index, "index").ravel()
    known, calendar = ~np.isnan(cumulative), calendar_periods(cumulative)
    if (holes := ~known & (np.arange(known.shape[1]) < latest_age(cumulative)[:, None])).any():
        origin, age = np.argwhere(holes)[0] + 1
        raise NoAnswerError(
            f"origin {origin} has a hole in development period {age}, so it is not known when its amounts were paid; "
            "enter an estimate there, or leave that origin out"
        )
    diagonals = int(calendar[known].max()) + 1
    if values.size == 1:
        refuse_rate_as_percentage(values, "index", "or if it is meant, give an index value for each diagonal")
        values = (1 + values) ** (np.arange(1 - diagonals, 1) * months / 12)
    elif values.size != diagonals:
        raise InputError(
            f"index holds {checks.show_count(values.size)} but triangle has {diagonals} diagonals; "
            "give one index value for each, oldest first, or a single yearly rate"
        )
    else:
        refuse_changes_as_index(values)
    return np.cumsum(to_incremental(cumulative) * values[-1] / values[np.minimum(calendar, diagonals - 1)], axis=1)
