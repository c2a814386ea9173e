"""Priors from the external losses, and what the own losses make of them."""

from xl_nonlife.templates.charts import BLUE, COMPACT, GREY, ORANGE, Axis, Chart, ChartData, spilled
from xl_nonlife.templates.kit import AMOUNT, LABEL, WHOLE, Book, Page
from xl_nonlife.templates.operational_risk.common import CREDIT, LINES, LOSSES, METHODS, TOTAL, losses_of
from xl_nonlife.templates.tables import Column, fit_decimals, table

_LINES = Column("Business line", "=business_lines", LABEL, "Total")
_LAST = 9 + LINES
_POINTS = 60


def _above_threshold(source: str) -> str:
    return f'=COUNTIFS({source}_lines,B{{row}},{source}_amounts,">"&loss_threshold)'


def priors(book: Book) -> None:
    notes = [
        "The number of losses above u is Poisson, and their excess lomax(alpha, scale): a low alpha is a heavy tail.",
        "Each prior is a gamma around the fit to the line's external losses; a lower weight on Capital widens it.",
        CREDIT,
    ]
    page = book.page("Priors", "Priors from the external losses", notes, {"B": 26, "C:H": 14, "I:K": 60})
    page.sheet.print_area(f"A1:H{_LAST}")
    page.why("B6", f"I10:K{_LAST}")
    page.heading("B7", "External losses, and the priors that they give")
    prior = f'=GPD_PRIOR({losses_of("external", "B{row}")},loss_threshold,external_years,"OUTPUT",external_weight)'
    texts = {"the frequency": "frequency_prior", "alpha": "shape_prior", "1 / scale": "scale_prior"}
    columns = [
        _LINES,
        Column("Losses", "=COUNTIF(external_lines,B{row})", WHOLE, TOTAL, "external_counts"),
        Column("Above u", _above_threshold("external"), WHOLE, TOTAL),
        Column("Above u in a\nyear, mean", '=DIST_STATS(I{row},"mean")', AMOUNT, TOTAL),
        Column("Its standard\ndeviation", '=DIST_STATS(I{row},"sd")'),
        Column("Alpha,\nmean", '=DIST_STATS(J{row},"mean")', "0.000"),
        Column("Its standard\ndeviation", '=DIST_STATS(J{row},"sd")', "0.000"),
        *(Column(f"Prior for {heading}", prior.replace("OUTPUT", output)) for heading, output in texts.items()),
    ]
    table(page, "B8", columns, LINES, filled=True)


def _posterior(output: str, line: str, priors: list[str]) -> str:
    return f'GPD_BAYES({losses_of("own", line)},loss_threshold,own_years,{",".join(priors)},"{output}")'


def posteriors(book: Book, data: ChartData) -> None:
    notes = [
        "The own losses above u update the priors; a line may have few, or none. The VaR takes the posterior means.",
        "It is that of a year's losses above u, plus the mean yearly total of the own losses up to u.",
        CREDIT,
    ]
    page = book.page("Posteriors", "Own and external losses together", notes, {"B": 26, "C:E": 11, "F:J": 16})
    page.sheet.fit_to_pages(1, 1)
    page.why("B6", f"D10:J{_LAST}")
    page.heading("B7", "Own losses, and the posterior means")
    page.heading("H7", "VaR of a year's losses")

    def piece(output: str) -> str:
        return _posterior(output, "B{row}", [f"Priors!{column}{{row}}" for column in "IJK"])

    small = '=SUMIFS(own_amounts,own_lines,B{row},own_amounts,"<="&loss_threshold)/own_years'
    var = f'=G{{row}}+DIST_QUANTILE(COMPOUND(D{{row}},{piece("severity")},"METHOD"),capital_level)'
    columns = [
        _LINES,
        Column("Above u", _above_threshold("own"), WHOLE, TOTAL),
        Column("Above u\nin a year", f"={piece('frequency')}", AMOUNT, TOTAL),
        Column("Alpha", f"={piece('alpha')}", "0.000"),
        Column("Scale", f"={piece('scale')}"),
        Column("Yearly total\nup to u", small, WHOLE, TOTAL),
        *(Column(label, var.replace("METHOD", method), WHOLE, TOTAL) for method, label in METHODS.items()),
    ]
    table(page, "B8", columns, LINES, filled=True)
    page.define("mixed_vars", f"H10:J{_LAST}")
    fit_decimals(page, [f"G9:J{_LAST}"], "capital_size", WHOLE)
    _tails(page, data)


def _tails(page: Page, data: ChartData) -> None:
    page.heading(f"B{_LAST + 2}", "Line in the chart (empty: the first)")
    page.input(f"B{_LAST + 3}", None)
    page.define("drawn_line", f"B{_LAST + 3}")
    page.sheet.data_validation(f"B{_LAST + 3}", {"validate": "list", "source": f"=$B$10:$B${_LAST}"})
    row = data.column("Row of the line drawn", '=IFERROR(MATCH(drawn_line&"",business_lines&"",0),1)')

    def cell(sheet: str, column: str) -> str:
        return f"INDEX({sheet}!{column}10:{column}{_LAST},{row})"

    line = data.column("Its name", f"={cell('Posteriors', 'B')}")
    severity = _posterior("severity", line, [cell("Priors", column) for column in "IJK"])
    mixed = data.column("Its posterior severity", f"={severity}")
    external = data.column("Its external severity", f'=GPD_FIT({losses_of("external", line)},loss_threshold,"dist")')
    low, high = (f"DIST_QUANTILE({mixed},{level})" for level in (0.001, 0.9995))
    amounts = data.column("Loss", f"={low}*({high}/{low})^(SEQUENCE({_POINTS},1,0)/{_POINTS - 1})", _POINTS)
    is_shown = f"(own_lines={line})*(own_amounts>0)"
    own = data.column("Own losses, falling", f"=SORT(FILTER(own_amounts,{is_shown}),1,-1)", LOSSES)
    ranks = data.column("As large or larger, in a year", f"=SEQUENCE(ROWS({spilled(own)}))/own_years", LOSSES)
    axes = Axis("Loss", COMPACT, log=True), Axis("Larger losses in a year", log=True)
    chart = Chart(page, f"D{_LAST + 2}", "How often a line's losses exceed an amount", *axes, (740, 320))
    name = data.column("Name of its points", f'={line}&", own losses"')
    chart.points(f"={name}", own, ranks, ORANGE, size=4)
    for label, frequency, dist, colour in (
        ("External fit", cell("Priors", "E"), external, GREY),
        ("Posterior", cell("Posteriors", "D"), mixed, BLUE),
    ):
        chart.line(
            label, amounts, data.column(label, f"={frequency}*DIST_SF({dist},{spilled(amounts)})", _POINTS), colour
        )
