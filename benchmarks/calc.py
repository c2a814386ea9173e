"""`calc -o` on filled columns: time beside ten times that for a tenth of the rows."""

from collections.abc import Callable, Iterator
from typing import Any

from benchmarks.harness import Comparison, Timing, timed
from tests.headless.as_excel import Stored, excel_book
from xl_nonlife.headless import recalculate

ROWS = 500
# The formulas of columns A and B, and whether what Excel calculated is calculated again.
SHEETS = {
    "macros and their shares of the total": ("MYMACRO({row})", "A{row}/SUM(A$1:A${last})", True),
    "macros and their running total": ("MYMACRO({row})", "SUM(A$1:A{row})", True),
    "lookups in a calculated column": ("{row}*2", "VLOOKUP({row}*2,A$1:A${last},1)", True),
    "INDEX and MATCH in a whole column": ("{row}*2", "INDEX(A:A,MATCH({row}*2,A:A,0))", True),
    "HILL beside Excel's own results": ("{row}*2", "[1]!HILL({{1;2;4;8}},3)*A{row}", False),
}


def _job(first: str, second: str, full: bool, rows: int) -> Callable[[], Any]:
    cells = {
        f"{column}{row}": Stored(formula.format(row=row, last=rows), row)
        for row in range(1, rows + 1)
        for column, formula in (("A", first), ("B", second))
    }
    content = excel_book(cells)
    return lambda: recalculate(content, full=full).to_bytes()


def comparisons() -> Iterator[Comparison]:
    for name, sheet in SHEETS.items():
        linear = Timing(10 * timed(_job(*sheet, ROWS)).seconds, None)
        job = f"calc -o, {10 * ROWS:,} rows of {name}"
        yield Comparison(job, "10 × its time for a tenth", timed(_job(*sheet, 10 * ROWS)), linear, 0.5, None)
