"""Arguments that take a range as well as a number, so that the result spills in the same shape."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from xl_nonlife.cells.layout.grid import Grid, read_grid
from xl_nonlife.cells.values.given import Given
from xl_nonlife.cells.values.kinds import BLANK, TEXT
from xl_nonlife.cells.values.scalars import read_date, read_number
from xl_nonlife.cells.values.words import is_mistyped_number
from xl_nonlife.core import limits
from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.errors import InputError


def read_numbers(given: Given) -> Floats:
    """A number or a range of them in its own shape, with NaN for blanks and headings."""
    return np.array(read_number(given), ndmin=2) if given.is_single() else _below_headings(given, Grid.numbers)


def read_dates(given: Given) -> Floats:
    """The same for dates, as the workbook's serial numbers."""
    return np.array(read_date(given), ndmin=2) if given.is_single() else _below_headings(given, Grid.dates)


def _below_headings(given: Given, read: Callable[[Grid], Floats]) -> Floats:
    grid = read_grid(given)
    is_row = grid.shape[0] == 1
    words = ((grid.kinds == BLANK) | (grid.kinds == TEXT)).all(axis=0 if is_row else 1)
    if words.all():
        raise grid.no_numbers()
    first = int(words.argmin())
    headings = grid.take(columns=slice(first)) if is_row else grid.take(slice(first))
    if any(map(is_mistyped_number, headings.cells(headings.kinds == TEXT))):
        first = 0
    values = np.full(grid.shape, np.nan)
    at = (slice(None), slice(first, None)) if is_row else (slice(first, None), slice(None))
    values[at] = read(grid.take(*at))
    return values


@dataclass(frozen=True)
class Spill:
    """Which cells of a result are calculated; the others had blank arguments and stay blank."""

    wanted: Booleans

    def lay_out(self, results: np.ndarray) -> Any:
        if results.size == self.wanted.size:
            return results.reshape(self.wanted.shape)
        cells = np.full(self.wanted.shape, None)
        cells[self.wanted] = results
        return cells


_ONE_CELL = Spill(np.ones((1, 1), dtype=bool))


def line_up(ranges: dict[str, Floats]) -> tuple[Spill, dict[str, Floats]]:
    """The spilling arguments as flat arrays of one length. A row against a column gives a grid."""
    several = {name: values for name, values in ranges.items() if values.size > 1}
    if not several:
        return _ONE_CELL, {name: values[0] for name, values in ranges.items()}
    try:
        shape = np.broadcast_shapes(*(values.shape for values in several.values()))
    except ValueError:
        shapes = ", ".join(f"{name} is {'×'.join(map(str, values.shape))}" for name, values in several.items())
        raise InputError(f"the ranges differ in shape ({shapes}); select the same rows in each") from None
    limits.refuse_above(limits.LIST_VALUES, shape[0] * shape[1], "results", f"select less in {' or '.join(several)}")
    blank = {name: np.isnan(values) for name, values in several.items()}
    wanted = np.ones(shape, dtype=bool)
    for name, gaps in blank.items():
        wanted &= ~gaps
        for other, other_gaps in blank.items():
            if gaps.shape == other_gaps.shape and (lone := gaps & ~other_gaps).any():
                row, column = np.argwhere(lone)[0] + 1
                raise InputError(
                    f"{name}, row {row}, column {column} has no value but {other} has; fill it or clear both"
                )
    return Spill(wanted), {name: np.broadcast_to(values, shape)[wanted] for name, values in ranges.items()}
