"""The part of a premium that pays for cover after the valuation."""

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError, NoAnswerError

_THIRTY_YEARS = 10_958


def unearned_premium(start: ArrayLike, end: ArrayLike, premium: ArrayLike, valuation: ArrayLike) -> Floats:
    """Pro rata temporis: premium·(end − valuation)/(end − start), with the fraction kept within 0 and 1.

    The times are either all dates, or all numbers such as Excel's day counts.

    >>> float(unearned_premium("2025-07-01", "2026-07-01", 730, "2025-12-31"))
    364.0
    """
    times = {"start": np.asarray(start), "end": np.asarray(end), "valuation": np.asarray(valuation)}
    if len({values.dtype.kind in "iuf" for values in times.values()}) > 1:
        raise InputError("start, end and valuation mix dates and numbers; give all three the same way")
    days = [checks.finite(_days(values, name), name) for name, values in times.items()]
    amounts = checks.finite(premium, "premium")
    try:
        first, last, today, amounts = np.broadcast_arrays(*days, amounts)
    except ValueError:
        raise InputError("start, end and premium differ in length; give one of each per policy") from None
    if (empty := last <= first).any():
        which = f" for policy {empty.argmax() + 1:,} of {empty.size:,}" if empty.size > 1 else ""
        raise NoAnswerError(f"end is not after start{which}; enter the day on which the cover ends")
    if first.size and (first - today > np.maximum(_THIRTY_YEARS, 10 * (last - first))).all():
        raise NoAnswerError(
            "valuation is over 30 years before every start; give the premium third and the valuation date last"
        )
    return amounts * (np.clip(last - today, 0, last - first) / (last - first))


def _days(times: np.ndarray, name: str) -> np.ndarray:
    if times.dtype.kind in "iuf":
        return times
    try:
        return (times.astype("datetime64[s]") - np.datetime64(0, "s")) / np.timedelta64(1, "D")
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold dates, such as 2025-12-31") from None
