"""Bringing earned premiums to the latest rates."""

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.reserving.diagnostics.slips import refuse_rate_as_percentage
from xl_nonlife.core.reserving.triangles.payments import Days, months_of


def on_level(
    days: Days, changes: ArrayLike, years: ArrayLike, term: float = 12.0, year_end: int = 12, months: int = 12
) -> Floats:
    """The latest rate level over each period's average earned level, by the parallelogram method.

    A period is `months` long, and ends with the month `year_end` of its year.

    >>> on_level(np.array(["2020-01-01"], "datetime64[D]"), [0.5], [2019, 2020, 2021])
    array([1.5, 1.2, 1. ])
    """
    rates = checks.finite(changes, "changes")
    refuse_rate_as_percentage(rates, "changes", "or if it is meant, split it into several changes on one date")
    checks.require(0 < term <= 120, term, "term", "enter the months for which a policy runs, such as 12")
    checks.whole(year_end, "year_end", 1, 12, "which is a month")
    checks.whole(months, "months", 1, 12, "such as 3 for a quarter")
    ends = 12.0 * checks.whole(years, "years", 1900, 2200, "which is a calendar year") + year_end
    month = days.astype("datetime64[M]")
    first, following = (each.astype("datetime64[D]") for each in (month, month + np.timedelta64(1, "M")))
    times = months_of(days) + (days - first) / (following - first)
    order = np.argsort(times)
    levels = np.cumprod(1 + rates[order])

    def earned_since_change(elapsed: Floats) -> Floats:
        """The months of premium earned at a new rate: its share rises evenly over one term."""
        return np.clip(elapsed, 0, term) ** 2 / (2 * term) + np.maximum(elapsed - term, 0)

    at_end = ends[..., None] - times[order]
    shares = (earned_since_change(at_end) - earned_since_change(at_end - months)) / months
    return levels[-1] / (1 + shares @ np.diff(levels, prepend=1))
