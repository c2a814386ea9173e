"""Results as cells. A flat array is a column, None is an empty cell, and NaN never gets through."""

import gc
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import limits
from xl_nonlife.core.errors import NoAnswerError

Cell = float | str | bool
Cells = Cell | list[list[Cell]]
# What a declaration may return: a value, an array, or the rows of a table.
Result = Any


class Table(list[list[Any]]):
    """Rows below a header, as opposed to bare values."""


def pick(output: str, source: object, /, **pieces: Callable[[], Result]) -> Result:
    """The piece named `output`: one of `pieces`, which is only worked out when asked for, or a field of `source`."""
    return pieces[output]() if output in pieces else getattr(source, output)


def row(values: ArrayLike) -> np.ndarray:
    return np.reshape(values, (1, -1))


def blanks(values: ArrayLike) -> np.ndarray:
    """For values in which NaN means "does not apply", such as the future of a triangle: empty cells there."""
    array = np.asarray(values, dtype=float)
    return np.where(np.isnan(array), np.array(None), array)


def table(
    columns: Mapping[str, Iterable[Any]],
    *,
    total: Mapping[str, Any] | None = None,
    facts: Mapping[str, Any] | None = None,
    notes: Sequence[str] = (),
) -> list[list[Any]]:
    """The one table layout: a header, the rows, a Total row, then a row for each named fact.

    Notes go down a last column, where Excel lets a long text run on to the right.
    """
    lists = [column.tolist() if isinstance(column, np.ndarray) else column for column in columns.values()]
    rows: list[list[Any]] = [list(columns), *map(list, zip(*lists, strict=True))]
    if total is not None:
        rows.append(["Total", *(total.get(name) for name in list(columns)[1:])])
    rows += [[name, value, *[None] * (len(columns) - 2)] for name, value in (facts or {}).items()]
    if notes:
        empty = [None] * len(columns)
        rows = [[*(cells or empty), note] for cells, note in zip_longest(rows, ["notes", *notes])]
    return Table(rows)


def with_notes(rows: list[list[Any]], notes: Sequence[str]) -> list[list[Any]]:
    """A table with further notes, in the first free cells of its last column."""
    if rows[0][-1] != "notes":
        rows = [[*cells, None if at else "notes"] for at, cells in enumerate(rows)]
    waiting = iter(notes)
    rows = [[*cells[:-1], cells[-1] or next(waiting, None)] for cells in rows]
    return rows + [[*[None] * (len(rows[0]) - 1), note] for note in waiting]


def summary(facts: Mapping[str, Any], notes: Sequence[str] = ()) -> list[list[Any]]:
    """The table of a function whose results are all single values."""
    return table({"result": facts, "value": facts.values()}, notes=notes)


def to_cells(result: Result) -> Cells:
    """Plain Python values for a host: one cell, or a list of rows."""
    if isinstance(result, np.ndarray):
        if result.size == 1:
            return _cell(result.item())
        all_finite = result.dtype.kind == "f" and np.isfinite(result).all()
        result = _as_rows(result) if result.size else []
        if all_finite and result:
            return result
    if not isinstance(result, list):
        return _cell(result)
    if not result:
        raise NoAnswerError("there is nothing to show for this input; check the ranges")
    return [list(map(_cell, cells)) for cells in result]


def _as_rows(array: np.ndarray) -> list[list[Any]]:
    """So many new lists would make Python search all its memory for cycles, which takes longer than making them."""
    is_collecting = gc.isenabled()
    gc.disable()
    try:
        rows: list[list[Any]] = array.reshape(len(array), -1).tolist()
    finally:
        if is_collecting:
            gc.enable()
    return rows


def _cell(value: Any) -> Cell:
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, (np.generic, np.ndarray)):
        value = value.item()
    if value is None:
        return ""
    if isinstance(value, str):
        limits.refuse_above(limits.TEXT_CHARACTERS, len(value), "characters in the result", "a cell holds no more")
        return value
    if isinstance(value, bool):
        return value
    if not math.isfinite(value):
        raise out_of_range()
    return float(value)


def out_of_range() -> NoAnswerError:
    return NoAnswerError(
        "the result is infinite or beyond the numbers that Excel can hold; check the inputs for extreme values"
    )
