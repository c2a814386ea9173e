"""Whole columns and rows, which all end at one `Extent`, just beyond the last cell in use.

The engine would end each at a last cell of its own, and remember that from before a spill. The extent is known only
once the spills are, so a rewritten formula has placeholders for it. Where the empty cells beyond could count, as in
`SUMPRODUCT(--(A:A=""))`, the text is marked, and the formula must give the same with a larger extent.
"""

from collections.abc import Iterable
from typing import NamedTuple

from openpyxl.utils.cell import get_column_letter

from xl_nonlife.headless.areas import LAST_COLUMN, LAST_ROW, Area, cell_name, quote_sheet
from xl_nonlife.headless.references import Reference
from xl_nonlife.headless.sheet import Sheet

# No workbook can hold these characters in a formula.
HEIGHT, WIDTH, _LAST_LETTERS, EMPTY_CELLS_COUNT = "\x01\x02\x03\x04"
_SPARE_LINES = 100


class Extent(NamedTuple):
    height: int
    width: int

    def fill(self, text: str) -> str:
        if not has_placeholders(text):
            return text
        text = text.replace(HEIGHT, str(self.height)).replace(WIDTH, str(self.width))
        return text.replace(_LAST_LETTERS, get_column_letter(self.width)).replace(EMPTY_CELLS_COUNT, "")

    def larger(self) -> "Extent":
        """Most of its cells are empty, so that a median shows them too."""
        return Extent(min(2 * self.height + _SPARE_LINES, LAST_ROW), min(2 * self.width + _SPARE_LINES, LAST_COLUMN))


def has_placeholders(text: str) -> bool:
    return HEIGHT in text or WIDTH in text or _LAST_LETTERS in text


def is_whole(area: Area) -> bool:
    return area.height == LAST_ROW or area.width == LAST_COLUMN


def address(reference: Reference) -> str:
    sheet, area = reference
    if not is_whole(area):
        return full_address(reference)
    letters = _LAST_LETTERS if area.width == LAST_COLUMN else get_column_letter(area.right)
    row = HEIGHT if area.height == LAST_ROW else area.bottom
    return f"{quote_sheet(sheet.name)}!{cell_name(area.top, area.left)}:{letters}{row}{EMPTY_CELLS_COUNT}"


def size_of(area: Area) -> tuple[str, str]:
    height = HEIGHT + EMPTY_CELLS_COUNT if area.height == LAST_ROW else str(area.height)
    return height, WIDTH + EMPTY_CELLS_COUNT if area.width == LAST_COLUMN else str(area.width)


def full_address(reference: Reference) -> str:
    return f"{quote_sheet(reference.sheet.name)}!{reference.area}"


def extent_of(references: set[Reference], filled: Iterable[Reference], least: Extent) -> Extent:
    """One line more than the sheets of these whole columns and rows use, with the results in `filled`."""
    tall = {sheet for sheet, area in references if area.height == LAST_ROW}
    wide = {sheet for sheet, area in references if area.width == LAST_COLUMN}
    used = [*filled, *(each for sheet in tall | wide for each in _constants(sheet))]
    height = max((area.bottom + 1 for sheet, area in used if sheet in tall), default=1)
    width = max((area.right + 1 for sheet, area in used if sheet in wide), default=1)
    return Extent(min(max(height, least.height), LAST_ROW), min(max(width, least.width), LAST_COLUMN))


def _constants(sheet: Sheet) -> list[Reference]:
    return [Reference(sheet, Area(1, column, max(cells), column)) for column, cells in sheet.columns.items() if cells]
