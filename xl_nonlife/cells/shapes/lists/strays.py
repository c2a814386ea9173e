"""Numbers at the edge of a list that are hardly claims, although no arithmetic gives them away."""

import numpy as np

from xl_nonlife.cells.layout.grid import Grid, rows_with, span_of
from xl_nonlife.cells.layout.keys import stands_apart
from xl_nonlife.cells.values.kinds import TEXT
from xl_nonlife.cells.values.labels import pattern


def refuse_strays(amounts: Grid, labels: Grid | None) -> None:
    """`amounts` is a single column."""
    if labels is None:
        _refuse_year_above(amounts)
    elif labels.has_text:
        for order in (slice(None), slice(None, None, -1)):
            _refuse_detached(amounts.take(order), labels.take(order))


def _refuse_year_above(amounts: Grid) -> None:
    values = amounts.values[:, 0]
    if len(values) < 6 or not 1985 <= values[0] <= 2040 or values[0] % 1:
        return
    is_detached = not amounts.kinds[1, 0] and amounts.kinds[2:7, 0].all()
    if is_detached or stands_apart(np.repeat(values[0], 2), values[1:], 10):
        cure = "that looks like a year above the amounts, so leave it out, or move it in among them if it is one"
        amounts.refuse(np.arange(len(values))[:, None] == 0, cure)


def _refuse_detached(amounts: Grid, labels: Grid) -> None:
    """A few labelled numbers beyond an empty row, such as a threshold, whose labels are unlike all others."""
    has_number, is_empty = amounts.numeric[:, 0], ~rows_with(labels.kinds) & ~rows_with(amounts.kinds)
    if not (gaps := (is_empty & span_of(has_number)).nonzero()[0]).size:
        return
    beyond = has_number & (np.arange(len(has_number)) > gaps[-1])
    if beyond.sum() > 5 or has_number.sum() < 2 * beyond.sum() + 3:
        return
    for column in range(labels.shape[1]):
        others, strays = (labels.take(rows, [column]) for rows in (has_number & ~beyond, beyond))
        usual = {pattern(cell) for cell in others.take(slice(200)).cells()}
        if len(usual) <= 2 and (strays.kinds == TEXT).all() and usual.isdisjoint(map(pattern, strays.cells())):
            cure = "that stands apart from the list, so leave it out, or close the gap if it belongs to it"
            strays.refuse(strays.kinds == TEXT, cure)
