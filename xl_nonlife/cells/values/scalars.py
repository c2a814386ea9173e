"""Arguments that take a single value."""

import math
from collections.abc import Collection

from xl_nonlife.cells.values.conventions import settle_dates, settle_numbers
from xl_nonlife.cells.values.dates import DATE_CURE, LAST_SERIAL
from xl_nonlife.cells.values.given import Given, error_name, unreadable
from xl_nonlife.cells.values.kinds import DATE, NUMBER, NUMBER_TEXT, classify
from xl_nonlife.core import checks

_FLAGS = {"true": True, "yes": True, "false": False, "no": False, 1: True, 0: False}


def read_number(given: Given) -> float:
    cell = given.cell()
    if type(cell) is float and math.isfinite(cell):
        return cell
    kind, value = classify(cell)
    if kind not in (NUMBER, NUMBER_TEXT):
        raise unreadable(given.name, cell, "enter a number")
    return value if kind == NUMBER else settle_numbers(given.name, [cell], lambda _: given.name)[0]


def read_whole(given: Given) -> int:
    """Any whole number; its range is for the core to check."""
    number = read_number(given)
    checks.require(abs(number - round(number)) <= 1e-9, number, given.name, "enter a whole number")
    return round(number)


def read_flag(given: Given) -> bool:
    cell = given.cell()
    key = cell.strip().lower() if isinstance(cell, str) else cell
    if not isinstance(key, (str, int, float)) or key not in _FLAGS:
        raise unreadable(given.name, cell, "enter TRUE or FALSE")
    return _FLAGS[key]


def read_text(given: Given, cure: str = "enter a text in quotes") -> str:
    cell = given.cell()
    if not isinstance(cell, str) or error_name(cell):
        raise unreadable(given.name, cell, cure)
    return cell.strip()


def read_choice(given: Given, choices: Collection[str]) -> str:
    return checks.choice(read_text(given, f"use one of {', '.join(choices)}"), given.name, choices)


def read_number_or_choice(given: Given, choices: Collection[str]) -> float | str:
    cell = given.cell()
    if isinstance(cell, str) and classify(cell)[0] != NUMBER_TEXT:
        return read_choice(given, choices)
    return read_number(given)


def read_date(given: Given) -> float:
    """A date as the workbook's serial number."""
    cell = given.cell()
    kind, value = classify(cell)
    if kind == DATE:
        return settle_dates([cell], lambda _: given.name)[0]
    if not 0 <= value <= LAST_SERIAL:
        raise unreadable(given.name, cell, DATE_CURE)
    return read_number(given)
