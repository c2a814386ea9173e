"""A triangle at a coarser grain."""

import numpy as np

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError
from xl_nonlife.core.reserving.triangles.amounts import latest_age
from xl_nonlife.core.reserving.triangles.payments import Calendar, refuse_longer_columns


def coarsen(cumulative: Floats, fine: Calendar, length: int, step: int) -> tuple[Calendar, Floats]:
    """Add up origins to `length` months, and keep the diagonals that lie whole `step`s before the latest.

    >>> halves = np.array([[1, 3], [2, np.nan]])
    >>> coarsen(halves, Calendar(start=0, length=6, step=6, valuation=11), 12, 6)[1]
    array([[1., 5.]])
    """
    for name, wanted, given in (("grain", length, fine.length), ("development", step, fine.step)):
        if wanted % given:
            raise InputError(
                f"{name} is finer than the {given} months that triangle has, or no multiple of them; "
                "choose a coarser one, or build the triangle from the payments with TRIANGLE"
            )
    refuse_longer_columns(length, step)
    # Origins that do not start with the calendar's periods, such as years from July, keep their own start.
    start = fine.start if fine.start % fine.length else fine.start - fine.start % length
    coarse = Calendar(start, length, step, fine.valuation)
    starts = fine.start + fine.length * np.arange(len(cumulative))
    rows = (starts - coarse.start) // length
    ages = coarse.ages - (starts - coarse.start - rows * length)[:, None]
    columns = (ages - fine.ages[0]) // fine.step
    # As in the projections, an origin that has reached the last column stays there.
    last = cumulative.shape[1] - 1
    amounts = np.take_along_axis(cumulative, np.clip(columns, 0, last), axis=1)
    amounts[columns < 0] = 0.0
    merged = np.add.reduceat(amounts, np.flatnonzero(np.diff(rows, prepend=-1)))
    merged[np.arange(merged.shape[1]) >= coarse.lengths[: len(merged), None]] = np.nan
    needed = (columns < latest_age(cumulative)[:, None]).sum(axis=1).max() + 1
    return coarse, merged[:, :needed]
