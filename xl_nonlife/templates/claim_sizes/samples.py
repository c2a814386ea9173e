"""Draws from the four families, and the diagnostic charts that tell them apart."""

from xl_nonlife.templates.charts import GREY, Axis, Chart, ChartData
from xl_nonlife.templates.claim_sizes.families import ASSUMED, DRAWS, FAMILIES, SHORT_AMOUNTS, by_family
from xl_nonlife.templates.kit import AMOUNT, WHOLE, Book, Page
from xl_nonlife.templates.panels import AMOUNTS, Plot, print_on_one_page

_SIZE, _POINTS = (405, 300), 150
_SIMULATED = f"The {DRAWS:,} draws of each family are SIMULATED. {ASSUMED}"
_BOX = {"Lower whisker": 2, "Lower quartile": 3, "Median": 4, "Upper quartile": 5, "Upper whisker": 6}
# One stroke of the pen draws a box with its whiskers: how far from the middle, and at which line of _BOX.
_STROKE = [(0, 0), (0, 1), (-1, 1), (-1, 2), (1, 2), (-1, 2), (-1, 3), (0, 3), (0, 4), (0, 3), (1, 3), (1, 1), (0, 1)]
_FIRST_BOX_ROW = 40


def draws(book: Book) -> None:
    page = book.page("Draws", "The draws", [_SIMULATED, "Only the first rows print."], {})
    page.columns("B:E", 22, AMOUNT)
    page.sheet.set_tab_color(GREY)
    print_on_one_page(page, "H37")
    page.why("B6", "B8:E8")
    page.header("B7", list(FAMILIES), first_is_label=False)
    for number, (letter, family) in enumerate(zip("BCDE", map(str.lower, FAMILIES), strict=True)):
        # Columns with the same seed would move together.
        page.formula(f"{letter}8", f"=DIST_SAMPLE({family}_claim,{DRAWS},4*draw_seed+{number})", AMOUNT)
        page.define(f"{family}_draws", f"{letter}8:{letter}{7 + DRAWS}")


def charts(book: Book, data: ChartData) -> None:
    notes = [
        "What each family looks like in the charts that you would draw of real claims. The logarithmic axes start at "
        "the lowest of the four lower quartiles. The box plots leave out the draws beyond their whiskers.",
        _SIMULATED,
    ]
    page = book.page("Diagnostics", "The four samples in six charts", notes, {"B": 39, "C:F": 19, "G": 58})
    print_on_one_page(page, "G47")
    page.why("B6", "C40:F46")
    box = "=INDEX(PLOT_BOX({{0}}_draws),2,{})".format
    lines = [(label, box(column), WHOLE) for label, column in _BOX.items()]
    beyond = ("Share beyond the whiskers", f"{box(9)}/{DRAWS}", "0.0%")
    by_family(page, _FIRST_BOX_ROW - 1, "Figures of the box plots", [*lines, ("Mean", box(8), WHOLE), beyond])
    start = f"MIN(Diagnostics!$C${_FIRST_BOX_ROW + 1}:$F${_FIRST_BOX_ROW + 1})"
    claim, log_claim = Axis("Claim", AMOUNTS, log=True), Axis("ln(claim)")

    chart = Chart(page, "B7", "Densities of the log claims", log_claim, Axis("Density", "0.0", low=0), _SIZE)
    _series(data, chart, "PLOT_DENSITY({},{})", 2, f"LN({start})")
    _boxes(page, data)
    chart = Chart(page, "G7", "Distribution functions", claim, _share("Share of the claims up to it"), _SIZE)
    _series(data, chart, "PLOT_ECDF({},{})", 2, start)
    axes = _share("Share of the claims, smallest first"), _share("Share of the amount")
    _series(data, Chart(page, "B23", "Loss size index", *axes, _SIZE), "PLOT_LOSS_INDEX({},{})", 3)
    chart = Chart(page, "D23", "Log-log plot", log_claim, Axis("ln(share of the claims above it)"), _SIZE)
    _series(data, chart, "PLOT_LOGLOG({},,{})", 2, f"LN({start})", points=True)
    axes = Axis("Threshold", SHORT_AMOUNTS, low=0), Axis("Mean excess", AMOUNTS, low=0)
    _series(data, Chart(page, "G23", "Mean excess", *axes, _SIZE), "PLOT_MEAN_EXCESS({},{})", 3, points=True)


def _share(title: str) -> Axis:
    return Axis(title, "0%", low=0, high=1)


def _series(data: ChartData, chart: Chart, call: str, columns: int, start: str = "", *, points: bool = False) -> None:
    for family, colour in FAMILIES.items():
        formula = "=" + call.format(f"{family.lower()}_draws", _POINTS)
        plot = Plot(data, f"{family}, {call.partition('(')[0]}", formula, columns, _POINTS)
        x, y = plot.column(1, "x", start=start), plot.column(2, "y", start=start)
        if points:
            chart.points(family, x, y, colour, size=3)
        else:
            chart.line(family, x, y, colour)


def _boxes(page: Page, data: ChartData) -> None:
    axes = Axis("Family (the diamond is its mean)", ";;;", low=0.5, high=4.5), Axis("Claim", AMOUNTS, low=0)
    chart = Chart(page, "D7", "Box plots", *axes, _SIZE)
    offsets, lines = (";".join(map(str, values)) for values in zip(*_STROKE, strict=True))
    for place, (letter, (family, colour)) in enumerate(zip("CDEF", FAMILIES.items(), strict=True), 1):
        figures = [f"Diagnostics!{letter}{_FIRST_BOX_ROW + line}" for line in range(len(_BOX) + 1)]
        heights = "+".join(f"({{{lines}}}={line})*{figure}" for line, figure in enumerate(figures[:-1]))
        x = data.column(f"{family}, box: x", f"={place}+0.3*{{{offsets}}}", len(_STROKE))
        chart.line(family, x, data.column(f"{family}, box: y", f"={heights}", len(_STROKE)), colour)
        chart.points("", x.partition(":")[0], figures[-1], colour, size=7, shape="diamond")
