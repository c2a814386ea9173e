"""The results of the add-in's formulas as text for a terminal."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TypeVar

from xl_nonlife.cells.values.given import error_name
from xl_nonlife.headless.areas import cell_name
from xl_nonlife.headless.disagreements import Disagreement
from xl_nonlife.headless.outcomes import Outcome
from xl_nonlife.headless.sheet import Formula, Value

T = TypeVar("T")
_HEAD, _TAIL = 24, 6
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_FILE_PREFIXES = re.compile(r"\[\d+\]!|_xl(?:fn|ws|udf|pm)\.")


def results(outcomes: dict[Formula, Outcome], *, in_full: bool = False) -> Iterator[str]:
    shown = [(f, outcome.rows) for f, outcome in outcomes.items() if outcome.calls_add_in and outcome.rows]
    shown = [(formula, rows) for formula, rows in shown if rows != [[""]]]
    for sheet, on_sheet in groupby(shown, key=lambda pair: pair[0].sheet):
        yield from (_plain(sheet.name), "=" * len(sheet.name))
        by_column = sorted(on_sheet, key=lambda pair: (pair[0].column, pair[0].row))
        for is_single, group in groupby(by_column, key=lambda pair: len(pair[1]) * len(pair[1][0]) == 1):
            if is_single:
                singles = [[_heading(formula), _show(rows[0][0])] for formula, rows in group]
                yield from (*_align(_shorten(singles, in_full), [False, False]), "")
                continue
            for formula, rows in group:
                yield from (_heading(formula), *(f"    {line}" for line in _table(rows, in_full)), "")


def problems(outcomes: dict[Formula, Outcome]) -> Iterator[str]:
    for formula, outcome in outcomes.items():
        state = f"is {outcome.error}" if outcome.error else "was not calculated and keeps its stored value"
        yield _plain(f"{formula.address} {state}: {outcome.reason}")


def disagreements(found: list[Disagreement]) -> Iterator[str]:
    for address, stored, calculated in found:
        yield _plain(f"{address} differs: {_in_full(stored)} was stored, and {_in_full(calculated)} is calculated")


def counts(outcomes: dict[Formula, Outcome]) -> str:
    kept = sum(outcome.is_kept for outcome in outcomes.values())
    errors = sum(bool(outcome.error) for outcome in outcomes.values())
    skipped = sum(bool(outcome.reason) for outcome in outcomes.values()) - errors
    line = f"Formulas: {len(outcomes):,}. Errors: {errors:,}. Not calculated: {skipped:,}."
    return line + (f" Left as they were stored: {kept:,}." if kept else "")


def _in_full(value: Value) -> str:
    if isinstance(value, str):
        return f'"{value}"'
    return "nothing" if value is None else f"{value:.15g}" if isinstance(value, float) else _show(value)


def _heading(formula: Formula) -> str:
    text = _FILE_PREFIXES.sub("", _plain(formula.text))
    return f"{cell_name(formula.row, formula.column):<5} ={text if len(text) <= 80 else text[:79] + '…'}"


def _table(rows: list[list[Value]], in_full: bool) -> Iterator[str]:
    numbers = [[cell for cell in column if type(cell) is float] for column in zip(*rows, strict=True)]
    in_cents = [any(abs(x) >= 100 for x in column) and not all(x.is_integer() for x in column) for column in numbers]
    kept = _shorten(rows, in_full)
    texts = [cells if isinstance(cells, str) else list(map(_show, cells, in_cents)) for cells in kept]
    return _align(
        texts, [index > 0 or len(column) == len(rows) if column else False for index, column in enumerate(numbers)]
    )


def _shorten(lines: Sequence[T], in_full: bool) -> Sequence[T | str]:
    hidden = len(lines) - _HEAD - _TAIL
    return lines if in_full or hidden < 2 else [*lines[:_HEAD], f"… {hidden:,} more; --all shows them", *lines[-_TAIL:]]


def _align(lines: Sequence[list[str] | str], to_the_right: list[bool]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*(line for line in lines if isinstance(line, list)), strict=True)]
    for line in lines:
        if isinstance(line, list):
            cells = zip(line, widths, to_the_right, strict=True)
            line = "  ".join(text.rjust(width) if right else text.ljust(width) for text, width, right in cells)
        yield line.rstrip()


def _show(value: Value, in_cents: bool = False) -> str:
    if not isinstance(value, float):
        return _plain(value) if isinstance(value, str) else error_name(value) or str(value).upper()
    if abs(value) < 1e15:
        if value.is_integer() and not in_cents:
            # Years are whole numbers too, and take no comma.
            return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value + 0:.0f}"
        if abs(value) >= 100 or (in_cents and not 0 < abs(value) < 1):
            return f"{value:,.2f}"
    return f"{value:.6g}"


def _plain(text: str) -> str:
    """A workbook's text must not steer the terminal."""
    return _CONTROL.sub(" ", text)
