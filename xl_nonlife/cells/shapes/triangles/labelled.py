"""Triangles as results, with labels from which the reader learns their time again."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xl_nonlife.cells.results import blanks
from xl_nonlife.cells.shapes.triangles.triangle import Triangle
from xl_nonlife.cells.values.labels import Label
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError
from xl_nonlife.core.reserving.triangles.amounts import calendar_periods, latest_age
from xl_nonlife.core.reserving.triangles.payments import Calendar

# Spelt out, since the names that Python gives follow the computer's language.
_MONTH_NAMES = "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"


def on_calendar(periods: Calendar, values: Floats) -> list[list[Any]]:
    """The header is 1, 2, 3 if each column is a whole origin period, and otherwise has the ages in months."""
    ages = periods.ages[: values.shape[1]]
    starts = periods.start + periods.length * np.arange(len(values))
    labels = [_period_label(start, periods.length) for start in starts.tolist()]
    return _below_header(ages // periods.length if ages[0] == periods.length else ages, labels, values)


def like(triangle: Triangle, values: Floats) -> list[list[Any]]:
    """Other amounts under the origins and ages of a triangle that was read."""
    ages = triangle.timing.ages if triangle.timing else np.arange(1, values.shape[1] + 1)
    return _below_header(ages, triangle.labels, triangle.reorder(values))


def calendar_of(triangle: Triangle) -> Calendar:
    if triangle.starts is None or triangle.timing is None:
        raise InputError(
            f"the labels of {triangle.name} do not tell its periods; "
            "select it with origins such as 2024 Q1 on its left and its ages above"
        )
    ages, values = triangle.timing.ages.astype(int), triangle.values
    step, start = int(ages[1] - ages[0]), int(triangle.starts[0])
    if (np.diff(ages) != step).any():
        raise InputError(f"the ages of {triangle.name} are not evenly spaced; select columns of one length")
    length = int(triangle.timing.origin_length)
    valuation = (start + length * np.arange(len(values)) + ages[latest_age(values)]).max() - 1
    return Calendar(start, length, step, int(valuation))


def residual_table(triangle: Triangle, residuals: Floats) -> list[list[Any]]:
    """A row for each cell that is not NaN, and no notes, as it feeds charts. Ages and diagonals count from 1."""
    listed, diagonals = triangle.reorder(residuals), triangle.reorder(calendar_periods(triangle.values))
    cells = np.argwhere(~np.isnan(listed)).tolist()
    rows = ([triangle.labels[row], age + 1, diagonals[row, age] + 1, listed[row, age]] for row, age in cells)
    return [["origin", "age", "calendar", "residual"], *rows]


def _below_header(ages: np.ndarray, labels: Sequence[Label], values: Floats) -> list[list[Any]]:
    rows = zip(labels, blanks(values).tolist(), strict=True)
    return [["origin", *ages.tolist()], *([label, *cells] for label, cells in rows)]


def _period_label(start: int, length: int) -> Label:
    """A period that the calendar has no name for, such as a year from July, is named by its first month."""
    year, month = divmod(start, 12)
    if month % length:
        return f"{_MONTH_NAMES[month]} {year}"
    part = month // length + 1
    return year if length == 12 else {6: f"{year} H{part}", 3: f"{year} Q{part}", 1: f"{year}-{part:02}"}[length]
