"""More that goes with a triangle: rows by age, an index by diagonal, earlier ultimates and further triangles."""

from dataclasses import replace

import numpy as np

from xl_nonlife.cells.layout.axes import Kind, read_axis
from xl_nonlife.cells.layout.grid import read_grid, rows_with, span_of
from xl_nonlife.cells.layout.reading import announce
from xl_nonlife.cells.shapes.lists import find_list
from xl_nonlife.cells.shapes.triangles.joining import per_origin, same_origins
from xl_nonlife.cells.shapes.triangles.triangle import Triangle
from xl_nonlife.cells.values.given import Given
from xl_nonlife.cells.values.kinds import TEXT
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError
from xl_nonlife.core.reserving.triangles.amounts import latest_age


def read_by_age(given: Given) -> Floats:
    """A row or column in which the place of a number counts, up to its last. NaN for the blanks before that."""
    grid = read_grid(given)
    if 1 not in grid.shape:
        raise InputError(f"{given.name} must be a single row or column; select its numbers alone")
    label = (np.arange(grid.kinds.size) == 0).reshape(grid.shape) & (grid.kinds == TEXT)
    values = grid.numbers(skip=label).ravel()[label.sum() :]
    filled = np.flatnonzero(~np.isnan(values))
    if not filled.size:
        raise grid.no_numbers()
    return values[: filled[-1] + 1]


def read_full_by_age(given: Given) -> Floats:
    """The same, from the first number on and without gaps."""
    values = read_by_age(given)
    first = int(np.isnan(values).argmin())
    # One empty cell may be a corner, but more would move every number to a younger age.
    gaps = np.flatnonzero(np.isnan(values))[first == 1 :]
    if gaps.size:
        raise InputError(f"{given.name} has no number in its cell {gaps[0] + 1}; enter one for every age")
    return values[first:]


def read_index(given: Given) -> Floats:
    """A list by calendar period, which is put oldest first if periods stand beside it."""
    listing = find_list(read_grid(given), is_keyed=True)
    if listing.amounts.shape[1] > 1:
        raise InputError(f"{given.name} has numbers in several columns; select one")
    announce(listing.notes)
    values = listing.amounts.numbers()[:, 0]
    if listing.labels and (axis := read_axis(listing.labels.take(columns=[0]))).kind is Kind.PERIODS:
        values = values[axis.in_order]
    return values[~np.isnan(values)]


def per_earlier_origin(triangle: Triangle, given: Given) -> tuple[Triangle, Floats]:
    """As `per_origin`, for amounts of a diagonal ago, when the newest origin may not have existed. It then gets 0."""
    try:
        return per_origin(triangle, given)
    except InputError:
        grid = read_grid(given)
        has_numbers = rows_with((grid if grid.shape[0] > 1 else grid.turned()).numeric)
        # After a gap, the amounts would move to the wrong origins.
        if latest_age(triangle.values)[-1] or (span_of(has_numbers) & ~has_numbers).any():
            raise
    is_older = triangle.order < len(triangle.values) - 1
    older = replace(
        triangle,
        values=triangle.values[:-1],
        labels=tuple(label for label, stays in zip(triangle.labels, is_older, strict=True) if stays),
        order=triangle.order[is_older],
        places=replace(triangle.places, rows=triangle.places.rows[:-1], columns=triangle.places.columns[:-1]),
        starts=None if triangle.starts is None else triangle.starts[:-1],
        whole=None,
    )
    return triangle, np.append(per_origin(older, given)[1], 0.0)


def all_same_origins(first: Triangle, *others: Triangle) -> list[Triangle]:
    """`same_origins` for any number of triangles."""
    for other in others:
        first = same_origins(first, other)[0]
    return [first, *(same_origins(first, other)[1] for other in others)]
