"""What starts from a list: payments into a triangle, and policies into their unearned premium."""

from datetime import date
from typing import Any, get_args

from xl_nonlife.core.reserving.triangles.payments import Grain
from xl_nonlife.templates.datasets import CREDITS, dataset
from xl_nonlife.templates.kit import AMOUNT, DATE, HEADING, LABEL, WHOLE, Book
from xl_nonlife.templates.tables import growing_header

_POLICIES = 5001
# Plain years stay years, and other numbers are dates.
_DATE_OR_YEAR = f"[<3000]0;{DATE}"


def payments(book: Book) -> None:
    notes = [
        "Clear the shaded columns and paste a row per payment, with dates or plain years: up to 100,000.",
        "Left empty, the valuation is the end of the latest payment's period. Copy the result to Triangle as values.",
        CREDITS["payments"],
    ]
    page = book.page("Payments", "From a list of payments to a triangle", notes, {"E": 4})
    page.columns("B:C", 13, _DATE_OR_YEAR)
    page.columns("D", 16, AMOUNT)
    page.columns("F", 12, LABEL)
    page.columns("G:XFD", 13, WHOLE)
    rows: list[Any] = [["Accident", "Payment", "Amount"], *dataset("payments")]
    names = ["accident_dates", "payment_dates", "payment_amounts"]
    page.data("B8", "payments", "Payments", rows, [_DATE_OR_YEAR, _DATE_OR_YEAR, AMOUNT], (100_001, 3), names)
    page.heading("F7", "Cumulative triangle")
    page.setting("F8", "Periods", "grain", "year", choices=get_args(Grain))
    page.setting("F9", "Valuation", "payments_valuation", None, _DATE_OR_YEAR)
    page.formula("F11", f"=TRIANGLE({','.join(names)},grain,payments_valuation)", LABEL)
    growing_header(page, "F11:XFD11")
    page.why("B6", "F11")


def policies(book: Book) -> None:
    notes = [
        "Clear the shaded columns and paste a row per policy: up to 5,000. The premium is earned evenly over the term.",
        CREDITS["policies"],
    ]
    page = book.page("Unearned", "Unearned premium", notes, {"E": 2, "G": 4, "H:I": 20})
    page.columns("B:C", 13, DATE)
    page.columns("D", 16, AMOUNT)
    page.columns("F", 16, AMOUNT)
    rows: list[Any] = [["Start", "End", "Premium"], *dataset("policies")]
    names = ["cover_starts", "cover_ends", "written_premiums"]
    page.data("B8", "policies", "Policies", rows, [DATE, DATE, AMOUNT], (_POLICIES, 3), names)
    page.heading("H7", "Result")
    page.setting("H8", "Valuation", "policies_valuation", date(2025, 12, 31), DATE)
    page.text("F7", "Unearned", **HEADING, align="right")
    page.sheet.repeat_rows(6, 7)
    places = f"SEQUENCE({_POLICIES})"
    in_use = f'{places}<=MAX((written_premiums<>"")*{places})'
    page.formula("F8", f"=FILTER(UNEARNED_PREMIUM({','.join(names)},policies_valuation),{in_use})", AMOUNT)
    page.figure("H9", "Total unearned", "=SUM(F8#)")
    page.define("total_unearned", "I9")
    page.why("B6", "F8")
