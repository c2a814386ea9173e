"""The arguments, outputs and table that all projections share, so that one method can replace another."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any

import numpy as np

from xl_nonlife.cells.results import Result, blanks, pick, row, table
from xl_nonlife.cells.shapes import triangles
from xl_nonlife.cells.shapes.triangles import choices
from xl_nonlife.cells.values.given import Given
from xl_nonlife.cells.values.labels import label_text
from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.reserving.methods.chain_ladder import ChainLadder
from xl_nonlife.core.reserving.triangles import factors, tails
from xl_nonlife.core.reserving.triangles.projection import Projection
from xl_nonlife.functions.declaring.arguments import Reader, unread

Triangle = Annotated[
    triangles.Triangle,
    Reader(triangles.read_triangle, "A row per origin and a column per development period, with or without labels."),
]
Form = Annotated[triangles.Form | None, "What the triangle holds; cumulative if left out, unless it plainly is not."]
Average = Annotated[factors.Average, "How the link ratios of a column are averaged."]
Periods = Annotated[int | None, "Use only this many latest link ratios of each column."]
Tail = Annotated[float | tails.TailCurve, "A factor for the development after the last column, such as 1.05."]
Exclude = Annotated[
    Given | None,
    Reader(unread, "A range shaped like the triangle; x, 1 or TRUE drops the link ratio that starts at that cell."),
]
Factors = Annotated[
    Given | None, Reader(unread, "Your own factors from each column to the next; an empty cell keeps the estimate.")
]
Horizon = Annotated[
    int | None,
    "The development periods in a year, such as 4 for a quarterly triangle. If left out, the labels decide; "
    "where they do not, as many as make one origin period.",
]
Premium = Annotated[
    Given, Reader(unread, "A column with each origin's premium, beside its label or in the triangle's order.")
]

PROJECTION_OUTPUTS = {
    "latest": "Each origin's latest cumulative amount.",
    "ultimate": "Each origin's ultimate amount.",
    "reserve": "Each origin's ultimate less its latest amount.",
    "total_ultimate": "The sum of the ultimates.",
    "total_reserve": "The sum of the reserves.",
    "completed": "The cumulative triangle with its future filled in, up to its last column.",
    "cashflows": "The reserve by future calendar period; a tail is paid in the period after the last column.",
}
FACTOR_OUTPUTS = PROJECTION_OUTPUTS | {
    "factors": "A row of the development factors, without the tail.",
    "cdf": "A row of the factors from each development period to ultimate, with the tail.",
    "tail": "The tail factor.",
}
# What a table says of a single origin, after its label.
NOTHING_PAID = "has nothing paid yet, so this method gives it no reserve; use BORNHUETTER_FERGUSON."
TOO_NARROW = (
    "has little or no spread in this model for a reserve of that size, so the range is too narrow; "
    "bootstrap a triangle in which it has more to develop, such as the incurred one."
)


def select(
    triangle: Triangle, average: Average, periods: Periods, tail: Tail, exclude: Exclude, own: Factors = None
) -> factors.Selection:
    marks = choices.marks(triangle, exclude) if exclude else None
    return factors.Selection(average, periods, tail, marks, choices.per_step(triangle, own) if own else None)


def columns_in_year(triangle: Triangle, horizon: Horizon) -> int | None:
    return triangle.columns_per_year if horizon is None else horizon


def present(
    output: str,
    triangle: Triangle,
    projection: Projection,
    *,
    columns: Sequence[str] = (),
    notes: Callable[[], list[str]] = list,
    has_prior: bool = False,
    **pieces: Callable[[], Result],
) -> Result:
    """One piece of a projection, with the origins in the user's order.

    `columns` names further fields by origin. They follow the reserve in the table, with the field
    `total_<name>` in the Total row where there is one.
    """
    by_origin = ("latest", "ultimate", "reserve", *columns)
    if output in by_origin:
        return triangle.reorder(getattr(projection, output))

    def whole_table() -> Result:
        totals = {name: getattr(projection, f"total_{name}", None) for name in by_origin}
        return origin_table(
            triangle,
            {name: getattr(projection, name) for name in by_origin},
            totals | {"latest": projection.latest.sum()},
            notes(),
            nothing_paid(projection.latest, projection.reserve) & (not has_prior),
        )

    return pick(
        output,
        projection,
        table=whole_table,
        completed=lambda: blanks(triangle.reorder(projection.completed)),
        **pieces,
    )


def present_ladder(output: str, triangle: Triangle, ladder: ChainLadder, **more: Any) -> Result:
    """`present`, with the rows of `FACTOR_OUTPUTS` as well."""
    return present(output, triangle, ladder, factors=lambda: row(ladder.factors), cdf=lambda: row(ladder.cdf), **more)


def origin_table(
    triangle: Triangle,
    columns: Mapping[str, Floats],
    totals: Mapping[str, Any],
    notes: Sequence[str],
    unreserved: Booleans,
    too_narrow: Booleans | None = None,
) -> Result:
    """A row per origin under the user's labels, then the total. `columns` and the marks are in the core's order."""
    values = {name: triangle.reorder(column) for name, column in columns.items()}
    others = iter(notes)
    remarks = np.where(unreserved, NOTHING_PAID, "")
    if too_narrow is not None:
        remarks = np.where(too_narrow, TOO_NARROW, remarks)
    beside = [
        f"Origin {label_text(label)} {remark}" if remark else next(others, "")
        for label, remark in zip(triangle.labels, triangle.reorder(remarks), strict=True)
    ]
    return table({"origin": triangle.labels, **values}, total=totals, notes=[*beside, *others] if any(beside) else [])


def nothing_paid(latest: Floats, reserve: Floats) -> Booleans:
    """The origins that get no reserve because there is nothing to develop."""
    return (latest == 0) & (reserve == 0)


def zero_starts(cumulative: Floats, consequence: str) -> list[str]:
    """A note on the steps from 0 to something, which have no link ratio."""
    count = np.count_nonzero((cumulative[:, :-1] == 0) & (np.abs(cumulative[:, 1:]) > 0))
    return [f"Steps from 0 to an amount have no link ratio and {consequence}; there are {count}."] if count else []
