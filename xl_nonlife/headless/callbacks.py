"""The Python functions that rewritten formulas call, and what they learn about each formula on the way."""

from collections.abc import Callable
from itertools import chain
from typing import Any

from xl_nonlife.cells.values.given import ERROR_CODES, error_name
from xl_nonlife.core import limits
from xl_nonlife.core.errors import NonlifeError
from xl_nonlife.functions import catalogue
from xl_nonlife.functions.help.about import general_reason
from xl_nonlife.headless.areas import LAST_COLUMN, LAST_ROW, Area
from xl_nonlife.headless.book import Book
from xl_nonlife.headless.constants import ConstantRanges
from xl_nonlife.headless.excel_functions import engine_error, for_each_cell
from xl_nonlife.headless.sheet import Formula, Value

# The engine's own limit. Larger results are put into their cells by `engine.py`.
LARGEST_SPILL = 10_000
_KINDS = {"Null": "#NULL!", "Div": "#DIV/0!", "Value": "#VALUE!", "Ref": "#REF!", "Name": "#NAME?", "Num": "#NUM!"}
_KINDS |= {"Na": "#N/A", "Spill": "#SPILL!", "Calc": "#CALC!"}
_ERRORS = {ERROR_CODES[name]: engine_error(kind) for kind, name in _KINDS.items()}
_ENGINE_FAILURES = {"Circ": "it is part of a circular reference"}
NOT_CALCULATED = engine_error("NImpl")


def to_engine(value: Value) -> Any:
    return _ERRORS.get(value, engine_error("Value")) if type(value) is int else value


def failure_of(value: Any) -> str:
    """Why the engine gave up, if `value` is one of its own errors rather than one of Excel's."""
    if isinstance(value, dict) and value["kind"] not in _KINDS:
        return _ENGINE_FAILURES.get(value["kind"], "the engine lacks a feature that it uses")
    return ""


def from_engine(value: Any) -> Value:
    if isinstance(value, dict):
        return ERROR_CODES[_KINDS.get(value["kind"], "#VALUE!")]
    return float(value) if type(value) is int else value


def _as_rows(value: Any) -> list[list[Any]]:
    return value if isinstance(value, list) else [[value]]


class Callbacks:
    """The engine may run a formula several times; what is recorded here is from its last run."""

    def __init__(
        self, book: Book, formulas: list[Formula], constants: ConstantRanges, on_result: Callable[[], Any]
    ) -> None:
        self.book, self.formulas, self.constants, self.on_result = book, formulas, constants, on_result
        # In the engine's order, which SHEET() counts by.
        self.sheet_names: list[str] = []
        self.results: dict[Formula, list[list[Any]]] = {}
        self.reasons: dict[Formula, str] = {}
        self.unsupported: dict[Formula, str] = {}
        self._pending: dict[Formula, NonlifeError] = {}
        self._called_add_in: dict[Formula, list[list[Any]]] = {}

    def keep(self, number: float, value: Any) -> Any:
        """Record a formula's result, in the shape that its cells take."""
        formula, rows = self.formulas[int(number)], _as_rows(value)
        if formula not in self.results:
            self.on_result()
        refusal, own_rows = self._pending.pop(formula, None), self._called_add_in.pop(formula, None)
        self.reasons.pop(formula, None)
        if not rows or not rows[0]:
            rows = [[engine_error("Calc")]]
        if formula.is_fixed_array:
            rows = _fit(rows, formula.area)
        elif len(rows) * len(rows[0]) > 1:
            if not formula.may_spill:
                if rows != own_rows:
                    self.unsupported[formula] = "it is not an array formula, and which cell Excel picks is unclear"
                rows = [rows[0][:1]]
            elif obstacle := _obstacle(formula, rows):
                self.reasons[formula] = f"the result needs {obstacle}"
                rows = [[engine_error("Spill")]]
        rows = [[0.0 if cell is None else cell for cell in cells] for cells in rows]
        for cell in chain.from_iterable(rows):
            self._note_failure(formula, cell)
            if refusal and isinstance(cell, dict) and _KINDS.get(cell["kind"]) == refusal.excel_error:
                self.reasons.setdefault(formula, str(refusal))
        self.results[formula] = rows
        return rows if 1 < len(rows) * len(rows[0]) <= LARGEST_SPILL else rows[0][0]

    def call(self, number: float, name: str, kinds: str, *values: Any) -> Any:
        formula = self.formulas[int(number)]
        arguments = [self._argument(formula, kind, value) for kind, value in zip(kinds, values, strict=True)]
        # The engine ends each whole column at its own last cell; lists that belong together need one length.
        columns = [
            value for kind, value in zip(kinds, arguments, strict=True) if kind == "W" and isinstance(value, list)
        ]
        for rows in columns:
            rows += [[None] * len(rows[0])] * (max(map(len, columns)) - len(rows))
        try:
            result = catalogue()[name].call(arguments, uses_1904=self.book.uses_1904)
        except NonlifeError as refusal:
            if formula not in self._pending or not any(type(value) is int for value in arguments):
                self._pending[formula] = refusal
            return to_engine(ERROR_CODES[self._pending[formula].excel_error])
        self._called_add_in[formula] = _as_rows(result)
        return result

    def _argument(self, formula: Formula, kind: str, value: Any) -> Any:
        if kind in "SC":
            return self.constants.rows(int(value)) if kind == "C" else None
        if not isinstance(value, list):
            self._note_failure(formula, value)
            return from_engine(value)
        if kind == "W" and len(value) == LAST_ROW and not any(cell is not None for cells in value for cell in cells):
            return value[:1]
        if {dict, int}.isdisjoint(map(type, chain.from_iterable(value))):
            return value
        return [[self._argument(formula, "V", cell) for cell in cells] for cells in value]

    def _note_failure(self, formula: Formula, value: Any) -> None:
        if failure := failure_of(value):
            self.unsupported.setdefault(formula, failure)

    def why(self, number: float, value: Any, sheet: Any, row: Any, column: Any) -> str:
        for down, cells in enumerate(_as_rows(value)):
            for across, cell in enumerate(cells):
                if not isinstance(cell, dict):
                    continue
                if isinstance(row, dict) or isinstance(sheet, dict):
                    own = str(self._pending.get(self.formulas[int(number)], ""))
                else:
                    own = self._reason_at(int(sheet), int(row) + down, int(column) + across)
                return own or general_reason(error_name(from_engine(cell)) or "")
        return ""

    def _reason_at(self, sheet: int, row: int, column: int) -> str:
        formulas, cell = self.book.sheets[self.sheet_names[sheet - 1].lower()].formulas, Area(row, column, row, column)
        around = (each for each in formulas.values() if each.is_fixed_array and each.area.overlaps(cell))
        formula = formulas.get((row, column)) or next(around, None)
        return self.reasons.get(formula, "") if formula else ""

    def spill(self, number: float, first_cell: Any) -> Any:
        return first_cell if isinstance(first_cell, dict) else self.results.get(self.formulas[int(number)], first_cell)

    def each(self, number: float, name: str, *values: Any) -> Any:
        rows = for_each_cell(name, values, self.book.uses_1904)
        for cell in chain.from_iterable(chain.from_iterable(map(_as_rows, (*values, rows)))):
            self._note_failure(self.formulas[int(number)], cell)
        return rows if len(rows) * len(rows[0]) > 1 else rows[0][0]

    def one(self, number: float, name: str, value: Any) -> Any:
        rows = _as_rows(value)
        if len(rows) * len(rows[0]) > 1:
            self.unsupported[self.formulas[int(number)]] = f"the engine's {name} takes one value where it has an array"
        return rows[0][0]


def _fit(rows: list[list[Any]], area: Area) -> list[list[Any]]:
    """As Excel fills a fixed array: a single row or column repeats, and cells beyond the result are #N/A."""
    if area.size > limits.RANGE_CELLS:
        return [[NOT_CALCULATED]]
    missing = engine_error("Na")
    rows = [cells * area.width if len(cells) == 1 else cells + [missing] * area.width for cells in rows[: area.height]]
    rows = rows * area.height if len(rows) == 1 else rows + [[missing] * area.width] * area.height
    return [cells[: area.width] for cells in rows[: area.height]]


def spill_area(formula: Formula, rows: list[list[Any]]) -> Area:
    return Area(formula.row, formula.column, formula.row + len(rows) - 1, formula.column + len(rows[0]) - 1)


def _obstacle(formula: Formula, rows: list[list[Any]]) -> str:
    sheet, area = formula.sheet, spill_area(formula, rows)
    if area.bottom > LAST_ROW or area.right > LAST_COLUMN:
        return "more cells than the sheet has; move the formula up or to the left"
    if any(area.overlaps(other) for other in sheet.unspillable):
        return f"the cells {area}, where there are merged cells or a table; move the formula"
    taken = sheet.constants_in(area) or [cell for cell in area.cells() if cell in sheet.formulas][1:]
    return (
        f"the cells {area}, but {Area(*min(taken), *min(taken))} is not empty; clear it or move the formula"
        if taken
        else ""
    )
