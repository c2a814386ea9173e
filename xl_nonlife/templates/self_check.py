"""Every function's example beside its expected value, and one cell that says whether all agree."""

import math
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from xl_nonlife.cells.results import Cell
from xl_nonlife.functions import catalogue
from xl_nonlife.functions.declaring.declaration import Declaration
from xl_nonlife.templates.kit import ALERT, GENERAL, LABEL, MUTED, Book, Page

VERDICT = "B7"
NOT_RUN = "NOT RUN: enable editing, then press Ctrl+Alt+F9"
_FIRST_ROW = 11
_VALUE_WIDTH = 40
_PASS_FILL = "#1E7B45"
# Their logs are 0, 1, 2 and 3 times ln 2, so Hill's alpha is 2 / ((k - 1) ln 2).
_CLAIMS = (1.23456, 2.46912, 4.93824, 9.87648)


class _Check(NamedTuple):
    name: str
    formula: str
    expect: Cell
    tolerance: float = 1e-12


def draw(book: Book) -> None:
    # A stored result could show a pass where nothing was calculated.
    book.stores_results = False
    book.workbook.calc_on_load = True
    notes = [
        "Open this workbook in Excel with the add-in installed. Each row calculates a known case afresh.",
        "No results are stored in a new copy, so it cannot pass without the add-in.",
        "If it fails, double-click Doctor.cmd, or run xl-nonlife doctor. After an upgrade, use a new copy.",
    ]
    page = book.page(
        "Self check", "Does the add-in work here?", notes, {"B": 44, "C:D": _VALUE_WIDTH, "E:F": 11, "G": 60}
    )
    _draw_inputs(book)
    checks = [*_checks_of_excel(), *map(_example, catalogue().values())]
    page.header(f"B{_FIRST_ROW - 1}", ["Check", "Calculated", "Expected", "Tolerance", "Agrees"])
    for row, check in enumerate(checks, _FIRST_ROW):
        _draw_check(page, row, check)
    _draw_verdict(page, len(checks))
    page.sheet.freeze_panes(_FIRST_ROW - 1, 0)


def _example(declaration: Declaration) -> _Check:
    example, formula = declaration.example, declaration.example.formula(declaration.name)
    if isinstance(declaration.call(example.arguments), list):
        formula = f"=INDEX({formula[1:]},{example.at[0]},{example.at[1]})"
    return _Check(declaration.name, formula, example.expect, example.tolerance)


def _draw_inputs(book: Book) -> None:
    notes = ["The cells that the first checks read. Leave them as they are."]
    page = book.page("Inputs", "Cells for the checks", notes, {"B:E": 14})
    page.header("C7", ["Claims"], first_is_label=False)
    for row, claim in enumerate(_CLAIMS, 8):
        page.sheet.write_number(f"C{row}", claim, book.style("[$$-409]#,##0.00"))


def _checks_of_excel() -> Iterator[_Check]:
    """What an example with constants does not touch."""
    claims, alpha = "Inputs!C8:C11", 1 / math.log(2)
    yield _Check("A range of currency cells", f"=HILL({claims},3)", alpha)
    yield _Check("A whole column with a heading", "=HILL(Inputs!C:C,3)", alpha)
    yield _Check("A skipped argument", f'=HILL({claims},3,,"next")', alpha / 2)
    yield _Check("A row gives a row", f"=INDEX(HILL({claims},{{2,3}}),1,2)", alpha)
    yield _Check("A column gives a column", f"=INDEX(HILL({claims},{{2;3}}),2,1)", alpha)
    yield _Check("A failure is a real #NUM!", f"=ERROR.TYPE(HILL({claims},99))", 6.0)
    yield _Check("A failure has its reason", f'=ISNUMBER(FIND("99",NONLIFE_WHY(HILL({claims},99))))', True)
    inner = f"NONLIFE_WHY(PARETO_MLE({claims},HILL({claims},99)))"
    yield _Check("An inner failure's reason comes through", f'=ISNUMBER(FIND("99",{inner}))', True)
    wordiest = max(catalogue().values(), key=lambda declared: len(declared.method))
    method = f'VLOOKUP("method",NONLIFE_HELP("{wordiest.name}"),2,FALSE)'
    yield _Check("A table with a text of over 255 characters", f"=LEN({method})", float(len(wordiest.method)))


def _draw_check(page: Page, row: int, check: _Check) -> None:
    got, expected = f"C{row}", f"D{row}"
    shown = page.book.style(GENERAL, align="right", text_wrap=True)
    if isinstance(check.expect, (str, bool)):
        agrees = f"EXACT({got},{expected})"
        page.sheet.set_row(row - 1, 15 * max(len(textwrap.wrap(str(check.expect), _VALUE_WIDTH)), 1))
    else:
        agrees = f"AND(ISNUMBER({got}),ABS({got}-{expected})<=E{row}*IF({expected}=0,1,ABS({expected})))"
        page.sheet.write_number(f"E{row}", check.tolerance, page.book.style("0E+00", font_color=MUTED))
    page.text(f"B{row}", check.name)
    page.sheet.write(expected, check.expect, shown)
    _not_run(page, got, check.formula, shown)
    _not_run(page, f"F{row}", f'=IF(IFERROR({agrees},FALSE),"yes","NO")', shown)
    why = f'=IF(ISERROR({got}),IFERROR(NONLIFE_WHY({got}),""),"")'
    _not_run(page, f"G{row}", why, page.book.style(LABEL, font_color=ALERT, font_size=10), "")


def _draw_verdict(page: Page, count: int) -> None:
    answers = f"F{_FIRST_ROW}:F{_FIRST_ROW + count - 1}"
    agreeing = f'COUNTIF({answers},"yes")'
    # RAND makes Excel ask again on opening, so that a copy saved after a pass fails where the add-in is missing.
    missing = "ISERROR(IF(RAND()>=0,NONLIFE_VERSION()))"
    verdict = (
        f'=IF({missing},"FAIL: the add-in is missing or does not answer",IF({agreeing}={count},'
        f'"PASS: all {count} checks agree","FAIL: "&({count}-{agreeing})&" of {count} checks disagree"))'
    )
    _not_run(page, VERDICT, verdict, page.book.style(LABEL, bold=True, font_size=14), NOT_RUN)
    page.sheet.set_row(6, 22)
    page.text("B8", "Version that answered")
    _not_run(page, "C8", "=NONLIFE_VERSION()", page.book.style(GENERAL, align="right"))
    for word, fill in (("PASS", _PASS_FILL), ("FAIL", ALERT)):
        page.rule("B7:F7", f'LEFT($B$7,4)="{word}"', font_color="#FFFFFF", bg_color=fill)
    page.rule(answers, f'F{_FIRST_ROW}="NO"', font_color="#FFFFFF", bg_color=ALERT)


def _not_run(page: Page, cell: str, formula: str, style: object, stored: str = "not run") -> None:
    page.sheet.write_dynamic_array_formula(cell, formula, style, stored)
