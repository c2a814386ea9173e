"""Mack's standard errors, the one-year risk and the bootstrap."""

from xl_nonlife.templates.charts import BLUE, COMPACT, ORANGE, PALE_BLUE, Axis, Chart, ChartData, ColumnChart, spilled
from xl_nonlife.templates.datasets import CREDITS, labelled
from xl_nonlife.templates.kit import AMOUNT, LABEL, PERCENT, WHOLE, Book, Page
from xl_nonlife.templates.reserving.common import CREDIT, ROOM, form_doubt
from xl_nonlife.templates.reserving.triangles import paste_area
from xl_nonlife.templates.tables import SUM, Column, fit_decimals, labels_in, notes_in, table

_SOURCES = "Risk triangle", "Triangle"
_BINS = 40
_CHART = 470, 280


# The example on the other sheet takes none of the choices. Mack's model has no geometric or medial average.
_CHOICES = {
    "average": ("link_average", '"volume"'),
    "periods": ("latest_ratios", '""'),
    "tail": ("tail_in_use", "1"),
    "exclude": ("excluded", '""'),
    "factors": ("factors_in_use", '""'),
}
_MACK_AVERAGE = 'IF(OR(average_at_risk="geometric",average_at_risk="medial"),"volume",average_at_risk)'
_SELECTION = ",".join(f"{name}_at_risk" for name in _CHOICES)
_ARGUMENTS = {
    "CHAINLADDER": _SELECTION,
    "MACK": f"{_MACK_AVERAGE},periods_at_risk,tail_at_risk,exclude_at_risk,,,,factors_at_risk",
    "MERZ_WUTHRICH": ',"volume",periods_at_risk,,exclude_at_risk,factors_at_risk',
    "BOOTSTRAP_ODP": f"simulations,bootstrap_seed,{_SELECTION}",
}


def _call(function: str, output: str) -> str:
    return f'{function}(triangle_at_risk,"{output}",form_at_risk,{_ARGUMENTS[function]})'


_SAMPLES = _call("BOOTSTRAP_ODP", "samples")


def draw(book: Book, data: ChartData) -> None:
    notes = [
        "These figures follow the sheet Triangle and your choices on Factors. "
        "Risk triangle holds a second one, without choices.",
        "Mack's standard error runs to ultimate; that of Merz and Wüthrich covers the next year, without a tail.",
        CREDIT,
    ]
    page = book.page(
        "Uncertainty",
        "Reserves and their uncertainty",
        notes,
        {"B": 11, "C:D": 14, "E": 13, "F": 11, "G:I": 14, "J": 2, "K": 67},
    )
    sources = {"triangle": ("claims_triangle", "risk_triangle"), "form": ("triangle_form", "risk_form")}
    for name, (own, other) in (sources | _CHOICES).items():
        book.define(f"{name}_at_risk", f'IF(risk_source="{_SOURCES[1]}",{own},{other})')
    remarks = [notes_in(_call("MACK", "table"), 7), form_doubt("triangle_at_risk", "form_at_risk")]
    page.warning("B5", f"={'&'.join(remarks)}")
    page.why("B6", "C17:G17")
    page.why("D14", _call("BOOTSTRAP_ODP", "total_mean"))
    page.heading("B7", "Choices")
    page.setting("B8", "Triangle on the sheet", "risk_source", _SOURCES[1], choices=_SOURCES, across=2)
    page.setting("B9", "Bootstrap runs", "simulations", 10_000, WHOLE, [1000, 10_000, 50_000], across=2)
    page.setting("B10", "Seed", "bootstrap_seed", 1, across=2)
    _percentiles(page)
    _by_origin(page)
    fit_decimals(page, ["G9:I12", "C16:E57", "G16:I57"], "$C$16")
    _error_bars(page, data)
    histogram(page, data, "K16", _SAMPLES, _CHART)


def pasted(book: Book) -> None:
    notes = [
        "A second triangle for Uncertainty. Clear the shaded cells and paste yours: up to 40 origins and ages.",
        CREDITS["taylor_ashe"],
    ]
    page = book.page(_SOURCES[0], "A triangle for the uncertainty", notes, {"B": 15})
    paste_area(page, "risk_triangle", "risk_form", labelled("taylor_ashe", "Origin", range(1, 11)))


def _percentiles(page: Page) -> None:
    page.heading("F7", "Total reserve by the bootstrap")
    page.header("F8", ["Level", "VaR", "Above reserve", "TVaR"], first_is_label=False)
    for row, level in enumerate((0.75, 0.9, 0.95, 0.995), 9):
        page.input(f"F{row}", level, PERCENT)
    page.define("risk_levels", "F9:F12")
    page.spill("G9", f"=DIST_QUANTILE({_SAMPLES},risk_levels)", [AMOUNT], 4, header=False)
    page.spill("H9", '=IF(G9#="","",G9#-D16)', [AMOUNT], 4, header=False)
    page.spill("I9", f"=DIST_TVAR({_SAMPLES},risk_levels)", [AMOUNT], 4, header=False)
    page.why("F13", "G9:I9")


def _by_origin(page: Page) -> None:
    def column(heading: str, function: str, output: str, name: str = "") -> Column:
        # An erratic triangle has percentiles, but no bootstrap mean. The line above the table says so.
        shown = '=IFERROR({},"")' if function == "BOOTSTRAP_ODP" else "={}"
        by_origin, total = (shown.format(_call(function, each)) for each in (output, f"total_{output}"))
        return Column(heading, by_origin, AMOUNT, total, name)

    page.heading("B14", "By origin")
    columns = [
        Column("Origin", f"={labels_in(_call('CHAINLADDER', 'table'))}", LABEL, "Total", "risk_origins"),
        Column("Latest", f"={_call('CHAINLADDER', 'latest')}", AMOUNT, SUM),
        column("Reserve", "CHAINLADDER", "reserve", "risk_reserves"),
        column("Mack\nstd. error", "MACK", "se", "mack_errors"),
        Column("Error over\nreserve", '=IF(D17#=0,"",E17#/D17#)', PERCENT, '=IF(D16=0,"",E16/D16)'),
        column("One-year\nstd. error", "MERZ_WUTHRICH", "se"),
        column("Bootstrap\nmean", "BOOTSTRAP_ODP", "mean"),
        column("Bootstrap\nstd. error", "BOOTSTRAP_ODP", "se"),
    ]
    table(page, "B15", columns, ROOM)


def _error_bars(page: Page, data: ChartData) -> None:
    count = "ROWS(risk_origins)"
    are_years = f"AND(COUNT(risk_origins)={count},MAX(risk_origins)-MIN(risk_origins)={count}-1)"
    origins = data.column("Origin, or its row", f"=IF({are_years},risk_origins,SEQUENCE({count}))", ROOM)
    # Some viewers scale the axis without the error bars.
    tops = data.column("Reserve and standard error", "=risk_reserves+mack_errors", ROOM)
    axes = Axis("Origin, by year or row"), Axis("Reserve", COMPACT)
    chart = Chart(page, "K2", "Reserves ± Mack's standard error", *axes, _CHART)
    chart.points("", origins, tops, BLUE, shape="none")
    chart.points("Reserve", origins, f"D17:D{16 + ROOM}", BLUE, size=7, errors=f"E17:E{16 + ROOM}")


def histogram(page: Page, data: ChartData, cell: str, samples: str, size: tuple[int, int]) -> None:
    ends = data.column("Range of the bootstrap", f"=DIST_QUANTILE({samples},{{0.001;0.999}})", 2)
    low, high = f"MIN({ends})", f"MAX({ends})"
    rough = data.column("Least width of a bin", f"=MAX(({high}-{low})/{_BINS - 2},ABS({high})/10^6,10^-9)")
    unit = f"10^INT(LOG10({rough}))/2"
    width = data.column("Width of a bin", f"=ROUNDUP({rough}/({unit}),0)*{unit}")
    middles = data.column("Middle of a bin", f"=(INT({low}/{width})+SEQUENCE({_BINS},1,0))*{width}", _BINS)
    below = [f"DIST_CDF({samples},{spilled(middles)}{side}{width}/2)" for side in "+-"]
    shares = data.column("Share of the runs", f"={below[0]}-{below[1]}", _BINS)
    tail = data.column(
        "Those beyond 95 %", f"={spilled(shares)}*({spilled(middles)}>DIST_QUANTILE({samples},0.95))", _BINS
    )
    axes = Axis("Total reserve", COMPACT, label_every=5), Axis("Share of the runs", "0%")
    chart = ColumnChart(page, cell, "Bootstrap distribution, with its worst 5 %", *axes, size)
    chart.columns("", middles, shares, PALE_BLUE, gap=12, overlap=100)
    chart.columns("", middles, tail, ORANGE, gap=12, overlap=100)
