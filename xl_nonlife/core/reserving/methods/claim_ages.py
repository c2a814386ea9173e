"""How old an origin's claims are on average at each column, which is the time of Clark's growth curves."""

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError


def claim_ages(columns: int, max_age: float, ages: ArrayLike | None, origin_length: float | None) -> Floats:
    """The average age at the origin's start, at each column and at `max_age`, in the usual spacing of the columns.

    Accidents are spread evenly over the origin period, so at the time t they are t − origin_length/2 old, and t/2
    while the period still runs (Clark, 2003, appendix B).

    >>> claim_ages(3, 5, [3, 15, 27], 12).tolist()
    [0.0, 0.125, 0.75, 1.75, 3.75]
    """
    length = None if origin_length is None else float(checks.positive(origin_length, "origin_length"))
    times, span = np.arange(1.0, columns + 1), 1.0
    if ages is not None:
        months = _rising(ages, columns)
        # The upper median is always a gap that occurs.
        spacing = np.sort(np.diff(months))[(len(months) - 1) // 2]
        times, span = months / spacing, (length or spacing) / spacing
    end = np.interp(max_age, np.arange(1, len(times) + 1), times) + max(max_age - len(times), 0)
    times = np.concatenate([[0.0], times[:columns], [end]])
    return np.maximum(times - span / 2, times / 2)


def _rising(ages: ArrayLike, columns: int) -> Floats:
    months = checks.positive(ages, "ages").ravel()
    if len(months) < columns:
        raise InputError(
            f"ages holds {checks.show_count(len(months))} but triangle has {columns} columns; give each column its age"
        )
    checks.require(np.diff(months) > 0, months[1:], "ages", "enter ages that rise from column to column")
    return months
