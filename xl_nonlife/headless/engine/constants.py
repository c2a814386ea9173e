"""Ranges of plain data, which go to Python without a copy through the engine for every call."""

import functools
from collections.abc import Callable

from xl_nonlife.core import limits
from xl_nonlife.headless.areas import LAST_COLUMN, LAST_ROW, Area
from xl_nonlife.headless.mended.operands import Grid
from xl_nonlife.headless.references import Reference
from xl_nonlife.headless.sheet import Sheet


class ConstantRanges:
    def __init__(self) -> None:
        self._references: list[Reference] = []
        self._corners: Callable[[Sheet], list[tuple[int, int]]] = functools.cache(_outermost_formulas)
        self._last_cell: Callable[[Sheet], tuple[int, int]] = functools.cache(_last_cell)
        self.handle: Callable[[Reference], int | None] = functools.cache(self._handle)
        self.grid: Callable[[int], Grid] = functools.lru_cache(maxsize=16)(self._grid)

    def _handle(self, reference: Reference) -> int | None:
        """A number to fetch the range's `grid` by; None if a formula lies in it or could spill into it."""
        sheet, area = reference
        in_reach = any(row <= area.bottom and column <= area.right for row, column in self._corners(sheet))
        if in_reach and not _is_oversize(area) and len(sheet.constants_in(area)) < area.size and _is_open(sheet, area):
            return None
        self._references.append(reference)
        return len(self._references) - 1

    def _grid(self, handle: int) -> Grid:
        sheet, area = self._references[handle]
        shape = area.shape
        if area.height == LAST_ROW:
            area = area._replace(bottom=self._last_cell(sheet)[0])
        if area.width == LAST_COLUMN:
            area = area._replace(right=self._last_cell(sheet)[1])
        if area.size > limits.RANGE_CELLS:
            # The readers refuse it by its shape alone.
            return Grid([[None] * area.width] * area.height)
        rows = range(area.top, area.bottom + 1)
        columns = (map(sheet.columns.get(column, {}).get, rows) for column in range(area.left, area.right + 1))
        return Grid(tuple(zip(*columns, strict=True)), shape)


def _last_cell(sheet: Sheet) -> tuple[int, int]:
    """The last row and the last column with a constant."""
    filled = {column: max(cells) for column, cells in sheet.columns.items() if cells}
    return max(filled.values(), default=1), max(filled, default=1)


def _is_oversize(area: Area) -> bool:
    return area.size > limits.RANGE_CELLS and area.height < LAST_ROW and area.width < LAST_COLUMN


def _is_open(sheet: Sheet, area: Area) -> bool:
    """A spill enters the area at the cell nearest to its formula, unless a constant there blocks it."""
    entries = {
        (max(row, area.top), max(column, area.left))
        for row, column in sheet.formulas
        if row <= area.bottom and column <= area.right
    }
    return any(row not in sheet.columns.get(column, ()) for row, column in entries)


def _outermost_formulas(sheet: Sheet) -> list[tuple[int, int]]:
    """The formulas that have no other above them or to their left."""
    corners: list[tuple[int, int]] = []
    for row, column in sorted(sheet.formulas):
        if not corners or column < corners[-1][1]:
            corners.append((row, column))
    return corners
