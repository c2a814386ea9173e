"""TRIANGLE from cell values, beside chainladder-python on a data frame that it already holds."""

from collections.abc import Iterator
from functools import partial

import chainladder
import numpy as np
import pandas as pd

from benchmarks.harness import Comparison, Timing, cells, timed
from xl_nonlife import udfs

_FIRST_DAY, _DAYS = 42_005, 3_653  # 2015 to 2024


def _payments(count: int) -> np.ndarray:
    rng = np.random.default_rng(1)
    origin, paid = np.sort(rng.integers(_FIRST_DAY, _FIRST_DAY + _DAYS, (2, count)), axis=0)
    return np.array([origin, paid, rng.lognormal(7, 1, count)])


def _ours(payments: np.ndarray) -> Timing:
    timing = timed(partial(udfs.TRIANGLE, *map(cells, payments)))
    return Timing(timing.seconds, [cell for line in timing.answer[1:] for cell in line[1:] if cell != ""])


def _peer(payments: np.ndarray) -> Timing:
    origin, paid = (pd.to_datetime(days, unit="D", origin="1899-12-30") for days in payments[:2])
    frame = pd.DataFrame({"origin": origin, "paid": paid, "amount": payments[2]})

    def job() -> np.ndarray:
        triangle = chainladder.Triangle(frame, origin="origin", development="paid", columns="amount", cumulative=False)
        values = triangle.grain("OYDY").incr_to_cum().values
        return values[~np.isnan(values)]

    return timed(job)


def comparisons() -> Iterator[Comparison]:
    small = _ours(payments := _payments(100_000))
    yield Comparison("TRIANGLE, 100,000 payments", "chainladder-python", small, _peer(payments))
    years = 1900 + (payments[:2] - 1) // 365.25
    lags = _ours(np.array([years[0], years[1] - years[0], payments[2]]))
    yield Comparison("TRIANGLE, 100,000 payments by lag", "its time by date", lags, small, tolerance=None)
    large, linear = _ours(_payments(1_000_000)), Timing(10 * small.seconds, None)
    yield Comparison("TRIANGLE, 1,000,000 payments", "10 × its time for 100,000", large, linear, 0.5, None)
