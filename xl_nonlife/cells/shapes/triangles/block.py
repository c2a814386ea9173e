"""The cells on both axes of a triangle, with a row per origin and a column per age."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from xl_nonlife.cells.layout.grid import ALL, Grid, Index, rows_with
from xl_nonlife.cells.values.given import unreadable
from xl_nonlife.cells.values.kinds import DATE, TEXT, is_dash, is_filler
from xl_nonlife.core.checks import Booleans, Floats, Integers
from xl_nonlife.core.errors import InputError

NOWHERE = -1


@dataclass(frozen=True)
class Block:
    """`rows` and `columns` lead back into `grid`; they are NOWHERE for an origin or age that the sheet skips.

    `fillers` are the cells that say that nothing belongs there, such as n/a. Their values are NaN, as for blanks.
    """

    grid: Grid
    values: Floats
    fillers: Booleans
    rows: Integers
    columns: Integers

    def take(self, rows: Index = ALL, columns: Index = ALL) -> "Block":
        at = self.rows[rows], self.columns[rows][:, columns]
        return Block(self.grid, self.values[rows][:, columns], self.fillers[rows][:, columns], *at)

    def gathered(self, rows: Integers, columns: Integers) -> "Block":
        """Rearranged so that each cell comes from these, which may be NOWHERE. `columns` may differ by row."""
        is_real = (rows[:, None] != NOWHERE) & (columns != NOWHERE)

        def gather(part: NDArray, otherwise: float) -> NDArray:
            return np.where(is_real, part[rows[:, None], columns], otherwise)

        at = np.where(rows != NOWHERE, self.rows[rows], NOWHERE)
        return Block(self.grid, gather(self.values, np.nan), gather(self.fillers, False), at, gather(self.columns, -1))

    def with_values(self, values: Floats) -> "Block":
        return replace(self, values=values)

    def dashes(self) -> Booleans:
        dashes = self.fillers.copy()
        dashes[dashes] = [is_dash(self._cell(*at)) for at in np.argwhere(dashes).tolist()]
        return dashes

    def refuse(self, cells: Booleans, cure: str) -> None:
        if not cells.any():
            return
        origin, age = np.argwhere(cells)[0]
        if self.columns[origin, age] == NOWHERE:
            raise InputError(f"{self.grid.name} skips an origin or an age; give each its row and column")
        raise unreadable(self.grid.place(self.rows[origin], self.columns[origin, age]), self._cell(origin, age), cure)

    def _cell(self, origin: int, age: int) -> object:
        return self.grid.cell(self.rows[origin], self.columns[origin, age])


def read_block(grid: Grid) -> Block:
    """Any cell that is neither a number, a blank nor a filler is an error."""
    height, width = grid.shape
    fillers = np.zeros(grid.shape, dtype=bool)
    if grid.has_text:
        fillers = grid.where(is_filler, (grid.kinds >= TEXT) & (grid.kinds != DATE))
        if not rows_with(grid.numeric).any():
            grid.refuse(grid.kinds >= TEXT, "enter the amounts")
            raise grid.no_numbers()
    columns = np.arange(width)[None].repeat(height, axis=0)
    return Block(grid, grid.numbers(skip=fillers), fillers, np.arange(height), columns)


def with_gaps(points: Floats, step: float) -> Integers | None:
    """For each period from the first of `points` to the last, its position among them or NOWHERE.

    None if they skip nothing, or lie on no common step.
    """
    places = (points - points[0]) / step
    if (places % 1).any() or not len(points) <= places[-1] < 2 * len(points) + 10:
        return None
    positions = np.full(int(places[-1]) + 1, NOWHERE)
    positions[places.astype(int)] = np.arange(len(points))
    return positions
