"""Bringing earned premiums to the latest rates."""

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.reserving.diagnostics.slips import refuse_rate_as_percentage
from xl_nonlife.core.reserving.triangles.payments import Days, months_of


def on_level(days: Days, changes: ArrayLike, years: ArrayLike, term: float = 12.0) -> Floats:
    """The latest rate level over each calendar year's average earned level, by the parallelogram method.

    >>> on_level(np.array(["2020-01-01"], "datetime64[D]"), [0.5], [2019, 2020, 2021])
    array([1.5, 1.2, 1. ])
    """
    rates = checks.finite(changes, "changes")
    refuse_rate_as_percentage(rates, "changes", "or if it is meant, split it into several changes on one date")
    checks.require(0 < term <= 120, term, "term", "enter the months for which a policy runs, such as 12")
    starts = 12.0 * checks.whole(years, "years", 1900, 2200, "which is a calendar year")
    month = days.astype("datetime64[M]")
    first, following = (each.astype("datetime64[D]") for each in (month, month + np.timedelta64(1, "M")))
    times = months_of(days) + (days - first) / (following - first)
    order = np.argsort(times)
    levels = np.cumprod(1 + rates[order])

    def earned_since_change(months: Floats) -> Floats:
        """The months of premium earned at a new rate: its share rises evenly over one term."""
        return np.clip(months, 0, term) ** 2 / (2 * term) + np.maximum(months - term, 0)

    elapsed = starts[..., None] - times[order]
    shares = (earned_since_change(elapsed + 12) - earned_since_change(elapsed)) / 12
    return levels[-1] / (1 + shares @ np.diff(levels, prepend=1))
