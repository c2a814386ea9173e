"""Several lists that belong together row by row, such as the dates and amounts of payments."""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from xl_nonlife.cells.layout.grid import NUMBER_CURE, Grid, columns_with, read_grid, rows_with
from xl_nonlife.cells.layout.reading import Note
from xl_nonlife.cells.layout.stale_subtotals import refuse_broken_subtotals
from xl_nonlife.cells.layout.summaries import find_summary_rows
from xl_nonlife.cells.layout.sums import find_summaries
from xl_nonlife.cells.values.given import Given
from xl_nonlife.cells.values.kinds import BLANK, TEXT
from xl_nonlife.cells.values.words import is_heading, is_mistyped_number, is_total
from xl_nonlife.core import limits
from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.errors import InputError


@dataclass(frozen=True)
class Records:
    """Each list as a single column, all of one length, in the order in which they were given."""

    lists: list[Grid]
    notes: tuple[Note, ...]


def read_records(
    *lists: Given,
    amounts: str,
    labels: Collection[str] = (),
    optional: Collection[str] = (),
    doubts: Callable[[Floats], bool] | None = None,
) -> Records:
    """The lists without their headings, their totals and the rows that are empty in all of them.

    `amounts` names the list that totals add up, `labels` those that may hold words, and `optional` those that may
    have gaps. `doubts` tells from the first list whether a row that is filled in every list may still be a total.
    """
    grids = [_read_list(given) for given in lists]
    values = [grid for grid in grids if grid.name not in labels]
    if len({grid.kinds.size for grid in grids}) == 1:
        start = min(map(_first_value, values))
        spans = [(start, grid.kinds.size) for grid in grids]
        for grid in grids:
            if grid.name in labels:
                _refuse_shifted(grid, start)
    else:
        spans = [_own_span(grid, grid.name in labels) for grid in grids]
        if len({end - start for start, end in spans}) > 1:
            sizes = ", ".join(f"{g.name} has {end - start:,}" for g, (start, end) in zip(grids, spans, strict=True))
            raise InputError(f"the lists differ in length ({sizes}); select the same rows in each")
    grids = [grid.take(slice(*span)) for grid, span in zip(grids, spans, strict=True)]
    is_summary, notes = _summaries(grids, amounts, optional)
    if doubts and doubts(grids[0].rough_numbers()[~is_summary, 0]):
        _refuse_hidden_totals(next(grid for grid in grids if grid.name == amounts), is_summary)
    keep = np.logical_or.reduce([grid.kinds[:, 0] != BLANK for grid in grids]) & ~is_summary
    if not keep.any():
        raise values[0].no_numbers()
    grids = grids if keep.all() else [grid.take(keep) for grid in grids]
    for grid in grids:
        if grid.name not in optional:
            grid.refuse(grid.kinds == BLANK, "the other lists have an entry there, so fill it or clear them")
    return Records(grids, tuple(notes))


def read_line(given: Given, shape: str = "a single column or row") -> Grid:
    """One column or row, as a column and without the empty ones beside it. `shape` is what a reason asks for."""
    grid = read_grid(given)
    if 1 not in grid.shape:
        grid = grid.take(columns=columns_with(grid.kinds))
    if 1 not in grid.shape:
        raise InputError(f"{given.name} must be {shape}; select just one")
    return grid if grid.shape[1] == 1 else grid.turned()


def _read_list(given: Given) -> Grid:
    grid = read_line(given)
    limits.refuse_above(limits.LIST_VALUES, grid.kinds.size, f"values in {given.name}", "select fewer")
    return grid


def _first_value(line: Grid) -> int:
    kinds = line.kinds[:, 0]
    is_value = (kinds != BLANK) & (kinds != TEXT)
    first = int(is_value.argmax()) if is_value.any() else kinds.size
    if first and is_mistyped_number(line.cell(first - 1, 0)):
        line.refuse(np.arange(kinds.size)[:, None] == first - 1, NUMBER_CURE)
    return first


def _refuse_shifted(line: Grid, start: int) -> None:
    """Lists of one length, of which only one has its heading, are a row apart."""
    if line.kinds.size < start + 3 or line.kinds[max(start - 1, 0), 0] != TEXT or line.kinds[start + 1, 0] != TEXT:
        return
    row = max(start - 1, 0)
    first, others = line.cell(row, 0), line.take(slice(row + 1, row + 2000)).cells()
    if first in others if start else is_heading(first) and first not in others:
        cause = "the other lists have their heading there" if start else "the other lists have no heading"
        line.refuse(np.arange(line.kinds.size)[:, None] == row, f"{cause}, so select the same rows in each")


def _own_span(line: Grid, holds_labels: bool) -> tuple[int, int]:
    filled = line.kinds[:, 0].nonzero()[0]
    if not filled.size:
        raise line.no_numbers()
    holds_words = holds_labels and np.count_nonzero(line.kinds == TEXT) > filled.size / 2
    return int(filled[0]) if holds_words else _first_value(line), int(filled[-1]) + 1


def _summaries(grids: list[Grid], amounts: str, optional: Collection[str]) -> tuple[Booleans, list[Note]]:
    """A total usually lacks some of the keys of a record, or has words for them."""
    values = next(grid for grid in grids if grid.name == amounts)
    keys = [grid for grid in grids if grid.name != amounts and grid.name not in optional]
    lacks_a_key = np.logical_or.reduce([*map(_is_no_key, keys)]) if keys else None
    labels = _side_by_side(keys) if lacks_a_key is not None and lacks_a_key.any() else None
    is_summary, notes = find_summary_rows(values, labels, lacks_a_key)
    return is_summary | rows_with(values.where(is_total)), notes


def _refuse_hidden_totals(amounts: Grid, is_summary: Booleans) -> None:
    """The word Total may stand outside the ranges, with a year filled down or an average beside the sum."""
    values = amounts.rough_numbers()
    rows = (~(np.isnan(values[:, 0]) | is_summary)).nonzero()[0]
    # Among probabilities, a half is the sum of the others as a matter of course.
    if np.isclose(values[rows].sum(), [1, 100], 0.01).any():
        return
    if found := find_summaries(values[rows]):
        raise InputError(
            f"{amounts.row_place(rows[min(found.at)])} is the sum or mean of others, like a total; leave totals out "
            "of the ranges or clear the cells beside them, or if it is data, move it in among the others"
        )
    refuse_broken_subtotals(amounts, is_summary)


def _is_no_key(line: Grid) -> Booleans:
    """A blank, or a text that no other row has. Many losses share a business line, and many payments a quarter."""
    texts = Counter(line.cells(line.kinds == TEXT))
    return rows_with((line.kinds == BLANK) | line.where(lambda text: texts[text] == 1 or is_total(text)))


def _side_by_side(lines: list[Grid]) -> Grid:
    source = list(zip(*(line.cells() for line in lines), strict=True))
    kinds, values = np.hstack([line.kinds for line in lines]), np.hstack([line.values for line in lines])
    at = np.arange(len(source)), np.arange(len(lines))
    return Grid(lines[0].name, source, kinds, values, *at, any(line.has_text for line in lines))
