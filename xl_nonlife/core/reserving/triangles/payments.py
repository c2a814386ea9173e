"""The cell of a triangle in which a payment falls. Time is counted in months: 12·year + month − 1."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from xl_nonlife.core import limits
from xl_nonlife.core.checks import Integers
from xl_nonlife.core.errors import InputError, NoAnswerError

Grain = Literal["year", "quarter", "month"]
MONTHS: dict[Grain, int] = {"year": 12, "quarter": 3, "month": 1}
Days = NDArray[np.datetime64]
# Where this many payments were to be expected, none at all is a chance of under 1 %.
_MISSING_PAYMENTS = 5


@dataclass(frozen=True)
class Calendar:
    """`size` origin periods of `length` months from the month `start` on, valued at the end of month `valuation`.

    Development periods end at the valuation and at whole periods before it. So after a valuation in mid-period
    the first is short for every origin alike, and each column still holds a single age.
    """

    start: int
    length: int
    size: int
    valuation: int

    @property
    def ages(self) -> Integers:
        """The months from the start of an origin to the end of each development period."""
        return self.valuation % self.length + 1 + self.length * np.arange(self.size)

    def cells(self, origin: Integers, paid: Integers) -> tuple[Integers, Integers]:
        """The row and the column of payments made up to the valuation."""
        row = (origin - self.start) // self.length
        return row, self.size - 1 - row - (self.valuation - paid) // self.length


def months_of(days: Days) -> Integers:
    return days.astype("datetime64[M]").astype(np.intp) + 12 * 1970


def calendar(origin: Integers, days: Days, grain: Grain, valuation: int | None) -> Calendar:
    """From the oldest origin to the valuation, which by default ends the period of the latest payment."""
    length, paid = MONTHS[grain], months_of(days)
    if (early := paid // length < origin // length).any():
        raise InputError(
            f"payment {early.argmax() + 1:,} falls in a {grain} before that of its origin; "
            "correct the dates, or use a longer grain"
        )
    if valuation is None:
        valuation = int(paid.max()) // length * length + length - 1
        _refuse_early_end(days, paid, valuation, grain)
    start = int(origin.min()) // length * length
    if valuation < min(origin.min(), paid.min()):
        raise NoAnswerError("valuation is before every origin and payment; enter a later date")
    size = (valuation - start) // length + 1
    what = f"{grain}s from the oldest origin, in {start // 12}, to the valuation, in {valuation // 12},"
    limits.refuse_above(limits.TRIANGLE_SIDE, size, what, "check those dates, or use a longer grain")
    return Calendar(start, length, size, valuation)


def _refuse_early_end(days: Days, paid: Integers, period_end: int, grain: Grain) -> None:
    """A list drawn in mid-period would leave the latest diagonal short, and every reserve with it.

    The days after the last payment are compared with the same days a period earlier, so that payments which are
    booked once a year, or which fade out, raise no alarm.
    """
    end, earlier_end = (np.datetime64(month + 1 - 12 * 1970, "M") for month in (period_end, period_end - MONTHS[grain]))
    before_end = (end.astype("datetime64[D]") - days).astype(int)
    period = int((end.astype("datetime64[D]") - earlier_end.astype("datetime64[D]")).astype(int))
    idle = int(before_end.min()) - 1
    # Offices close for the last days of a year.
    if idle <= min(14, period // 6):
        return

    def count(start: int, length: int) -> int:
        return int(np.count_nonzero((before_end > start) & (before_end <= start + length)))

    window = max(idle, period // 2)
    trend = count(idle, window) / max(count(period + idle, window), 1)
    last = int(paid.max())
    is_steady = period_end - last > 1 and bool(np.isin(last - np.arange(12), paid).all())
    if count(period, idle) * min(trend, 1) >= _MISSING_PAYMENTS or (is_steady and trend > 0.6):
        raise InputError(
            f"the payments stop abruptly in {last // 12}-{last % 12 + 1:02}, before the {grain} is over; "
            "enter the last day of the last complete month as valuation, even if that ends the period"
        )
