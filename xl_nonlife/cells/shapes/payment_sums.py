"""Adding up a list into a cumulative triangle. `origin` is in months, and `days` has the date of each amount."""

import numpy as np

from xl_nonlife.core.checks import Floats, Integers
from xl_nonlife.core.errors import InputError
from xl_nonlife.core.memo import remember
from xl_nonlife.core.reserving.triangles.payments import Calendar, Days, months_of

# From the middle of February to its end.
_HALF_A_MONTH = np.timedelta64(13, "D")


@remember
def of_payments(origin: Integers, days: Days, amounts: Floats, periods: Calendar) -> Floats:
    """Periods without a payment add 0."""
    paid = months_of(days)
    made = paid <= periods.valuation
    net, gross = (sums.cumsum(axis=1) for sums in _by_cell(origin[made], paid[made], amounts[made], periods, 0.0))
    # A payment and its reversal must leave 0, since a link ratio from their rounding error would be huge.
    net[np.abs(net) < 1e-14 * gross] = 0.0
    net[np.arange(net.shape[1]) >= periods.lengths[:, None]] = np.nan
    return net


@remember
def of_snapshots(origin: Integers, days: Days, amounts: Floats, periods: Calendar) -> Floats:
    """Only the latest snapshots in the last month of a column count. A cell without one is NaN."""
    import pandas as pd

    taken = months_of(days)
    columns_ago, months_early = np.divmod(periods.valuation - taken, periods.step)
    closes = (columns_ago >= 0) & (months_early == 0)
    unclosed = np.setdiff1d(np.append(columns_ago[columns_ago >= 0], 0), columns_ago[closes])
    if unclosed.size:
        year, month = divmod(periods.valuation - int(unclosed[0]) * periods.step, 12)
        raise InputError(
            f"no snapshot is dated {year}-{month + 1:02}, where a development period ends; "
            "give a valuation in a month for which every period has one"
        )
    origin, taken, days, amounts = origin[closes], taken[closes], days[closes], amounts[closes]
    by_cell = pd.Series(days).groupby(list(periods.cells(origin, taken)))
    first, last = (by_cell.transform(end).to_numpy().astype("datetime64[D]") for end in ("min", "max"))
    _refuse_near_dates(first, last)
    latest = days == last
    net = _by_cell(origin[latest], taken[latest], amounts[latest], periods, np.nan)[0]
    rows, columns = (~np.isnan(net)).nonzero()
    return net[: rows.max() + 1, : columns.max() + 1]


def _refuse_near_dates(first: Days, last: Days) -> None:
    """Snapshots a few days apart, and none earlier in the month, are no series but parts of one closing."""
    if (near := (first < last) & (last - first < _HALF_A_MONTH)).any():
        raise InputError(
            f"an origin has snapshots of {first[near][0]} and of {last[near][0]}, and only the later would count; "
            "give them one date if they are to be added, or else leave out the earlier"
        )


def _by_cell(origin: Integers, months: Integers, amounts: Floats, periods: Calendar, empty: float) -> list[Floats]:
    """The sums of the amounts, and of their sizes. pandas adds without losing digits."""
    import pandas as pd

    (row, column), height, width = periods.cells(origin, months), len(periods.lengths), len(periods.ages)
    frame = pd.DataFrame({"net": amounts, "gross": np.abs(amounts)})
    sums = frame.groupby(row * width + column, sort=False).sum().reindex(range(height * width), fill_value=empty)
    return [sums[name].to_numpy().reshape(height, width) for name in frame]
