"""The lines of a portfolio: distribution texts with or without names, or columns of equally likely outcomes."""

import re
from dataclasses import dataclass

import numpy as np

from xl_nonlife.cells.layout.grid import Grid, columns_with, read_grid, rows_with
from xl_nonlife.cells.layout.reading import Note, Role, by_content, left_out
from xl_nonlife.cells.layout.summaries import find_summary_rows
from xl_nonlife.cells.layout.sums import adds_up
from xl_nonlife.cells.shapes.distributions import read_distribution
from xl_nonlife.cells.values import words
from xl_nonlife.cells.values.given import Given, error_name
from xl_nonlife.cells.values.kinds import BLANK, TEXT
from xl_nonlife.cells.values.labels import as_label, label_text
from xl_nonlife.core import limits
from xl_nonlife.core.capital.correlation import LINES
from xl_nonlife.core.capital.sums.independent_sum import independent_sum
from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.distributions import Distribution, Empirical
from xl_nonlife.core.distributions.forms import FORMS
from xl_nonlife.core.distributions.text import EXAMPLE
from xl_nonlife.core.errors import InputError

_CURE = f"select texts such as {EXAMPLE}, or a column of outcomes for each line"
_RUN = re.compile(r"\W*(?:runs?|sim\w*|scenarios?|trials?|iterations?|samples?|outcomes?|index|n)?\W*", re.IGNORECASE)
_MISTYPED = re.compile(r"\w+\(.*\d.*|[\w ]+\([-\d.; ]+[,.;][-\d.,; ]+\)?|[\w ]+\(\w+ ?=.*")
# So many consecutive whole numbers are hardly outcomes.
_LONG_COUNT = 20


@dataclass(frozen=True)
class Lines:
    """`names` is empty unless every line has one."""

    dists: tuple[Distribution, ...]
    names: tuple[str, ...]
    notes: tuple[Note, ...]


@by_content
def read_lines(given: Given) -> Lines:
    if given.is_single():
        return Lines((read_distribution(given),), (), ())
    grid = read_grid(given)
    if not grid.kinds.any():
        raise InputError(f"{given.name} is empty; {_CURE}")
    grid = grid.take(rows_with(grid.kinds), columns_with(grid.kinds))
    grid.refuse(grid.where(lambda cell: bool(error_name(cell)), grid.kinds >= TEXT), _CURE)
    is_text = grid.where(_is_distribution)
    if not is_text.any():
        return _from_outcomes(grid)
    in_rows, in_columns = rows_with(is_text).sum(), columns_with(is_text).sum()
    if min(in_rows, in_columns) > 1:
        raise InputError(f"{given.name} has distributions in several rows and columns; select one column of them")
    if in_columns > 1:
        return _from_texts(grid.turned(), is_text.T)
    return _from_texts(grid, is_text)


def _is_distribution(cell: str) -> bool:
    """Also one that is mistyped, which must not pass for a heading or a name as "Sum (EUR)" and "Motor (2024)" do."""
    family, _, rest = cell.partition("(")
    if family.strip().lower() in FORMS:
        return bool(re.search(r"\d", rest))
    return bool(_MISTYPED.fullmatch(cell.strip()))


def _name(grid: Grid, row: int, column: int) -> str:
    return label_text(as_label(grid.cell(row, column)))


def _from_texts(grid: Grid, is_text: Booleans) -> Lines:
    column, first = int(columns_with(is_text).argmax()), int(rows_with(is_text).argmax())
    headings = [row for row in range(first) if grid.kinds[row, column] == TEXT]
    # A family without its parameters is no heading.
    headings = [row for row in headings if grid.cell(row, column).strip().lower() not in FORMS.keys() - {"sum"}]
    rows = range(headings[-1] + 1 if headings else 0, grid.shape[0])
    beside = [at for at in range(grid.shape[1]) if at != column]
    # Texts make better names than the numbers beside them, and numbers name a line only from its left.
    naming = [at for at in beside if grid.kinds[first, at] == TEXT] or [at for at in beside if at == 0]
    notes = [left_out(grid, row, Role.HEADING) for row in range(rows.start)]
    notes += [left_out(grid.turned(), at, Role.SIDE) for at in beside if at not in naming[:1]]
    dists: list[Distribution] = []
    names: list[str] = []
    limits.refuse_above(LINES + 1, len(rows), f"lines in {grid.name}", "combine some of them")
    for row in rows:
        name = _name(grid, row, naming[0]) if naming else ""
        if words.is_total(name) or words.is_total(grid.cell(row, column)):
            notes.append(left_out(grid, row, Role.TOTAL, name))
            continue
        dist = read_distribution(Given(grid.place(row, column), grid.cell(row, column)))
        if row == rows[-1] and len(dists) > 1 and dist == independent_sum(dists):
            notes.append(left_out(grid, row, Role.SUMMARY, name))
        else:
            dists.append(dist)
            names.append(name)
    return _lines(grid, dists, names, notes)


def _from_outcomes(grid: Grid) -> Lines:
    if not grid.numeric.any():
        # The parser says best what is wrong with a text.
        read_distribution(Given(grid.place(-1, -1), grid.cell(-1, -1)))
        raise InputError(f"{grid.name} holds no distributions; {_CURE}")
    # Names down the left of long rows: each row is a line.
    if grid.shape[1] > grid.shape[0] + 1 and (grid.kinds[1:, 0] == TEXT).all() and not grid.numeric[0, 0]:
        grid = grid.turned()
    top = int(rows_with(grid.numeric).argmax())
    body, notes = grid.take(slice(top, None)), [left_out(grid, row, Role.HEADING) for row in range(top)]
    if body.shape[0] < 2:
        raise InputError(f"{grid.name} holds a single {grid.row_word} of numbers; {_CURE}")
    names = [_name(grid, top - 1, column) if top else "" for column in range(grid.shape[1])]
    if top:
        grid.take([top - 1]).refuse(grid.take([top - 1]).where(words.is_mistyped_number), "enter a number")
    else:
        _refuse_numbers_as_names(body)
    roles = _roles(body, names)
    notes += [left_out(grid.turned(), at, role, names[at]) for at, role in roles.items()]
    kept = [at for at in range(grid.shape[1]) if at not in roles]
    limits.refuse_above(LINES, len(kept), f"lines in {grid.name}", "give each line a column, with its outcomes below")
    if not kept:
        raise grid.no_numbers()
    labels = body.take(columns=[at for at, role in roles.items() if role in (Role.LABEL, Role.KEY)])
    is_summary, summaries = find_summary_rows(body.take(columns=kept), labels)
    amounts = body.take(~is_summary, kept)
    for at in np.flatnonzero(~columns_with(amounts.kinds)).tolist():
        raise InputError(f"{amounts.turned().row_place(at)} has no outcomes; enter them, or leave it out")
    dists: list[Distribution] = [Empirical(outcomes) for outcomes in amounts.numbers().T]
    return _lines(grid, dists, [names[at] for at in kept], notes + summaries)


def _roles(body: Grid, names: list[str]) -> dict[int, Role]:
    """The columns that are not lines."""
    roles, values = dict[int, Role](), body.rough_numbers()
    for at, name in enumerate(names):
        numbers = values[~np.isnan(values[:, at]), at]
        if not numbers.size and (body.kinds[:, at] != BLANK).any():
            roles[at] = Role.LABEL
        elif words.is_total(name) and len(names) > 1:
            roles[at] = Role.TOTAL
        elif len(names) > 1 and _is_key(body, at, name, numbers):
            roles[at] = Role.KEY
        elif re.match(r"prob|weight|likelihood", name, re.IGNORECASE) and np.isclose(numbers.sum(), 1, 1e-3):
            raise InputError(
                f"{body.turned().row_place(at)} holds probabilities, but outcomes are equally likely; make each line "
                "with DIST_TABLE"
            )
    others = [at for at in range(len(names)) if at not in roles]
    for at in (others[-1], others[0]) if len(others) > 2 and len(values) > 3 else ():
        parts = np.nan_to_num(values[:, [other for other in others if other != at]].T)
        # Shares of one loss can add up to another share by chance.
        if adds_up(values[:, at], parts, 1e-5) and np.linalg.matrix_rank(parts) > 1:
            return {**roles, at: Role.SUMMARY}
    return roles


def _is_key(body: Grid, column: int, name: str, numbers: Floats) -> bool:
    """Whether a column numbers the runs or the years."""
    if numbers.size < 2 or (numbers % 1).any() or not (np.diff(numbers) > 0).all():
        return False
    if name:
        return bool(_RUN.fullmatch(name)) or words.mentions_key(name)
    if (np.diff(numbers) == 1).all() and (numbers.size >= _LONG_COUNT or 1900 < numbers[0] < 2100):
        raise InputError(
            f"{body.turned().row_place(column)} counts up like runs or years; leave it out, or if it is a line, put "
            "the lines' names above their outcomes"
        )
    return False


def _refuse_numbers_as_names(body: Grid) -> None:
    first, rest = body.values[0], body.values[1:]
    counts_up = first.size > 1 and (np.diff(first) == 1).all() and (first[0] == 1 or 1900 < first[0] < 2100)
    if counts_up and len(rest) >= _LONG_COUNT and not (np.abs(rest - first) <= 1).any(axis=0).all():
        raise InputError(
            f"{body.row_place(0)} counts up like a heading; leave it out, or if it holds outcomes, put the lines' "
            "names above it"
        )


def _lines(grid: Grid, dists: list[Distribution], names: list[str], notes: list[Note]) -> Lines:
    if not dists:
        raise InputError(f"{grid.name} holds only a total; {_CURE}")
    if any(names) and not all(names):
        raise InputError(f"line {names.index('') + 1} of {grid.name} has no name; name every line, or none")
    return Lines(tuple(dists), tuple(names) if all(names) else (), tuple(notes))
