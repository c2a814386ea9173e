"""Rectangles of cells, with rows and columns counted from 1."""

import functools
import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from openpyxl.utils.cell import column_index_from_string, get_column_letter

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
_CORNER = re.compile(r"(?:\$?([A-Za-z]{1,3}))?(?:\$?([0-9]{1,7}))?")


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @property
    def size(self) -> int:
        return self.height * self.width

    def cells(self) -> Iterator[tuple[int, int]]:
        return product(range(self.top, self.bottom + 1), range(self.left, self.right + 1))

    def overlaps(self, other: "Area") -> bool:
        rows_meet = self.top <= other.bottom and other.top <= self.bottom
        return rows_meet and self.left <= other.right and other.left <= self.right

    def __str__(self) -> str:
        first = cell_name(self.top, self.left)
        return first if self.size == 1 else f"{first}:{cell_name(self.bottom, self.right)}"


def cell_name(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"


def quote_sheet(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"


@functools.lru_cache(maxsize=1024)
def parse_area(text: str) -> Area | None:
    """A cell, a range, whole columns or whole rows; None for anything else, such as a name."""
    corners = [_CORNER.fullmatch(part) for part in text.split(":")]
    if len(corners) > 2 or not corners[0] or not corners[-1]:
        return None
    letters, digits = zip(corners[0].groups(), corners[-1].groups(), strict=True)
    is_whole_lines = len(corners) == 2 and (all(letters) != all(digits)) and (any(letters) != any(digits))
    if not is_whole_lines and not all(letters + digits):
        return None
    left, right = sorted(map(column_index_from_string, letters)) if all(letters) else (1, LAST_COLUMN)
    top, bottom = sorted(map(int, digits)) if all(digits) else (1, LAST_ROW)
    return Area(top, left, bottom, right) if top and bottom <= LAST_ROW and right <= LAST_COLUMN else None


def stated_area(text: str) -> Area:
    """An area that the file itself states, so that anything else is damage."""
    if area := parse_area(text):
        return area
    raise ValueError(text)
