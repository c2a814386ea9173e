"""A range with every cell classified, which remembers where its cells came from."""

import functools
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_nonlife.cells.values.conventions import settle_dates, settle_numbers
from xl_nonlife.cells.values.dates import DATE_CURE, LAST_SERIAL
from xl_nonlife.cells.values.given import Given, Rows, unreadable
from xl_nonlife.cells.values.kinds import BLANK, DATE, NUMBER, NUMBER_TEXT, TEXT, classify
from xl_nonlife.cells.values.packed import unpack_numbers
from xl_nonlife.core.checks import Booleans, Floats, Integers
from xl_nonlife.core.errors import InputError

Index = slice | Booleans | Integers | list[int]
ALL = slice(None)

NUMBER_CURE = "enter a number or clear the cell"
# Up to here, looking at each cell is quicker than setting up the short cut.
_FEW_CELLS = 300


def count(cells: NDArray[Any]) -> int:
    """How many are true, or are not blank."""
    return int(np.count_nonzero(cells))


def rows_with(cells: NDArray[Any]) -> Booleans:
    return np.logical_or.reduce(cells, axis=1)


def columns_with(cells: NDArray[Any]) -> Booleans:
    return np.logical_or.reduce(cells, axis=0)


def span_of(lines: Booleans) -> Booleans:
    """The lines from the first of these to the last."""
    return np.logical_or.accumulate(lines) & np.logical_or.accumulate(lines[::-1])[::-1]


@dataclass(frozen=True)
class Grid:
    """Part of a range. `rows` and `columns` are its positions within the whole, counted from 0.

    `values` is provisional for texts: `numbers` and `dates` settle them over the cells that are data.
    In a grid that `is_turned`, the rows are the sheet's columns, so a rule that is written for rows serves both.
    """

    name: str
    source: Rows
    kinds: NDArray[np.uint8]
    values: Floats
    rows: Integers
    columns: Integers
    has_text: bool
    is_turned: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def numeric(self) -> Booleans:
        return (self.kinds == NUMBER) | (self.kinds == NUMBER_TEXT) if self.has_text else self.kinds == NUMBER

    @property
    def row_word(self) -> str:
        """What the user calls a row of this grid."""
        return "column" if self.is_turned else "row"

    def take(self, rows: Index = ALL, columns: Index = ALL) -> "Grid":
        kinds, values = self.kinds[rows][:, columns], self.values[rows][:, columns]
        at = self.rows[rows], self.columns[columns]
        return Grid(self.name, self.source, kinds, values, *at, self.has_text, self.is_turned)

    def turned(self) -> "Grid":
        cells = self.kinds.T, self.values.T
        return Grid(self.name, self.source, *cells, self.columns, self.rows, self.has_text, not self.is_turned)

    def trimmed(self) -> "Grid":
        """Without the empty rows and columns around it."""
        if self.kinds[0, -1] and self.kinds[-1, 0]:
            return self
        rows, columns = rows_with(self.kinds).nonzero()[0], columns_with(self.kinds).nonzero()[0]
        if not rows.size:
            raise self.no_numbers()
        return self.take(slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1))

    def cell(self, row: int, column: int) -> Any:
        row, column = self.rows[row], self.columns[column]
        return self.source[column][row] if self.is_turned else self.source[row][column]

    def cells(self, chosen: Booleans | None = None) -> list[Any]:
        """The `chosen` cells, or all, as they were given, row by row."""
        rows, columns = (np.ones(self.shape, dtype=bool) if chosen is None else chosen).nonzero()
        at = self.rows[rows].tolist(), self.columns[columns].tolist()
        return [self.source[row][column] for row, column in zip(*(at[::-1] if self.is_turned else at), strict=True)]

    def where(self, holds: Callable[[Any], bool], among: Booleans | None = None) -> Booleans:
        """The cells for which something `holds`, among the texts or the given cells."""
        found = self.kinds == TEXT if among is None else among.copy()
        found[found] = list(map(functools.cache(holds) if among is None else holds, self.cells(found)))
        return found

    def place(self, row: int, column: int) -> str:
        """Where a cell is, counted within the range that the user selected."""
        row, column = (
            (self.columns[column], self.rows[row]) if self.is_turned else (self.rows[row], self.columns[column])
        )
        parts = [self.name]
        if len(self.source) > 1:
            parts.append(f"row {row + 1}")
        if len(self.source[0]) > 1:
            parts.append(f"column {column + 1}")
        return ", ".join(parts)

    def row_place(self, row: int) -> str:
        return f"{self.row_word} {self.rows[row] + 1} of {self.name}"

    def refuse(self, cells: Booleans, cure: str) -> None:
        """Raise for the first of `cells`, if there is one."""
        if cells.any():
            row, column = np.unravel_index(cells.argmax(), cells.shape)
            raise unreadable(self.place(int(row), int(column)), self.cell(int(row), int(column)), cure)

    def no_numbers(self) -> InputError:
        return InputError(f"{self.name} holds no numbers; select the cells with the data")

    def rough_numbers(self) -> Floats:
        """The numbers as evidence for a role, with NaN for any other cell. Nothing is refused yet."""
        if not self.has_text:
            return self.values
        if (self.kinds == NUMBER_TEXT).any():
            with suppress(InputError):
                return self.numbers(skip=self.kinds > NUMBER_TEXT)
        return np.where(self.numeric, self.values, np.nan)

    def numbers(self, skip: Booleans | None = None) -> Floats:
        """The numbers, with NaN for blank cells and those in `skip`. Any other cell is an error."""
        if not self.has_text:
            return self.values
        stray = self.kinds > NUMBER_TEXT
        self.refuse(stray if skip is None else stray & ~skip, NUMBER_CURE)
        values = np.where(stray, np.nan, self.values)
        at = self.kinds == NUMBER_TEXT
        values[at] = settle_numbers(self.name, self.cells(at), lambda n: self.place(*np.argwhere(at)[n]))
        return values

    def dates(self) -> Floats:
        """The dates as the workbook's serial numbers, with NaN for blank cells. Any other cell is an error."""
        self.refuse((self.kinds == TEXT) | (self.kinds > DATE), DATE_CURE)
        at = self.kinds == DATE
        values = self.numbers(skip=at).copy()
        self.refuse((values < 0) | (values > LAST_SERIAL), DATE_CURE)
        values[at] = settle_dates(self.cells(at), lambda n: self.place(*np.argwhere(at)[n]))
        return values


def read_grid(given: Given) -> Grid:
    given.refuse_oversize()
    rows = given.rows()
    shape = len(rows), len(rows[0])
    if shape[0] * shape[1] > _FEW_CELLS and (numbers := unpack_numbers(given.packed, *shape)) is not None:
        positions = np.arange(shape[0]), np.arange(shape[1])
        return Grid(given.name, rows, np.full(shape, NUMBER, np.uint8), numbers, *positions, False)
    try:
        widths = set(map(len, rows))
    except TypeError:
        raise InputError(f"{given.name} mixes rows and single values; give a list of rows") from None
    width = max(*widths, 1)
    if widths != {width}:
        Given(given.name, [[None] * width] * len(rows)).refuse_oversize()
        rows = [[*row, *[None] * (width - len(row))] for row in rows]
    cells = list(chain.from_iterable(rows))
    plain = set(map(type, cells)) <= {float, type(None)}
    values = np.array(cells if plain else [c if type(c) is float else None for c in cells], dtype=float)
    kinds = np.isfinite(values).view(np.uint8)
    has_text = False
    if not plain or np.isinf(values).any():
        seen: dict[str, tuple[int, float]] = {}
        for index in (kinds == BLANK).nonzero()[0].tolist():
            if (cell := cells[index]) is None:
                continue
            if type(cell) is not str:
                kinds[index], values[index] = classify(cell)
            else:
                kinds[index], values[index] = seen.get(cell) or seen.setdefault(cell, classify(cell))
        has_text = bool((kinds > NUMBER).any())
    shape = len(rows), width
    positions = np.arange(len(rows)), np.arange(width)
    return Grid(given.name, rows, kinds.reshape(shape), values.reshape(shape), *positions, has_text)
