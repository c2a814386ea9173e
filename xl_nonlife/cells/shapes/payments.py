"""A list of payments, and the labelled triangle that it adds up to."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from xl_nonlife.cells.layout.grid import Grid
from xl_nonlife.cells.layout.reading import Note, by_content
from xl_nonlife.cells.results import blanks
from xl_nonlife.cells.shapes.days import is_date, is_year, last_days, read_days
from xl_nonlife.cells.shapes.records import read_records
from xl_nonlife.cells.values.dates import from_serial
from xl_nonlife.cells.values.given import Given
from xl_nonlife.core import checks
from xl_nonlife.core.checks import Booleans, Floats, Integers
from xl_nonlife.core.errors import InputError
from xl_nonlife.core.memo import remember
from xl_nonlife.core.reserving.triangles.payments import MONTHS, Calendar, Days, Grain, calendar, months_of

_LABELS = {"quarter": "%Y Q%q", "month": "%Y-%m"}
_PERIODS = {1: "months", 3: "quarters", 6: "half-years", 12: "plain years"}


@dataclass(frozen=True)
class Payments:
    """`origin` is in months, as 12·year + month − 1, and `days` has the day of each payment.

    Either list may name periods, such as plain years, whose months are in `lengths`. Origins then stand at their
    start, and payments at their end.
    """

    origin: Integers
    days: Days
    amounts: Floats
    lengths: tuple[int, int]
    notes: tuple[Note, ...]


@by_content
def read_payments(origin_dates: Given, payment_dates: Given, amounts: Given) -> Payments:
    dates = [origin_dates.name, payment_dates.name]
    records = read_records(origin_dates, payment_dates, amounts, amounts=amounts.name, labels=dates)
    origins, payments, values = records.lists
    (origin, origin_length), (paid, paid_length) = read_days(origins), read_days(payments)
    # Origins that are all last days of months name their periods, as 2024-12-31 names the year 2024.
    if (months_of(origin + np.timedelta64(1, "D")) != months_of(origin)).all():
        _refuse_early(payments, months_of(paid) // 12 < months_of(origin) // 12)
    else:
        _refuse_early(payments, months_of(paid) + paid_length <= months_of(origin) if paid_length else paid < origin)
    return Payments(
        origin=months_of(origin),
        days=last_days(paid, paid_length) if paid_length else paid,
        amounts=checks.amounts(values.numbers().ravel(), values.name),
        lengths=(origin_length, paid_length),
        notes=records.notes,
    )


def _refuse_early(payments: Grid, early: Booleans) -> None:
    if early.any():
        place = payments.place(int(early.argmax()), 0)
        others = f", like {early.sum() - 1:,} more" if early.sum() > 1 else ""
        raise InputError(f"{place} is before its origin{others}; correct the dates, and give the origins first")


def valuation_month(serial: float) -> int:
    """The month at whose end a triangle is valued, from a date or a plain year."""
    if is_year(serial) and serial.is_integer():
        return 12 * int(serial) + 11
    if not is_date(serial):
        raise InputError(f"valuation is {checks.show(serial)}; enter a date, such as 2025-12-31, or a year")
    day = from_serial(serial)
    if (day + timedelta(1)).day != 1:
        raise InputError(
            f"valuation is {day}, which would leave the latest diagonal short; "
            f"enter the last day of a month, such as {day - timedelta(day.day)}"
        )
    return 12 * day.year + day.month - 1


def tabulate(payments: Payments, grain: Grain, valuation: int | None) -> list[list[Any]]:
    """The cumulative triangle below a header of ages, with its origins on the left."""
    for name, length in zip(("origin_dates", "payment_dates"), payments.lengths, strict=True):
        if length > MONTHS[grain]:
            raise InputError(f'{name} holds {_PERIODS[length]}; give dates, or set grain to "year"')
    length = payments.lengths[1]
    if length and valuation is not None and (valuation + 1) % length:
        raise InputError(f"payment_dates holds {_PERIODS[length]}; give dates, or a valuation at the end of one")
    periods = calendar(payments.origin, payments.days, grain, valuation)
    ages = periods.ages if periods.ages[0] < periods.length else periods.ages // periods.length
    origins, triangle = _add_up(payments, periods, grain)
    rows = zip(origins, blanks(triangle).tolist(), strict=True)
    return [["origin", *ages.tolist()], *([origin, *cells] for origin, cells in rows)]


@remember
def _add_up(payments: Payments, periods: Calendar, grain: Grain) -> tuple[list[Any], Floats]:
    import pandas as pd

    paid = months_of(payments.days)
    made, size = paid <= periods.valuation, periods.size
    row, column = periods.cells(payments.origin[made], paid[made])
    amounts = pd.DataFrame({"net": payments.amounts[made], "gross": np.abs(payments.amounts[made])})
    sums = amounts.groupby(row * size + column, sort=False).sum().reindex(range(size * size), fill_value=0.0)
    net, gross = (sums[name].to_numpy().reshape(size, size).cumsum(axis=1) for name in amounts)
    # A payment and its reversal must leave 0, since a link ratio from their rounding error would be huge.
    net[np.abs(net) < 1e-14 * gross] = 0.0
    net[np.add.outer(np.arange(size), np.arange(size)) >= size] = np.nan

    first = pd.Period(year=periods.start // 12, month=periods.start % 12 + 1, freq="M").asfreq(grain[0].upper())
    origins = pd.period_range(first, periods=size)
    return (origins.year if grain == "year" else origins.strftime(_LABELS[grain])).tolist(), net
