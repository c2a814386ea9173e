"""Peaks over a threshold: choosing it, and the risk measures that follow."""

from xl_nonlife.templates.charts import BLUE, GREY, ORANGE, Axis, Chart, ChartData, spilled
from xl_nonlife.templates.datasets import CREDITS
from xl_nonlife.templates.kit import AMOUNT, FACTOR, HEADER, PERCENT, WHOLE, Book, Page
from xl_nonlife.templates.panels import (
    AMOUNTS,
    CHANCE,
    LEFT,
    POINTS,
    RIGHT,
    Panel,
    Plot,
    count_of,
    filled_table,
    geometrically,
    model_page,
    paste_column,
    print_on_one_page,
    three_digits,
)
from xl_nonlife.templates.tables import TINT

LIMIT = "Claims were capped at (may stay empty)"
FROM_THRESHOLD = "The claims and the threshold u are those of the sheet Threshold."
# Powers of the share of claims above u: they spread the thresholds around u, however much data there is.
_POWERS = (0.5, 0.65, 0.8, 1, 1.15, 1.3)
_LEVELS = (0.95, 0.99, 0.995, 0.999, 0.9995)
_SHORTFALL = '=IF(GPD_FIT(tail_claims,{0},"xi",,tail_limit)>=1,"infinite",GPD_ES(tail_claims,{0},{1},tail_limit))'


def threshold(book: Book, data: ChartData) -> None:
    notes = [
        "Clear the shaded column and paste your claims there: up to 50,000. They also feed the next two sheets.",
        "Choose u where the mean excess turns into a straight line and xi becomes level. Left empty, u keeps the "
        "largest 5 % of the claims, but at least 30, or half of a list shorter than 60.",
        CREDITS["danish"],
    ]
    page = model_page(book, "Threshold", "A generalised Pareto tail above a threshold", notes, 55)
    page.sheet.set_portrait()
    paste_column(page, "tail_claims", "Claims", "danish")
    panel = Panel(page, "D8:E21")
    panel.heading("Settings")
    panel.setting("Your threshold u (may stay empty)", "tail_choice", None, AMOUNT)
    panel.setting(LIMIT, "tail_limit", None, AMOUNT)
    panel.heading("Fit by maximum likelihood")
    panel.figure("Claims", "tail_count", f"={count_of('tail_claims')}", WHOLE)
    start = "DIST_QUANTILE(tail_claims,1-MAX(0.05,MIN(0.5,30/tail_count)))"
    panel.figure("Threshold u", "tail_u", f'=IF(tail_choice="",{three_digits(start)},tail_choice)', key=True)
    fit = '=GPD_FIT(tail_claims,tail_u,"{}",,tail_limit)'.format
    panel.figure("Claims above u", "tail_exceedances", fit("exceedances"), WHOLE)
    panel.figure("Their share", "tail_share", "=tail_exceedances/tail_count", PERCENT)
    panel.figure("Shape xi", "tail_xi", fit("xi"), FACTOR, key=True)
    panel.figure("Its standard error", "tail_xi_se", fit("xi_se"), FACTOR)
    panel.figure("Scale beta", "tail_beta", fit("beta"), key=True)
    panel.figure("Its standard error", "tail_beta_se", fit("beta_se"))
    panel.distribution("tail_severity", fit("dist"))
    panel.warning("tail_exceedances<25", "Few claims are above u, so the fit is very uncertain.")

    axis = Axis("Threshold", AMOUNTS)
    u = data.column("Tail: u", "=tail_u")
    plot = Plot(data, "Mean excess", f"=PLOT_MEAN_EXCESS(tail_claims,{POINTS})", 3)
    chart = Chart(page, "D23", "Mean excess", axis, Axis("Mean excess over the threshold", AMOUNTS), LEFT)
    chart.points("Claims", plot.column(1, "threshold"), plot.column(2, "observed"), BLUE, size=3)
    at_u = data.column("Mean excess: at u", "=DIST_MEAN_EXCESS(tail_claims,tail_u)")
    chart.points("Chosen u", u, at_u, ORANGE, size=8)

    plot = Plot(data, "Stability", "=PLOT_GPD_STABILITY(tail_claims,40)", 5, 40)
    chart = Chart(page, "G23", "Stability of xi", axis, Axis("xi", "0.0"), RIGHT)
    plot.why(page, "D22")
    thresholds = plot.column(1, "threshold")
    chart.line("95 % bounds", thresholds, plot.column(4, "lower"), GREY, width=0.75)
    chart.line("", thresholds, plot.column(5, "upper"), GREY, width=0.75)
    chart.line("xi", thresholds, plot.column(3, "xi"), BLUE)
    chart.points("Chosen u", u, data.column("Stability: at u", "=tail_xi"), ORANGE, size=8)
    _fit_checks(page, data)


def _fit_checks(page: Page, data: ChartData) -> None:
    page.heading("G7", "The fitted tail against the claims")
    columns = {
        "Amount": ("", AMOUNT),
        "Claims above": ("=tail_count*DIST_SF(tail_claims,{0})", WHOLE),
        "Model expects": ("=tail_count*GPD_TAIL(tail_claims,tail_u,{0},tail_limit)", "#,##0.0"),
        "Observed share": ("=DIST_SF(tail_claims,{0})", "0.000%"),
        "Model share": ("=GPD_TAIL(tail_claims,tail_u,{0},tail_limit)", "0.000%"),
    }
    steps = (f"tail_u*(DIST_QUANTILE(tail_claims,1)/tail_u)^{step / 10}" for step in range(1, 10))
    filled_table(page, "G8", columns, ["=tail_u", *(f"={three_digits(step)}" for step in steps)])

    plot = Plot(data, "Tail", f"=PLOT_ECDF(tail_claims,{POINTS})", 2)
    amounts = plot.column(1, "claim", start="tail_u")
    axes = Axis("Claim", AMOUNTS, log=True), Axis("Share of the claims above it", log=True)
    chart = Chart(page, "D40", "The tail above u", *axes, LEFT)
    chart.points("Claims", amounts, plot.column(2, "share", "1-{}", start="tail_u"), BLUE, size=3)
    grid = data.column("Tail: amount", f"={geometrically('tail_u', 'DIST_QUANTILE(tail_claims,1)', 40)}", 40)
    model = data.column("Tail: model", f"=GPD_TAIL(tail_claims,tail_u,{spilled(grid)},tail_limit)", 40)
    chart.line("Fitted tail", grid, model, ORANGE)

    axes = Axis("Model quantile", AMOUNTS, log=True), Axis("Claim", AMOUNTS, log=True)
    chart = Chart(page, "G40", "QQ plot of the claims above u", *axes, RIGHT)
    quantiles = plot.column(2, "model quantile", "GPD_VAR(tail_claims,tail_u,{},,,tail_limit)", start="tail_u")
    chart.points("Claims", quantiles, amounts, BLUE, size=3)
    chart.line("Perfect fit", grid, grid, ORANGE, width=1)


def tail_risk(book: Book, data: ChartData) -> None:
    notes = [
        f"{FROM_THRESHOLD} Enter your levels p in the shaded cells. Figures that hold steady down a column do not "
        "hinge on the choice of u; the tinted row is the chosen one.",
        CREDITS["danish"],
    ]
    page = book.page("Tail risk", "VaR and TVaR (expected shortfall) of one claim", notes, {"B:I": 15, "J": 3})
    print_on_one_page(page, "Q33")
    page.why("B6", "B8:I33")
    page.heading("B7", "At the chosen threshold")
    var = '=GPD_VAR(tail_claims,tail_u,{{0}},"{}",,tail_limit)'.format
    columns = {
        "Level p": ("", CHANCE),
        "VaR": (var("var"), AMOUNT),
        "95 % lower": (var("lower"), AMOUNT),
        "95 % upper": (var("upper"), AMOUNT),
        "TVaR": (_SHORTFALL.format("tail_u", "{0}"), AMOUNT),
        "Observed VaR": ("=DIST_QUANTILE(tail_claims,{0})", AMOUNT),
    }
    filled_table(page, "B8", columns, _LEVELS, inputs=True)
    page.define("tail_levels", "B9:B13")
    _grid(page, 15, "VaR by threshold and level", "=GPD_VAR(tail_claims,{0},{1},,,tail_limit)")
    _grid(page, 24, "TVaR by threshold and level", _SHORTFALL)

    periods = data.column("VaR: one claim in", "=1/(1-tail_levels)", len(_LEVELS))
    axes = Axis("Exceeded by one claim in", WHOLE, log=True), Axis("Value at risk", AMOUNTS)
    chart = Chart(page, "K7", "VaR with its 95 % bounds", *axes, (440, 500))
    below, above = (
        data.column(f"VaR: to the {side} bound", f"=ABS('Tail risk'!{letter}9:{letter}13-'Tail risk'!C9:C13)", 5)
        for side, letter in (("lower", "D"), ("upper", "E"))
    )
    chart.points("Fitted tail", periods, "C9:C13", BLUE, size=7, errors=(below, above))
    # An axis does not always make room for error bars, but it does for points.
    for bound in ("D9:D13", "E9:E13"):
        chart.points("", periods, bound, BLUE, shape="long_dash")
    chart.points("Observed", periods, "G9:G13", ORANGE, shape="diamond")


def _grid(page: Page, row: int, title: str, formula: str) -> None:
    """One formula, filled across the levels and down the thresholds."""
    page.heading(f"B{row}", title)
    top, bottom = row + 1, row + 1 + len(_POWERS)
    columns = {
        "Threshold u": ("", AMOUNT),
        "Claims above": ('=GPD_FIT(tail_claims,{0},"exceedances",,tail_limit)', WHOLE),
        "xi": ('=GPD_FIT(tail_claims,{0},"xi",,tail_limit)', FACTOR),
    }
    columns |= {letter: (formula.format("{0}", f"{letter}${top}"), AMOUNT) for letter in "EFGHI"}
    others = (f"={three_digits(f'DIST_QUANTILE(tail_claims,1-tail_share^{power})')}" for power in _POWERS)
    thresholds = ["=tail_u" if power == 1 else other for power, other in zip(_POWERS, others, strict=True)]
    filled_table(page, f"B{top}", columns, thresholds)
    for level, letter in enumerate("EFGHI", 9):
        page.formula(f"{letter}{top}", f"=B{level}", CHANCE, **HEADER)
    page.rule(f"B{top + 1}:I{bottom}", f"$B{top + 1}=tail_u", bold=True, bg_color=TINT)
