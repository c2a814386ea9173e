"""Premium principles side by side."""

from typing import NamedTuple

from xl_nonlife.templates.aggregate.methods import statistic
from xl_nonlife.templates.charts import Axis, ColumnChart
from xl_nonlife.templates.kit import GENERAL, MUTED, PERCENT, WHOLE, Book
from xl_nonlife.templates.panels import CHANCE, print_on_one_page
from xl_nonlife.templates.tables import RULED, RULED_FIGURE, fit_decimals, headings

_RISKS = {
    "Light tail": "light_total",
    "Heavy tail": "heavy_total",
    "Portfolio, gross": "gross_total",
    "Portfolio, net": "net_total",
}


class _Principle(NamedTuple):
    """In `parameter` and `infinite`, {a} is the input, {risk} the distribution, {mean} and {sd} its moments."""

    label: str
    rule: str
    a: float | None
    style: str = GENERAL
    parameter: str = "{a}"
    infinite: str = "NOT(ISNUMBER({mean}))"


_NO_SD = "NOT(ISNUMBER({sd}))"
_HEAVY = 'AND(DIST_TAIL({risk},"class")<>"light",DIST_TAIL({risk},"class")<>"bounded")'
_PRINCIPLES = {
    "net": _Principle("Net", "the mean", None),
    "expected_value": _Principle("Expected value", "(1 + a) × mean", 0.1, PERCENT),
    "sd": _Principle("Standard deviation", "mean + a × sd", 0.25, infinite=_NO_SD),
    "variance": _Principle("Variance", "mean + a × variance/mean", 0.25, GENERAL, "{a}/{mean}", _NO_SD),
    "quantile": _Principle("Quantile", "VaR at the level a", 0.75, CHANCE, infinite="FALSE"),
    "tvar": _Principle("TVaR", "mean of the quantiles above a", 0.5, CHANCE),
    "exponential": _Principle("Exponential", "risk aversion a/sd", 0.5, GENERAL, "{a}/{sd}", _HEAVY),
    "esscher": _Principle("Esscher", "parameter a/sd", 0.25, GENERAL, "{a}/{sd}", _HEAVY),
    "wang": _Principle("Wang", "normal shift a", 0.25),
}


def draw(book: Book) -> None:
    notes = [
        "The risks are the yearly totals of the three sheets before. Enter each principle's parameter a; the "
        "example's are ASSUMED. Three principles divide a by the mean or sd, so that it holds in any currency. "
        "A heavy tail has no exponential or Esscher premium, and so no column in the chart.",
    ]
    widths: dict[str, float] = {"B": 20, "C": 28, "D": 9, "E:H": 15, "I": 3, "J:M": 10}
    page = book.page("Premiums", "Premium principles side by side", notes, widths)
    print_on_one_page(page, "M38")
    page.why("B6", "E9:M21")
    page.heading("B7", "Premium")
    page.heading("J7", "Loading on the mean")
    headings(page, "B8", ["Principle", "", "a", *_RISKS])
    headings(page, "I8", ["", *_RISKS])
    page.text("I8", "")
    page.define("premium_parameters", "D10:D17")
    for row, (name, principle) in enumerate(_PRINCIPLES.items(), 9):
        page.text(f"B{row}", principle.label, **RULED)
        page.text(f"C{row}", principle.rule, font_color=MUTED, **RULED)
        if principle.a is not None:
            page.input(f"D{row}", principle.a, principle.style)
        for letter, beside, risk in zip("EFGH", "JKLM", _RISKS.values(), strict=True):
            cells = {"a": f"$D{row}", "risk": risk, "mean": f"{letter}$19", "sd": f"{letter}$20"}
            parameter = "" if principle.a is None else f",{principle.parameter}"
            premium = f'=IF({principle.infinite},"infinite",PREMIUM({risk},"{name}"{parameter}))'
            page.formula(f"{letter}{row}", premium.format(**cells), WHOLE, **RULED_FIGURE)
            loading = f'=IF(COUNT({letter}{row},{letter}$19)=2,{letter}{row}/{letter}$19-1,"")'
            page.formula(f"{beside}{row}", loading, PERCENT, **RULED_FIGURE)
    for row, (label, output) in enumerate((("Mean", "mean"), ("Standard deviation", "sd")), 19):
        page.text(f"B{row}", label)
        for letter, risk in zip("EFGH", _RISKS.values(), strict=True):
            page.formula(f"{letter}{row}", statistic(risk, output), WHOLE, align="right", shrink=True)
    for letter in "EFGH":
        fit_decimals(page, [f"{letter}9:{letter}20"], f"100*MAX(${letter}$9:${letter}$17)", WHOLE)

    axes = Axis("Principle"), Axis("Loading on the mean", "0%")
    chart = ColumnChart(page, "B22", "What each principle charges for the risk", *axes, (1165, 330))
    for letter, label in zip("JKLM", _RISKS, strict=True):
        chart.columns(label, "B10:B17", f"{letter}10:{letter}17")
