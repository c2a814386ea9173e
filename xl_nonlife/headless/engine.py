"""Running a workbook's formulas on formualizer."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain, groupby
from typing import Any

import formualizer
from tqdm import tqdm

from xl_nonlife.cells.values.given import error_name
from xl_nonlife.core.errors import InputError
from xl_nonlife.functions.help.about import general_reason
from xl_nonlife.headless.areas import Area, cell_name, quote_sheet, stated_area
from xl_nonlife.headless.book import Book
from xl_nonlife.headless.callbacks import (
    LARGEST_SPILL,
    NOT_CALCULATED,
    Callbacks,
    failure_of,
    from_engine,
    spill_area,
    to_engine,
)
from xl_nonlife.headless.constants import ConstantRanges
from xl_nonlife.headless.excel_functions import engine_error, new_engine
from xl_nonlife.headless.rewriting import Rewriter
from xl_nonlife.headless.sheet import Formula, Sheet, Value

_MOST_PASSES = 12
_UNBOUNDED = 2**31 - 1
Results = dict[Formula, list[list[Any]]]


@dataclass(frozen=True)
class Outcome:
    """`rows` is None if the formula was not calculated. `reason` says why, or explains its `error`."""

    rows: list[list[Value]] | None
    error: str
    reason: str
    calls_add_in: bool


def calculate(book: Book, *, progress: bool = False) -> dict[Formula, Outcome]:
    run = _Run(book)
    with tqdm(total=len(run.formulas), unit="formula", delay=1, leave=False, disable=None if progress else True) as bar:
        # A result too large for the engine to spill reaches its readers in the next pass.
        large: Results = {}
        for _ in range(_MOST_PASSES):
            bar.reset()
            run.evaluate(large, bar.update)
            placed, large = large, run.large_results()
            if large == placed:
                break
        else:
            run.callbacks.unsupported |= dict.fromkeys(large, "its large result does not settle")
    return run.outcomes()


class _Run:
    def __init__(self, book: Book) -> None:
        self.book, self.formulas, self.constants = book, book.formulas(), ConstantRanges()
        self.rewriter = Rewriter(book, {formula: n for n, formula in enumerate(self.formulas)}, self.constants)
        self.rewritten = {formula: self.rewriter.rewrite(formula) for formula in self.formulas}
        self.interruption: BaseException | None = None

    def evaluate(self, large: Results, on_result: Callable[[], Any]) -> None:
        self.engine = engine = new_engine(self.book.uses_1904)
        self.callbacks = Callbacks(self.book, self.formulas, self.constants, on_result)
        for name in ("keep", "call", "why", "spill", "each", "one"):
            engine.register_function(f"XLNL_{name.upper()}", self._guarded(getattr(self.callbacks, name)))
        for sheet in self.book.sheets.values():
            engine.add_sheet(sheet.name)
            for column, cells in sheet.columns.items():
                if self._is_read(sheet, column, column):
                    self._put_column(sheet, column, cells)
        self.callbacks.sheet_names = engine.sheet_names
        for formula, rows in large.items():
            engine.set_values_batch(formula.sheet.name, formula.row, formula.column, rows)
        for formula, rewritten in self.rewritten.items():
            if rewritten.unsupported:
                engine.set_value(formula.sheet.name, formula.row, formula.column, NOT_CALCULATED)
            else:
                engine.set_formula(formula.sheet.name, formula.row, formula.column, rewritten.text)
        try:
            engine.evaluate_all()
        except (formualizer.ExcelEvaluationError, RuntimeError) as error:
            raise self.interruption or InputError(
                f"{self.book.package.name} cannot be calculated here: {error}"
            ) from None
        if self.interruption:
            raise self.interruption

    def _guarded(self, callback: Callable[..., Any]) -> Callable[..., Any]:
        """The engine would turn Ctrl+C, or a fault of ours, into #VALUE! and carry on."""

        def guarded(*values: Any) -> Any:
            try:
                return None if self.interruption else callback(*values)
            except BaseException as interruption:
                self.interruption = interruption
                self.engine.cancel()
                return None

        return guarded

    def _is_read(self, sheet: Sheet, left: int, right: int) -> bool:
        spans = self.rewriter.columns_read[sheet]
        return self.rewriter.reads_anywhere or any(first <= right and left <= last for first, last in spans)

    def _put_column(self, sheet: Sheet, column: int, cells: dict[int, Value]) -> None:
        for _, run in groupby(enumerate(sorted(cells)), key=lambda pair: pair[1] - pair[0]):
            rows = [row for _, row in run]
            self.engine.set_values_batch(sheet.name, rows[0], column, [[to_engine(cells[row])] for row in rows])

    def _rows(self, formula: Formula) -> list[list[Any]]:
        """What was recorded, unless the engine has since put an error in the formula's cell."""
        rows = self.callbacks.results.get(formula)
        first = self.engine.get_value(formula.sheet.name, formula.row, formula.column)
        overruled = isinstance(first, dict) and not (rows and from_engine(rows[0][0]) == from_engine(first))
        return [[first]] if overruled or not rows else rows

    def large_results(self) -> Results:
        large = {formula: self._rows(formula) for formula, rows in self.callbacks.results.items() if _is_large(rows)}
        return {
            formula: rows
            for formula, rows in large.items()
            if self._is_read(formula.sheet, formula.column, formula.column + len(rows[0]) - 1)
        }

    def outcomes(self) -> dict[Formula, Outcome]:
        results = {formula: self._rows(formula) for formula in self.formulas}
        _block_collisions(results)
        failures = {
            formula: self.rewritten[formula].unsupported
            or self.callbacks.unsupported.get(formula)
            or failure_of(results[formula][0][0])
            for formula in self.formulas
        }
        skipped = self._with_dependents({formula: why for formula, why in failures.items() if why})
        outcomes = {}
        for formula, raw in results.items():
            calls_add_in = self.rewritten[formula].calls_add_in
            if formula in skipped:
                outcomes[formula] = Outcome(None, "", skipped[formula], calls_add_in)
                continue
            rows = [[from_engine(cell) for cell in cells] for cells in raw]
            # #N/A beyond the result of a fixed array is Excel's padding, not a failure.
            cells = rows[0][:1] if formula.is_fixed_array else chain.from_iterable(rows)
            error = next((error_name(cell) or "" for cell in cells if type(cell) is int), "")
            reason = error and (self.callbacks.reasons.get(formula) or general_reason(error))
            outcomes[formula] = Outcome(rows, error, reason, calls_add_in)
        return outcomes

    def _with_dependents(self, failures: dict[Formula, str]) -> dict[Formula, str]:
        """Whatever reads an unknown value is unknown, even if IFERROR hides that."""
        skipped = {formula: self.rewritten[formula].unsupported for formula in failures}
        skipped = {formula: why for formula, why in skipped.items() if why}
        queue = list(failures)
        seen = set(queue)
        for formula in queue:
            for dependent in self._dependents(formula):
                if "circular" not in failures.get(dependent, ""):
                    skipped.setdefault(dependent, f"it depends on {formula.address}, which was not calculated")
                if dependent not in seen:
                    seen.add(dependent)
                    queue.append(dependent)
        return failures | skipped

    def _dependents(self, formula: Formula) -> list[Formula]:
        found = []
        for row, column in [(formula.row, formula.column), *formula.stored_cells]:
            address = f"{quote_sheet(formula.sheet.name)}!{cell_name(row, column)}"
            for dependent in self.engine.dependents(address, max_results=_UNBOUNDED, max_work=_UNBOUNDED).dependents:
                sheet, _, cell = dependent.cell.rpartition("!")
                name = sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet
                found.append(self.book.sheets[name.lower()].formulas[stated_area(cell)[:2]])
        return found


def _is_large(rows: list[list[Any]]) -> bool:
    return len(rows) * len(rows[0]) > LARGEST_SPILL


def _block_collisions(results: Results) -> None:
    """The engine keeps its own spills apart, but does not see the large ones."""
    areas: dict[Sheet, dict[Formula, Area]] = defaultdict(dict)
    for formula, rows in results.items():
        areas[formula.sheet][formula] = spill_area(formula, rows)
    for formula in [formula for formula, rows in results.items() if _is_large(rows)]:
        area = areas[formula.sheet].pop(formula)
        if any(area.overlaps(other) for other in areas[formula.sheet].values()):
            results[formula] = [[engine_error("Spill")]]
