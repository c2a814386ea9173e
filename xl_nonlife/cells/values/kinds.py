"""What kind of thing a cell holds."""

import math
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any

from xl_nonlife.cells.values.dates import parse_date, to_serial
from xl_nonlife.cells.values.given import error_name, is_blank
from xl_nonlife.cells.values.number_text import parse_number

# PLACEHOLDER is a text that stands in for a value, so it is never a heading. OTHER is an error, TRUE or FALSE.
BLANK, NUMBER, NUMBER_TEXT, TEXT, DATE, PLACEHOLDER, OTHER = range(7)

_DASHES = frozenset({"-", "–", "—", "−", "--", "---"})
_NOT_APPLICABLE = frozenset({"n/a", "na", "n.a.", "n.a", "nan", "null", "xx", "xxx", "xxxx", "xxxxx", "."})
_PLACEHOLDERS = _DASHES | _NOT_APPLICABLE | {"tbc", "tbd", "tba", "none", "?", "??", "???", "unknown"}


def classify(cell: Any) -> tuple[int, float]:
    """A cell's kind and provisional value."""
    if is_blank(cell):
        return BLANK, math.nan
    if isinstance(cell, bool) or error_name(cell):
        return OTHER, math.nan
    if isinstance(cell, (Real, Decimal)):
        return (NUMBER, float(cell)) if abs(float(cell)) < math.inf else (OTHER, math.nan)
    if isinstance(cell, date):
        return (DATE, to_serial(cell)) if cell == cell else (BLANK, math.nan)
    if not isinstance(cell, str):
        return OTHER, math.nan
    if number := parse_number(cell):
        value = number.with_comma if number.with_point is None else number.with_point
        return (NUMBER_TEXT, value) if value is not None and math.isfinite(value) else (OTHER, math.nan)
    if (day := parse_date(cell)) and (first := day.day_first or day.month_first):
        return DATE, to_serial(first)
    # NA is also North America.
    return PLACEHOLDER if cell.strip().lower() in _PLACEHOLDERS and cell != "NA" else TEXT, math.nan


def is_dash(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip() in _DASHES


def is_filler(cell: Any) -> bool:
    """Whether a cell says that nothing belongs there: a dash, n/a, XXX or #N/A."""
    text = cell.strip().lower() if isinstance(cell, str) else ""
    return text in _DASHES or text in _NOT_APPLICABLE or text == "x" or error_name(cell) == "#N/A"
