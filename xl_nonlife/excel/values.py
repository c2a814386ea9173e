"""Cells as they cross between Excel and Python, in either direction."""

from dataclasses import dataclass
from itertools import chain
from typing import Any

from xl_nonlife.cells.results import Cell

# Excel answers #VALUE! when an array of Variant holds a longer text.
LONGEST_TEXT_IN_ARRAY = 255


@dataclass(frozen=True)
class FromCell:
    """An argument that came through xlwings' own wrappers, and not from a Python program."""

    value: Any


def from_excel(value: Any) -> Any:
    """Excel hands over a one-row array flat, which anywhere else would be a column."""
    return (value,) if isinstance(value, tuple) and value and not isinstance(value[0], tuple) else value


def has_long_text(rows: list[list[Cell]]) -> bool:
    return any(map(_is_long, chain.from_iterable(rows)))


def shortened(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Long texts end in an ellipsis, which no function reads as part of a distribution."""
    return [[_shorten(str(cell)) if _is_long(cell) else cell for cell in cells] for cells in rows]


def _is_long(cell: Cell) -> bool:
    return type(cell) is str and len(cell.encode("utf-16-le", "surrogatepass")) > 2 * LONGEST_TEXT_IN_ARRAY


def _shorten(text: str) -> str:
    start = text.encode("utf-16-le", "surrogatepass")[: 2 * (LONGEST_TEXT_IN_ARRAY - 1)]
    return start.decode("utf-16-le", "ignore") + "…"
