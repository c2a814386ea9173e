"""A list of losses with their business lines, and a threshold for each line."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from xl_nonlife.cells.layout.axes import labels_of
from xl_nonlife.cells.layout.grid import columns_with, read_grid, rows_with
from xl_nonlife.cells.layout.reading import Note, by_content
from xl_nonlife.cells.layout.stale_subtotals import refuse_broken_subtotals
from xl_nonlife.cells.shapes.lists import read_list
from xl_nonlife.cells.shapes.records import read_records
from xl_nonlife.cells.values.given import Given
from xl_nonlife.cells.values.kinds import BLANK, TEXT
from xl_nonlife.cells.values.labels import Label, label_key
from xl_nonlife.cells.values.scalars import read_number
from xl_nonlife.core.checks import Floats, quote
from xl_nonlife.core.errors import InputError


@dataclass(frozen=True)
class Losses:
    """`spelling` holds each line as it was first written, under its `label_key`; `lines` uses only those."""

    lines: tuple[Label, ...]
    amounts: Floats
    spelling: dict[str, Label]
    notes: tuple[Note, ...]


@by_content
def read_losses(lines: Given, amounts: Given) -> Losses:
    records = read_records(lines, amounts, amounts=amounts.name, labels=[lines.name])
    names, values = records.lists
    numbers = values.numbers()
    values.refuse(~(numbers >= 0), "enter a loss of 0 or more, net of any recovery")
    refuse_broken_subtotals(values, np.zeros(len(numbers), dtype=bool))
    labels = labels_of(names)
    spelling: dict[str, Label] = {}
    first = {label: spelling.setdefault(label_key(label), label) for label in dict.fromkeys(labels)}
    return Losses(tuple(map(first.__getitem__, labels)), numbers.ravel(), spelling, records.notes)


def read_thresholds(given: Given, losses: Losses) -> float | Floats | dict[Hashable, float]:
    """One number, a bare list, or the lines' names with their thresholds beside or below them."""
    if given.is_single():
        return read_number(given)
    grid = read_grid(given)
    grid = grid.take(rows_with(grid.kinds), columns_with(grid.kinds))
    starts_with_line = bool(grid.kinds.size) and label_key(str(grid.cell(0, 0))) in losses.spelling
    if min(grid.shape) <= 1 and not (starts_with_line and grid.kinds.size == 2 and grid.kinds[0, 0] == TEXT):
        return read_list(given)
    is_across = grid.shape[0] == 2 and (grid.shape[1] != 2 or grid.numeric[1].all() > grid.numeric[0].any())
    if not is_across and grid.shape[1] > 2:
        raise InputError(f"{given.name} has too many columns; select the thresholds, with or without their lines")
    grid = grid.turned() if is_across else grid
    has_heading = grid.kinds[0, 1] in (BLANK, TEXT) and not starts_with_line
    names, values = (grid.take(slice(int(has_heading), None), [at]) for at in (0, 1))
    values.refuse(values.kinds == BLANK, "enter the threshold of that line")
    thresholds: dict[Hashable, float] = {}
    for label, u in zip(labels_of(names), values.numbers().ravel().tolist(), strict=True):
        if thresholds.setdefault(losses.spelling.get(label_key(label), label), u) != u:
            raise InputError(f"{given.name} gives line {quote(str(label))} two thresholds; keep one")
    return thresholds
