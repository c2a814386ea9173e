"""Columns of numbers that belong together row by row: a table of values, a risk profile, amounts by year."""

import re
from dataclasses import dataclass

import numpy as np

from xl_nonlife.cells.layout.grid import Grid
from xl_nonlife.cells.layout.reading import Note, by_content
from xl_nonlife.cells.shapes.records import read_records
from xl_nonlife.cells.values.given import Given
from xl_nonlife.core.checks import Floats, quote
from xl_nonlife.core.errors import InputError

_RETURN_PERIOD = re.compile(r"return period|wiederkehr|\brp\b", re.IGNORECASE)


@dataclass(frozen=True)
class _Pair:
    keys: Floats
    amounts: Floats
    notes: tuple[Note, ...]


def read_pair(keys: Given, amounts: Given) -> tuple[Floats, Floats]:
    """Two lists without headings and totals. A total adds up `amounts`."""
    pair = _read_pair(keys, amounts)
    return pair.keys, pair.amounts


def read_parameters(keys: Given, parameters: Given) -> tuple[Floats, Floats]:
    """Two lists that nobody adds up, so that a parameter may equal the sum of the others."""
    first, second = read_records(keys, parameters, amounts=parameters.name).lists
    return first.numbers().ravel(), second.numbers().ravel()


def read_weighted_values(values: Given, weights: Given) -> tuple[Floats, Floats]:
    """The same for values and their probabilities, which an exceedance curve's return periods are not."""
    for cell in (cell for row in weights.rows()[:3] for cell in row[:3]):
        if isinstance(cell, str) and _RETURN_PERIOD.search(cell):
            raise InputError(
                f"{weights.name} is headed {quote(cell)}; give each value's own rate, which is 1/its return period "
                "less 1/that of the next larger value"
            )
    return read_pair(values, weights)


@by_content
def _read_pair(keys: Given, amounts: Given) -> _Pair:
    records = read_records(keys, amounts, amounts=amounts.name, doubts=_may_hold_a_total)
    first, second = (line.numbers().ravel() for line in records.lists)
    _refuse_unlabelled_total(first, second, records.lists[1])
    return _Pair(first, second, records.notes)


def _may_hold_a_total(keys: Floats) -> bool:
    """Beside a total stands the sum of the keys, or an average that breaks their order."""
    keys = keys[~np.isnan(keys)]
    steps = np.diff(keys)
    is_in_order = (steps > 0).all() or (steps < 0).all()
    return not is_in_order or bool(keys.size and np.isclose(2 * keys.max(), keys.sum(), 1e-3, 0))


def _refuse_unlabelled_total(keys: Floats, amounts: Floats, line: Grid) -> None:
    """The word Total may stand outside both ranges. The key is then a sum, or an average that breaks the order."""
    if amounts.size < 4 or not np.isclose(amounts[-1], amounts[:-1].sum(), rtol=1e-6, atol=0):
        return
    is_average = (np.diff(keys[:-1]) > 0).all() and keys[0] < keys[-1] < keys[-2]
    if is_average or np.isclose(keys[-1], keys[:-1].sum(), rtol=1e-6, atol=0):
        raise InputError(
            f"{line.row_place(amounts.size - 1)} is the sum of the others, like a total; leave it out of both "
            "ranges, or if it is data, move it in among the others"
        )
