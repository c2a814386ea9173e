"""The lines of a portfolio: distribution texts with or without names, or columns of equally likely outcomes."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from xl_nonlife.cells.layout.grid import Grid, columns_with, read_grid, rows_with
from xl_nonlife.cells.layout.reading import Note, Role, by_content, left_out
from xl_nonlife.cells.layout.summaries import find_summary_rows
from xl_nonlife.cells.shapes.distributions import read_distribution, starts_with_family
from xl_nonlife.cells.shapes.outcome_columns import LONG_COUNT, is_key, speaks_of_runs, sum_columns
from xl_nonlife.cells.values import words
from xl_nonlife.cells.values.given import Given, error_name
from xl_nonlife.cells.values.kinds import BLANK, TEXT
from xl_nonlife.cells.values.labels import as_label, label_text
from xl_nonlife.core import limits
from xl_nonlife.core.capital.correlation import LINES
from xl_nonlife.core.capital.sums.independent_sum import Sum
from xl_nonlife.core.checks import Booleans, Floats, quote
from xl_nonlife.core.distributions import Distribution, Empirical
from xl_nonlife.core.distributions.forms import FORMS
from xl_nonlife.core.distributions.text import EXAMPLE
from xl_nonlife.core.errors import InputError

_CURE = f"select texts such as {EXAMPLE}, or a column of outcomes for each line"
_MISTYPED = re.compile(r"\w+\(.*\d.*|[\w ]+\([-\d.; ]+[,.;][-\d.,; ]+\)?|[\w ]+\(\w+ ?=.*")
_HEADING = re.compile(
    r"(?:(?:lines?|lob|business|class|segment|name|risk|peril|module|of|sparte|branche|dist\w*|verteilung|loi|model|text|"
    r"annual|aggregate|gross|net|loss(?:es)?|claims|result|sum)\b\W*)+(?:\(.*\))?",
    re.IGNORECASE,
)
_WHOLE = re.compile(
    r"(?:whole |entire )?(?:portfolio|account|company)|overall|all(?: lines| classes| lobs?)?", re.IGNORECASE
)
_LEVEL = re.compile(
    r"percentiles?|quantiles?|(?:confidence )?level|confidence|probability|return period.*", re.IGNORECASE
)
_EVEN_LEVELS = 99
_COINCIDENCE = 3e-3


@dataclass(frozen=True)
class Lines:
    """`names` is empty unless every line has one. `first_row` holds outcomes that might be meant as names."""

    dists: tuple[Distribution, ...]
    names: tuple[str, ...]
    notes: tuple[Note, ...]
    first_row: tuple[str, ...] = ()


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
    headings = [row for row in headings if not starts_with_family(grid.cell(row, column))]
    rows = range(headings[-1] + 1 if headings else 0, grid.shape[0])
    beside = [at for at in range(grid.shape[1]) if at != column]
    # Texts make better names than the numbers beside them, and numbers name a line only from its left.
    naming = [at for at in beside if grid.kinds[first, at] == TEXT] or [at for at in beside if at == 0]
    if headings and naming:
        _refuse_line_as_heading(grid.take([headings[-1]], [naming[0], column]))
    notes = [left_out(grid, row, Role.HEADING) for row in range(rows.start)]
    notes += [left_out(grid.turned(), at, Role.SIDE) for at in beside if at not in naming[:1]]
    if is_text.sum() == 1 and len(rows) > 2 and grid.numeric[rows[1:], :].any(axis=1).all():
        raise InputError(
            f"{grid.name} has a distribution beside a column of numbers; turn each line's outcomes into a "
            "distribution with DIST_SHIFT(outcomes,0), and select the distributions"
        )
    # Some of the rows may be totals; the core counts what is left.
    if len(rows) > 2 * LINES:
        limits.refuse_above(LINES, len(rows), f"lines in {grid.name}", "combine some of them")
    names = {row: _name(grid, row, naming[0]) if naming else "" for row in rows}
    totals = [row for row in rows if words.is_total(names[row]) or words.is_total(grid.cell(row, column))]
    dists = {
        row: read_distribution(Given(grid.place(row, column), grid.cell(row, column)))
        for row in rows
        if row not in totals
    }
    sums = _sums_of_others(dists)
    notes += [left_out(grid, row, Role.TOTAL if row in totals else Role.SUMMARY, names[row]) for row in totals + sums]
    kept = [row for row in dists if row not in sums]
    if 0 < len(doubted := [row for row in kept if _is_called_total(names[row])]) < len(kept):
        raise InputError(
            f"{grid.row_place(doubted[0])} is named {quote(names[doubted[0]])}, but is not the sum of other lines; "
            "leave it out of the range if it is a total, or rename it"
        )
    return _lines(grid, [dists[row] for row in kept], [names[row] for row in kept], notes)


def _refuse_line_as_heading(pair: Grid) -> None:
    """A first line with a remark in place of its distribution stands just as a header does."""
    name, text = (str(cell).strip()[:200] for cell in pair.cells())
    if pair.kinds.all() and not (words.is_heading(name) or _HEADING.fullmatch(name) or _HEADING.fullmatch(text)):
        raise InputError(
            f"{pair.row_place(0)} has {quote(text)} beside {quote(name)}; enter that line's distribution, or leave "
            f"the {pair.row_word} out if it is a heading"
        )


def _is_called_total(name: str) -> bool:
    return words.mentions_total(name) or bool(_WHOLE.fullmatch(name))


def _sums_of_others(dists: dict[int, Distribution]) -> list[int]:
    """The rows that are DIST_SUM of two or more of the others, wherever those stand."""
    if not any(isinstance(dist, Sum) for dist in dists.values()):
        return []
    parts = {
        row: Counter(line.text for line in (dist.lines if isinstance(dist, Sum) else [dist]))
        for row, dist in dists.items()
    }
    sums: list[int] = []
    smallest_first = sorted(parts, key=lambda row: parts[row].total())
    for position, row in enumerate(smallest_first):
        missing, used = parts[row], 0
        for other in smallest_first[:position]:
            if other not in sums and parts[other] <= missing:
                missing, used = missing - parts[other], used + 1
        if used > 1 and not missing:
            sums.append(row)
    return sorted(sums)


def _from_outcomes(grid: Grid) -> Lines:
    if not grid.numeric.any():
        # The parser says best what is wrong with a text.
        read_distribution(Given(grid.place(-1, -1), grid.cell(-1, -1)))
        raise InputError(f"{grid.name} holds no distributions; {_CURE}")
    # Names down the left of long rows: each row is a line.
    if grid.shape[1] > grid.shape[0] + 1 and (grid.kinds[1:, 0] == TEXT).all() and not grid.numeric[0, 0]:
        grid = grid.turned()
    top = int(rows_with(grid.numeric).argmax())
    has_codes = _starts_with_codes(grid.take(slice(top, None)))
    top += has_codes
    body, notes = grid.take(slice(top, None)), [left_out(grid, row, Role.HEADING) for row in range(top)]
    if body.shape[0] < 2:
        raise InputError(f"{grid.name} holds a single {grid.row_word} of numbers; {_CURE}")
    names = [_name(grid, top - 1, column) if top else "" for column in range(grid.shape[1])]
    if has_codes:
        notes.append(Note(f"The whole numbers in {grid.row_place(top - 1)} were read as the lines' names."))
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
    _refuse_rows_as_lines(labels.take(~is_summary), [names[at] for at in roles])
    sums = [kept[at] for at in sum_columns(amounts)]
    notes += [left_out(grid.turned(), at, Role.SUMMARY, names[at]) for at in sums]
    kept = [at for at in kept if at not in sums]
    for at in kept:
        if len(names) > 1 and words.is_statistic(names[at]):
            raise InputError(
                f"{grid.turned().row_place(at)} is headed {quote(names[at])}, like a statistic rather than a line; "
                "leave it out, make distributions from means and sds with DIST_MATCH, or if it is a line, rename it"
            )
    outcomes = body.take(~is_summary, kept)
    _refuse_gaps(outcomes)
    dists: list[Distribution] = [Empirical(column) for column in outcomes.numbers().T]
    lines = _lines(grid, dists, [names[at] for at in kept], notes + summaries)
    return lines if has_codes else replace(lines, first_row=tuple(_name(body, 0, at) for at in kept))


def _refuse_gaps(outcomes: Grid) -> None:
    """A pivot table leaves a year without a loss blank. Skipping it would raise the line's mean."""
    is_filled = outcomes.kinds != BLANK
    goes_on = np.logical_or.accumulate(is_filled[::-1])[::-1]
    gaps = ~is_filled & goes_on & rows_with(is_filled)[:, None]
    outcomes.refuse(gaps, "enter 0 if there was no loss, or else close the gap")


def _starts_with_codes(body: Grid) -> bool:
    """Whether the first row holds different whole numbers above outcomes that are hardly ever whole."""
    values = body.rough_numbers()[:, body.numeric[0]]
    codes, shares = values[0], (values % 1 == 0).sum(axis=0) / (~np.isnan(values)).sum(axis=0)
    are_codes = len(set(codes)) == codes.size > 1 and (codes % 1 == 0).all() and (codes >= 0).all()
    return bool(are_codes and shares.max() < 0.2 and shares.prod() < _COINCIDENCE)


def _refuse_rows_as_lines(labels: Grid, headings: list[str]) -> None:
    """A few rows with names, such as lines with their capital, must not pass for outcomes."""
    if labels.shape[0] > LINES or any(map(speaks_of_runs, headings)):
        return
    is_name = labels.where(lambda cell: not (speaks_of_runs(cell) or re.search(r"(?:19|20)\d\d", cell)))
    if rows_with(is_name).sum() > labels.shape[0] / 2:
        raise InputError(
            f"{labels.name} has a name for each {labels.row_word} of numbers, so these may be lines rather than "
            "equally likely outcomes; give each line a distribution, as from DIST_MATCH, or if they are outcomes, "
            "leave their names out"
        )


def _roles(body: Grid, names: list[str]) -> dict[int, Role]:
    """The columns that are not lines."""
    roles, values = dict[int, Role](), body.rough_numbers()
    for at, name in enumerate(names):
        numbers = values[~np.isnan(values[:, at]), at]
        if not numbers.size and (body.kinds[:, at] != BLANK).any():
            roles[at] = Role.LABEL
        elif words.is_total(name) and len(names) > 1:
            roles[at] = Role.TOTAL
        elif len(names) > 1 and _LEVEL.fullmatch(name) and _are_levels(numbers):
            _refuse_uneven_levels(body.take(columns=[at]).turned(), name, numbers)
            roles[at] = Role.KEY
        elif len(names) > 1 and is_key(body, at, name, numbers):
            roles[at] = Role.KEY
        elif re.match(r"prob|weight|likelihood", name, re.IGNORECASE) and np.isclose(numbers.sum(), 1, 1e-3):
            raise InputError(
                f"{body.turned().row_place(at)} holds probabilities, but outcomes are equally likely; make each line "
                "with DIST_TABLE"
            )
    return roles


def _are_levels(numbers: Floats) -> bool:
    """In strict order, and not probabilities that add up to 1."""
    steps = np.diff(numbers)
    return bool(steps.size and ((steps > 0).all() or (steps < 0).all()) and not np.isclose(numbers.sum(), 1, 1e-3))


def _refuse_uneven_levels(line: Grid, name: str, levels: Floats) -> None:
    """Only the quantiles at many evenly spaced levels are equally likely outcomes."""
    steps = np.diff(levels)
    if levels.size < _EVEN_LEVELS or not np.allclose(steps, steps[0]) or name.lower().startswith("return"):
        raise InputError(
            f"{line.row_place(0)} is headed {quote(name)}, but quantiles are not equally likely outcomes; give the "
            "simulated outcomes themselves, or a distribution for each line"
        )


def _refuse_numbers_as_names(body: Grid) -> None:
    first, rest = body.values[0], body.values[1:]
    counts_up = first.size > 1 and (np.diff(first) == 1).all() and (first[0] == 1 or 1900 < first[0] < 2100)
    if counts_up and len(rest) >= LONG_COUNT and not (np.abs(rest - first) <= 1).any(axis=0).all():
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
