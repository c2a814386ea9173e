"""Dates as Excel counts them and as people write them."""

import re
from contextvars import ContextVar
from datetime import date, datetime, timedelta
from typing import NamedTuple

# Whether the calling workbook counts its days from 1904.
USES_1904: ContextVar[bool] = ContextVar("uses_1904", default=False)
YEARS = range(1900, 2201)
LAST_SERIAL = 2_957_003  # the end of the year 9999 in the 1904 system
DATE_CURE = "enter a date, such as 2025-12-31"

_MONTH_NAMES = (
    "january januar janvier jänner enero gennaio",
    "february februar février fevereiro",
    "march märz mars mrz mrt",
    "april avril abril",
    "may mai maggio mei",
    "june juni juin giugno",
    "july juli juillet luglio",
    "august août agosto",
    "september septembre settembre",
    "october oktober octobre ottobre outubro",
    "november novembre",
    "december dezember décembre diciembre",
)
_CLOCK = re.compile(r"[ T]+\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z)?$", re.IGNORECASE)
_PARTS = re.compile(r"(\d{1,4}|[^\W\d_]+)[-/., ]+(\d{1,2}|[^\W\d_]+)[-/., ]+(\d{1,4})")


class DateText(NamedTuple):
    """The date that a text stands for under each order of day and month; None where it is no date."""

    day_first: date | None
    month_first: date | None


def epoch() -> date:
    """Day 0 of the calling workbook. Excel's 29 February 1900 puts the two months before it a day out."""
    return date(1904, 1, 1) if USES_1904.get() else date(1899, 12, 30)


def from_serial(serial: float) -> date:
    return epoch() + timedelta(days=int(serial))


def to_serial(day: date) -> float:
    return float(((day.date() if isinstance(day, datetime) else day) - epoch()).days)


def parse_date(text: str) -> DateText | None:
    match = _PARTS.fullmatch(_CLOCK.sub("", text.strip())) if len(text) < 48 else None
    if not match:
        return None
    first, second, third = match.groups()
    if len(first) == 4 and first.isdigit():
        day_first = month_first = _date(first, second, third)
    elif not (first.isdigit() and second.isdigit()):
        day_first = month_first = _date(third, second, first) or _date(third, first, second)
    else:
        day_first, month_first = _date(third, second, first), _date(third, first, second)
        # Dates with points are written day first wherever they are in use.
        if day_first and "." in match[0]:
            month_first = day_first
    return DateText(day_first, month_first) if day_first or month_first else None


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4):
        return None
    try:
        found = date(full_year(year), int(month) if month.isdigit() else month_named(month), int(day))
    except ValueError:
        return None
    return found if found.year in YEARS else None


def full_year(digits: str) -> int:
    """Two-digit years turn at 1930, as in Excel."""
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 30 else 1900)


def month_named(name: str) -> int:
    """From 1 to 12, or 0 if this is no month."""
    start = name.lower()
    months = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(m.startswith(start) for m in names.split())]
    return months[0] if len(months) == 1 and len(start) >= 3 else 0
