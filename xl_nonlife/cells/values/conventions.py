"""The decimal mark and the order of day and month, decided once for all the texts of a range."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from xl_nonlife.cells.values.dates import parse_date, to_serial
from xl_nonlife.cells.values.number_text import parse_number
from xl_nonlife.core.checks import quote
from xl_nonlife.core.errors import InputError

T = TypeVar("T")
# Where the n-th of the texts stands, for a reason.
Place = Callable[[int], str]


def settle_numbers(name: str, texts: list[str], place: Place) -> list[float]:
    parsed = {text: number for text in dict.fromkeys(texts) if (number := parse_number(text))}
    currencies = sorted({number.currency for number in parsed.values()} - {""})
    if len(currencies) > 1:
        raise InputError(f"{name} mixes {' and '.join(currencies)}; convert the amounts to one currency")
    readings = {text: number[:2] for text, number in parsed.items()}
    settled = _settle(texts, readings, place, "the decimal mark is a point or a comma", "numbers")
    return [settled[text] for text in texts]


def settle_dates(cells: list[Any], place: Place) -> list[float]:
    """Dates, and dates as text, as the workbook's serial numbers."""
    readings = {
        cell: parse_date(cell) or (None, None) if isinstance(cell, str) else (cell, cell)
        for cell in dict.fromkeys(cells)
    }
    settled = _settle(cells, readings, place, "the day or the month comes first", "dates")
    serials = {cell: to_serial(day) for cell, day in settled.items()}
    return [serials[cell] for cell in cells]


def _settle(
    texts: list[Any], readings: Mapping[Any, Sequence[T | None]], place: Place, question: str, things: str
) -> dict[Any, T]:
    """Choose one of two conventions, from the texts that allow only one."""

    def shown(text: str) -> str:
        return f"{place(texts.index(text))} holds {quote(text)}"

    against = [next((text for text, pair in readings.items() if pair[side] is None), None) for side in (0, 1)]
    cure = f"store the cells as {things}, not as text"
    if against[0] is not None and against[1] is not None:
        raise InputError(f"{shown(against[0])} but {shown(against[1])}, so it is unclear whether {question}; {cure}")
    if against[0] is None and against[1] is None:
        for text, pair in readings.items():
            if pair[0] != pair[1]:
                raise InputError(f"{shown(text)}, and nothing shows whether {question}; {cure}")
    side = int(against[0] is not None)
    return {text: reading for text, pair in readings.items() if (reading := pair[side]) is not None}
