"""Showing what the other functions make of a range."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

import numpy as np

from xl_nonlife.cells.results import Result, blanks, row, with_notes
from xl_nonlife.cells.shapes.lists import read_noted_list
from xl_nonlife.cells.shapes.matrices import read_matrix
from xl_nonlife.cells.shapes.triangles import read_triangle
from xl_nonlife.cells.values.given import Given
from xl_nonlife.cells.values.labels import Label
from xl_nonlife.cells.values.periods import month_end
from xl_nonlife.core.errors import InputError
from xl_nonlife.functions.declaring.arguments import Unread
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example

Kind = Annotated[Literal["list", "triangle", "matrix"], "What the range is meant to be."]


# The premium is not among the amounts
@worksheet_function(
    Category.HELP,
    Example([["Year", "Premium", 12, 24], [2023, 400, 100, 150], [2024, 420, 120]], "triangle", "values", expect=100.0),
)
def nonlife_read(range: Unread, kind: Kind, output: str = "table") -> Result:
    """What the other functions make of a range: the numbers that they use, and what they leave out.

    Args:
        range: The cells, selected as you would for the other function.

    Outputs:
        values: The clean numbers. A list is a column; a triangle has its origins in rows, the oldest first, by age.
        notes: A sentence for each line that was left out or turned, with its place.
        origins: A column with the labels of a triangle's origins, the oldest first.
        ages: A row with a triangle's ages, in months where the labels tell, and else 1, 2, 3.
        valuation: The last day of a triangle's latest diagonal, as text; empty if the labels do not tell.
    """
    pieces = {"list": _list, "triangle": _triangle, "matrix": _matrix}[kind](range)
    sentences = [note.text for note in pieces["notes"]] or ["Nothing was left out."]
    if output == "table":
        return with_notes(pieces["table"](), sentences)
    if output not in pieces:
        raise InputError(f'{output} belongs to a triangle; set kind to "triangle", or ask for values or notes')
    return [[sentence] for sentence in sentences] if output == "notes" else pieces[output]


def _list(given: Given) -> dict[str, Any]:
    listed = read_noted_list(given)
    count = f"The list has {listed.values.size:,} numbers, which add up to {listed.values.sum():,.2f}."
    return {
        "values": listed.values,
        "notes": listed.notes,
        "table": lambda: [["values", "notes"], *([x, None if n else count] for n, x in enumerate(listed.values))],
    }


def _triangle(given: Given) -> dict[str, Any]:
    triangle = read_triangle(given)
    values, timing = blanks(triangle.values), triangle.timing
    origins: list[Label] = [""] * len(values)
    for at, label in zip(triangle.order.tolist(), triangle.labels, strict=True):
        origins[at] = label
    ages = timing.ages if timing else np.arange(1.0, values.shape[1] + 1)
    valuation = month_end(timing.valuation).isoformat() if timing and timing.valuation else ""
    facts = [["valuation", valuation, *[None] * (len(ages) - 1)]] * bool(valuation)
    return {
        "values": values,
        "notes": triangle.notes,
        "origins": [[label] for label in origins],
        "ages": row(ages),
        "valuation": valuation,
        "table": lambda: _labelled("origin", origins, ages.tolist(), values) + facts,
    }


def _matrix(given: Given) -> dict[str, Any]:
    matrix = read_matrix(given)
    values = blanks(matrix.values)
    periods = matrix.periods or np.arange(1.0, values.shape[1] + 1).tolist()
    return {"values": values, "notes": matrix.notes, "table": lambda: _labelled("risk", matrix.labels, periods, values)}


def _labelled(corner: str, side: Sequence[Label], top: Sequence[Label], values: np.ndarray) -> list[list[Any]]:
    return [[corner, *top], *([label, *cells] for label, cells in zip(side, values.tolist(), strict=True))]
