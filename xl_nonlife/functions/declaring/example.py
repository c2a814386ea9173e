"""A function's example: shown in the help, run by the tests, and checked in Excel by the self_check workbook."""

import math
from typing import Any

from xl_nonlife.cells.results import Cell, Cells


class Example:
    """A call with constant arguments, and the value that an outside source gives for it.

    An argument is a value, None to skip it, or a list of rows; a flat list is a column. `expect` is the
    result's cell `at` (row, column), counted from 1, within the relative `tolerance`.
    """

    def __init__(self, *arguments: Any, expect: Cell, at: tuple[int, int] = (1, 1), tolerance: float = 1e-8) -> None:
        self.arguments = tuple(map(_as_excel_sends, arguments))
        self.expect = expect
        self.at = at
        self.tolerance = tolerance

    def formula(self, name: str) -> str:
        return f"={name}({','.join('' if value is None else constant(value) for value in self.arguments)})"

    def expected_text(self) -> str:
        """`expect` as a formula writes it, with the digits that the tolerance vouches for."""
        if isinstance(self.expect, (str, bool)):
            return constant(self.expect)
        digits = math.ceil(-math.log10(max(self.tolerance, 1e-10)))
        return ("about " if digits < 6 else "") + constant(float(f"{self.expect:.{digits}g}"))

    def agrees(self, result: Cells) -> bool:
        cell = result[self.at[0] - 1][self.at[1] - 1] if isinstance(result, list) else result
        if isinstance(cell, (str, bool)) or isinstance(self.expect, (str, bool)):
            return type(cell) is type(self.expect) and cell == self.expect
        return abs(cell - self.expect) <= self.tolerance * (abs(self.expect) or 1)


def _as_excel_sends(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        rows = [cells if isinstance(cells, (list, tuple)) else [cells] for cells in value]
        width = max(map(len, rows))
        return tuple((*map(_as_excel_sends, cells), *[None] * (width - len(cells))) for cells in rows)
    return float(value) if type(value) is int else value


def constant(value: Any) -> str:
    """A value as it is written in a formula."""
    if isinstance(value, tuple):
        return "{" + ";".join(",".join(map(constant, cells)) for cells in value) + "}"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, (int, float)):
        return repr(float(value)).removesuffix(".0").upper()
    return '"' + (value or "").replace('"', '""') + '"'
