"""The ranges that go with a triangle: an amount for each origin, a second triangle, marks and factors."""

from collections.abc import Hashable, Sequence

import numpy as np

from xl_nonlife.cells.layout.axes import Axis, Kind, joined_axis, read_axis
from xl_nonlife.cells.layout.grid import Grid, read_grid
from xl_nonlife.cells.layout.reading import Note, Role, announce, left_out
from xl_nonlife.cells.shapes.lists import find_list
from xl_nonlife.cells.shapes.triangles.block import NOWHERE
from xl_nonlife.cells.shapes.triangles.triangle import Triangle
from xl_nonlife.cells.values.given import Given
from xl_nonlife.cells.values.kinds import BLANK, TEXT
from xl_nonlife.cells.values.labels import as_label, label_key, label_text
from xl_nonlife.core import checks
from xl_nonlife.core.checks import Booleans, Floats, quote
from xl_nonlife.core.errors import InputError


def per_origin(triangle: Triangle, given: Given) -> tuple[Triangle, Floats]:
    """An amount for each origin, in the core's order, by label where both have labels and else by position.

    The triangle gains the origins without claims for which there is an amount.
    """
    grid = read_grid(given)
    listing = find_list(grid, is_keyed=True)
    amounts, whole = listing.amounts, triangle.whole or triangle
    if amounts.shape[1] > 1:
        raise InputError(f"{given.name} has numbers in several columns; select one, with an amount for each origin")
    announce(listing.notes)
    values = checks.amounts(amounts.numbers()[:, 0], given.name)
    axis = _origin_axis(listing.labels) if listing.labels else None
    if axis is not None and (keys := _keys(whole, axis)):
        return _by_label(triangle, values, axis, *keys)
    filled = (~np.isnan(values)).nonzero()[0]
    for candidate in (triangle, whole):
        if len(filled) == len(candidate.order):
            if axis is not None and axis.kind is Kind.PERIODS and axis.count == len(filled) == len(candidate.values):
                return candidate, values[axis.in_order]
            return candidate, _in_core_order(candidate, values[filled])
    # A column that was selected level with the triangle also has cells beside its Prior row.
    beside = dict(zip(amounts.rows[filled].tolist(), values[filled].tolist(), strict=True))
    is_level = (grid.turned() if amounts.is_turned else grid).shape[0] == triangle.places.selected[0]
    for candidate in (whole, triangle) if is_level and triangle.is_labelled else ():
        if all(row in beside for row in candidate.places.rows[candidate.order].tolist()):
            return candidate, np.array([beside.get(row, 0.0) for row in candidate.places.rows.tolist()])
    count, origins = checks.show_count(len(filled)), len(triangle.order)
    raise InputError(
        f"{given.name} holds {count} but {triangle.name} has {origins} origins; give one amount for each origin"
    )


def _in_core_order(triangle: Triangle, listed: Floats) -> Floats:
    values = np.zeros(len(triangle.values))
    values[triangle.order] = listed
    return values


def _origin_axis(labels: Grid) -> Axis:
    lines = [labels.take(columns=[at]) for at in range(labels.shape[1])]
    axes = [*map(read_axis, lines), *filter(None, map(joined_axis, lines, lines[1:]))]
    return max(axes[::-1], key=lambda axis: (axis.kind is Kind.PERIODS, axis.repeated is None))


def _keys(triangle: Triangle, axis: Axis) -> tuple[Sequence[Hashable], Sequence[Hashable]] | None:
    """What names each origin, in the core's order, and each amount. None if they are not named alike."""
    if triangle.starts is not None and axis.kind is Kind.PERIODS:
        starts, theirs = triangle.starts, axis.points
        # 2019/20 is the year that starts on 1 July 2019.
        if axis.step == 12 == np.diff(starts).min(initial=12):
            starts, theirs = starts // 12, theirs // 12
        elif len(starts) > 1 and axis.step != np.diff(starts).min():
            raise InputError(f"{axis.line.name} is labelled with other periods than {triangle.name}; use its origins")
        return starts.tolist(), theirs.tolist()
    ours: list[Hashable] = [None] * len(triangle.values)
    for origin, label in zip(triangle.order.tolist(), triangle.labels, strict=True):
        ours[origin] = label_key(label)
    named = [label_key(as_label(cell)) for cell in axis.line.cells()]
    is_shared = triangle.is_labelled and len(set(ours)) == len(ours) and len(set(ours) & set(named)) > len(ours) / 2
    return (ours, named) if is_shared and (axis.kind is not Kind.AGES or set(ours) - {None} <= set(named)) else None


def _by_label(
    triangle: Triangle, values: Floats, axis: Axis, ours: Sequence[Hashable], theirs: Sequence[Hashable]
) -> tuple[Triangle, Floats]:
    name, whole = axis.line.name, triangle.whole or triangle
    found: dict[Hashable, float] = {}
    notes: list[Note] = []
    for at, key in enumerate(theirs):
        if key in found:
            shown = quote(label_text(axis.label(at)))
            raise InputError(f"{axis.line.row_place(at)} has the origin {shown} a second time; give each one amount")
        if key in ours:
            found[key] = values[at]
        else:
            notes.append(left_out(axis.line, at, Role.SIDE, axis.label(at)))
    announce(notes)
    is_kept = np.isin(whole.places.rows, triangle.places.rows)
    amounts = np.array([found.get(key, np.nan) for key in ours])
    for origin, label in zip(whole.order.tolist(), whole.labels, strict=True):
        if np.isnan(amounts[origin]) and np.nan_to_num(whole.values[origin]).any():
            raise InputError(
                f"{name} has no amount for the origin {quote(label_text(label))} of {triangle.name}; "
                "label both with the same origins"
            )
    amounts = np.nan_to_num(amounts)
    if amounts[whole.places.rows == NOWHERE].any():
        raise InputError(f"{name} has an amount for an origin that {triangle.name} skips; give it a row there too")
    return (whole, amounts) if amounts[~is_kept].any() else (triangle, amounts[is_kept])


def same_origins(first: Triangle, second: Triangle) -> tuple[Triangle, Triangle]:
    """Two triangles of one portfolio, each with the empty origins for which the other has amounts."""
    if first.values.shape != second.values.shape:
        first, second = first.whole or first, second.whole or second
    if first.starts is not None and second.starts is not None:
        unit = 12 if np.diff(first.starts).min(initial=12) == 12 else 1
        agree = np.array_equal(first.starts // unit, second.starts // unit)
    else:
        names = [_names_in_core_order(each) for each in (first, second)]
        agree = names[0] == names[1] or len(set(names[0]) & set(names[1])) <= len(names[0]) / 2
    if not agree:
        raise InputError(
            f"{first.name} and {second.name} are labelled with different origins; select the same origins in both"
        )
    if first.timing and second.timing and first.values.shape == second.values.shape:
        ages = first.timing.ages, second.timing.ages
        if first.has_ages and second.has_ages and ages[0][0] % 12 and ages[1][0] % 12 and (ages[0] != ages[1]).any():
            raise InputError(f"{first.name} and {second.name} have different ages; value both at the same date")
    return first, second


def _names_in_core_order(triangle: Triangle) -> list[str]:
    """Only words count, since one triangle may number its origins from 0 and the other from 1."""
    labels = [triangle.labels[at] for at in np.argsort(triangle.order)]
    return [label_key(label) for label in labels if isinstance(label, str)]


def marks(triangle: Triangle, given: Given) -> Booleans:
    """A range of marks that is shaped like the selection, like the amounts or like their link ratios."""
    grid, places, ages = read_grid(given), triangle.places, triangle.values.shape[1]
    grid, origins = grid.turned() if places.is_turned else grid, len(triangle.order)
    if grid.shape == places.selected:
        rows, columns = places.rows, places.columns
        _refuse_other_labels(triangle, grid)
    elif grid.shape in ((origins, ages), (origins, ages - 1)):
        rows, columns = np.full(len(triangle.values), NOWHERE), np.tile(np.arange(ages), (len(triangle.values), 1))
        rows[triangle.order] = np.arange(origins)
    else:
        height, width = grid.turned().shape if places.is_turned else grid.shape
        raise InputError(
            f"{given.name} has {height} rows and {width} columns but {triangle.name} has "
            f"{origins} origins and {ages} development periods; select a range of the same shape"
        )
    at = rows[:, None], columns[:, :-1]
    is_real = (at[0] != NOWHERE) & (at[1] != NOWHERE)
    filled = np.zeros(grid.shape, dtype=bool)
    filled[np.broadcast_to(at[0], is_real.shape)[is_real], at[1][is_real]] = True
    filled &= grid.kinds != BLANK
    marked = grid.where(lambda cell: _plain(cell) in (1, "1", "x", "true"), filled)
    unmarked = grid.where(lambda cell: _plain(cell) in (0, "0", "false"), filled)
    grid.refuse(filled & ~marked & ~unmarked, "mark it with x, 1 or TRUE, or clear the cell")
    return np.pad(marked[at] & is_real, ((0, 0), (0, 1)))


def _plain(cell: object) -> object:
    return cell.strip().lower() if isinstance(cell, str) else cell


def _refuse_other_labels(triangle: Triangle, grid: Grid) -> None:
    """Marks with the origins in another order would strike the wrong link ratios."""
    ours = [label_key(label) for label in triangle.labels]
    for column in range(triangle.places.columns[triangle.places.columns != NOWHERE].min() * triangle.is_labelled):
        line = grid.take(triangle.places.rows[triangle.order], [column])
        theirs = [label_key(as_label(cell)) for cell in line.cells()]
        if theirs != ours and len(set(theirs) & set(ours)) > len(ours) / 2 and "" not in theirs:
            raise InputError(f"{grid.name} is labelled with other origins than {triangle.name}; list them alike")


def per_step(triangle: Triangle, given: Given) -> Floats:
    """One number or blank for each step from an age to the next."""
    grid, places, steps = read_grid(given), triangle.places, triangle.values.shape[1] - 1
    if 1 not in grid.shape:
        raise InputError(f"{given.name} must be a single row; select just one")
    label = (np.arange(grid.kinds.size) == 0).reshape(grid.shape) & (grid.kinds == TEXT)
    values = grid.numbers(skip=label).ravel()
    is_level = (grid.turned() if places.is_turned else grid).shape == (1, places.selected[1])
    start = max(places.columns[0, 0], 0) if is_level else 0
    if not np.isnan(values[:start]).all():
        start = 0
    values = values[max(start, label.sum()) :]
    if len(values) < steps or not np.isnan(values[steps:]).all():
        raise InputError(
            f"{given.name} must hold {steps} cells, one for each development step of {triangle.name}; "
            "leave a cell empty to keep its estimate, and give a tail in the argument tail"
        )
    return values[:steps]
