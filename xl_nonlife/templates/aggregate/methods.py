"""The aggregate loss by every method, where the approximations work and where they fail."""

from xl_nonlife.templates.charts import BLUE, GREEN, ORANGE, PALE_BLUE, Axis, Chart, ChartData, ColumnChart, spilled
from xl_nonlife.templates.kit import ALERT, FACTOR, GENERAL, HEADER, LABEL, MUTED, WHOLE, Book, Page
from xl_nonlife.templates.panels import AMOUNTS, CHANCE, geometrically, print_on_one_page
from xl_nonlife.templates.tables import RULED, RULED_FIGURE, fit_decimals

_METHODS = {
    "fft": "Fast Fourier transform",
    "panjer": "Panjer's recursion",
    "simulation": "Simulation",
    "normal": "Normal",
    "gamma": "Translated gamma",
    "lognormal": "Translated lognormal",
    "normal_power": "Normal power",
    "single_loss": "Single large loss",
}
_HOW = (
    "Enter the number of claims as a Poisson mean or a text such as negbinomial(size=20, mean=100), and the claim "
    "size as a text. The first two methods are right to 0.1 %. The example's model is ASSUMED."
)
_TOP = 17
_ERROR = "+#,##0.00%;-#,##0.00%;0.00%"


def light_tail(book: Book, data: ChartData) -> None:
    notes = [_HOW, "With many claims of similar size the total is nearly normal, and three moments are enough."]
    page = _page(book, "Light tail", "The aggregate loss by every method", notes)
    _model(page, data, "light", 1000, "gamma(shape=100, rate=0.1)")


def heavy_tail(book: Book, data: ChartData) -> None:
    notes = [_HOW, "With a heavy tail a few claims decide the year, and matching moments misleads in both directions."]
    page = _page(book, "Heavy tail", "A heavy tail, where the approximations fail", notes)
    _model(page, data, "heavy", 10, "lognormal(mu=8, sigma=2)")


def _page(book: Book, name: str, title: str, notes: list[str]) -> Page:
    page = book.page(name, title, notes, {"B": 28, "C:F": 16, "G": 3, "H:K": 13})
    print_on_one_page(page, "K48")
    page.why("B6", "B7:K25")
    return page


def statistic(dist: str, name: str) -> str:
    """A formula for a moment that a heavy tail may lack. The table of DIST_STATS leaves those out."""
    return f'=IF(ISERROR({dist}),{dist},IFERROR(VLOOKUP("{name}",DIST_STATS({dist}),2,FALSE),"infinite"))'


def _model(page: Page, data: ChartData, name: str, frequency: float, severity: str) -> None:
    page.heading("B7", "Model")
    for row, (label, part, value) in enumerate(
        (("Number of claims a year", "frequency", frequency), ("Size of a claim", "severity", severity)), 8
    ):
        page.sheet.merge_range(f"C{row}:F{row}", "", page.book.style())
        page.setting(f"B{row}", label, f"{name}_{part}", value, LABEL)
        for letter in "DEF":
            page.input(f"{letter}{row}", None)
    page.text("B10", "Total of the year")
    page.formula("C10", f"=COMPOUND({name}_frequency,{name}_severity)", LABEL, font_color=MUTED)
    page.define(f"{name}_total", "C10")
    moments = (("Mean", "mean", WHOLE), ("Standard deviation", "sd", WHOLE), ("Skewness", "skewness", FACTOR))
    for row, (label, output, style) in enumerate(moments, 11):
        page.figure(f"B{row}", label, statistic(f"{name}_total", output), style)

    _comparison(page, data, name)
    _charts(page, data, name)


def _comparison(page: Page, data: ChartData, name: str) -> None:
    page.heading("B15", "Value at risk")
    page.heading("H15", "Error against the first method")
    page.text("B16", "Level")
    page.define(f"{name}_levels", "C16:F16")
    page.header(f"B{_TOP}", ["Method"])
    # The table has a last column of notes only where a method does not apply.
    compared = f"=AGGREGATE_COMPARE({name}_frequency,{name}_severity,{name}_levels)"
    table = data.block(f"{page.name}: all methods", compared, 6)
    page.why("B26", table.removesuffix("#"))
    for letter, beside, level in zip("CDEF", "HIJK", (0.95, 0.99, 0.995, 0.999), strict=True):
        page.input(f"{letter}16", level, CHANCE)
        page.formula(f"{letter}{_TOP}", f'="VaR "&100*{letter}16&" %"', GENERAL, **HEADER)
        page.formula(f"{beside}{_TOP}", f"={letter}{_TOP}", GENERAL, **HEADER)
        # A level that is entered twice has only one column.
        column = f"1+MATCH({letter}$16,UNIQUE({name}_levels,TRUE),0)"
        for row, (method, label) in enumerate(_METHODS.items(), _TOP + 1):
            page.text(f"B{row}", label, **RULED)
            page.formula(f"{letter}{row}", f'=VLOOKUP("{method}",{table},{column},FALSE)', WHOLE, **RULED_FIGURE)
            exact = f"{letter}${_TOP + 1}"
            error = f'=IF(AND(ISNUMBER({letter}{row}),N({exact})>0),ROUND({letter}{row}/{exact}-1,4),"")'
            page.formula(f"{beside}{row}", error, _ERROR, **RULED_FIGURE)
    page.define(f"{name}_var", "C18:F25")
    fit_decimals(page, ["C11:C12", "C18:F25"], "100*MAX($C$18:$F$18)", WHOLE)
    page.rule("H18:K25", "AND(ISNUMBER(H18),ABS(H18)>0.05)", font_color=ALERT, bold=True)
    methods, notes = f"INDEX({table},0,1)", f"INDEX({table},0,COLUMNS({table}))"
    sentences = f'SUBSTITUTE({methods}&": "&{notes},": "&{methods}&" "," ")'
    reasons = f'=FILTER({sentences},ISTEXT({notes})*({notes}<>"")*({methods}<>"method"),"")'
    page.spill("B43", reasons, [LABEL], len(_METHODS), header=False)
    page.rule("B43:B50", "TRUE", font_color=MUTED)


def _charts(page: Page, data: ChartData, name: str) -> None:
    periods = data.column(f"{page.name}: one year in", f"={geometrically('2', '1000', 30)}", 30)
    axes = Axis("Exceeded one year in", WHOLE, log=True), Axis("Total loss", AMOUNTS)
    chart = Chart(page, "B27", "The year's loss by return period", *axes, (540, 310))
    total = f'COMPOUND({name}_frequency,{name}_severity,"{{}}")'.format
    for method, colour in (("fft", BLUE), ("normal", ORANGE), ("gamma", GREEN)):
        quantiles = f"DIST_QUANTILE({total(method)},1-1/{spilled(periods)})"
        label = f"{page.name}: {method}"
        if method == "fft":
            chart.line(_METHODS[method], periods, data.column(label, f"={quantiles}", 30), colour)
            continue
        # Where a method does not apply, it shrinks to one point on the exact curve.
        applies = f"ISNUMBER(SUM({quantiles}))"
        x = data.column(f"{label}, one year in", f"=IF({applies},{spilled(periods)},2)", 30)
        y = data.column(label, f"=IF({applies},{quantiles},DIST_QUANTILE({name}_total,0.5))", 30)
        chart.points(_METHODS[method], x, y, colour, size=4 if method == "gamma" else 6)

    axes = Axis("Method"), Axis("Error of the VaR", CHANCE)
    bars = ColumnChart(page, "F27", "Errors of four methods", *axes, (510, 310))
    for letter, colour in (("H", PALE_BLUE), ("J", BLUE)):
        bars.columns(f"={letter}{_TOP}", "B20:B23", f"{letter}20:{letter}23", colour)
