"""Where a fresh result differs from the one that the workbook held."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from xl_nonlife.headless.areas import cell_name
from xl_nonlife.headless.outcomes import Outcome
from xl_nonlife.headless.sheet import Formula, Value
from xl_nonlife.headless.storing import as_stored

_TOLERANCE = 1e-9


class Disagreement(NamedTuple):
    address: str
    stored: Value
    calculated: Value


def disagreements(outcomes: dict[Formula, Outcome]) -> Iterator[Disagreement]:
    """The first cell that differs, for each formula that has both results."""
    for formula, outcome in outcomes.items():
        if formula.stored is None or not outcome.rows:
            continue
        stored, fresh = formula.stored_result, {}
        for row, cells in enumerate(outcome.rows, formula.row):
            fresh.update({(row, column): value for column, value in enumerate(cells, formula.column)})
        for cell in sorted(stored | fresh):
            if not _agree(as_stored(stored.get(cell, "")), as_stored(fresh.get(cell, ""))):
                yield Disagreement(f"{formula.sheet.name}!{cell_name(*cell)}", stored.get(cell), fresh.get(cell))
                break


def _agree(first: Value, second: Value) -> bool:
    if type(first) is float and type(second) is float:
        return math.isclose(first, second, rel_tol=_TOLERANCE)
    return type(first) is type(second) and first == second
