"""A Pareto tail: above a known threshold, and by Hill's estimator."""

from xl_nonlife.templates.charts import BLUE, GREY, ORANGE, Axis, Chart, ChartData, spilled
from xl_nonlife.templates.datasets import CREDITS
from xl_nonlife.templates.kit import AMOUNT, FACTOR, WHOLE, Book, Page
from xl_nonlife.templates.large_claims.peaks import LIMIT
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
)

_YEARS = "#,##0.0"


def storm_and_flood(book: Book, data: ChartData) -> None:
    notes = [
        "Clear the shaded column and paste your large losses there: up to 50,000. Then enter the threshold above "
        "which they were recorded, the years that they span, and the cover. Shaded cells are yours; the rest are "
        "formulas.",
        CREDITS["storm_flood"],
    ]
    page = model_page(book, "Storm and flood", "Large losses: a Poisson–Pareto model", notes, 41)
    paste_column(page, "storm_losses", "Losses", "storm_flood")
    panel = Panel(page, "D8:K24")
    panel.heading("Settings")
    panel.setting("Threshold", "storm_threshold", 50, AMOUNT)
    panel.setting(LIMIT, "storm_limit", None, AMOUNT)
    panel.setting("Years observed", "storm_years", 20)
    panel.setting("Cover per event", "storm_cover", 2000, AMOUNT)
    panel.setting("Estimator of alpha", "storm_estimator", "unbiased", choices=["unbiased", "maximum likelihood"])
    panel.warning(
        "DIST_QUANTILE(storm_losses,0)>1.5*storm_threshold", "The threshold is far below the smallest loss; check it."
    )
    panel.heading("Model")
    share = "(DIST_SF(storm_losses,storm_threshold)+DIST_PDF(storm_losses,storm_threshold))"
    panel.figure("Losses at or above the threshold", "storm_count", f"={count_of('storm_losses')}*{share}", WHOLE)
    panel.figure("Frequency per year", "storm_frequency", "=storm_count/storm_years")
    alpha = '=PARETO_MLE(storm_losses,storm_threshold,storm_estimator="unbiased",storm_limit)'
    panel.figure("Pareto alpha", "storm_alpha", alpha)
    panel.distribution("storm_severity", '=DIST("pareto",storm_alpha,storm_threshold)')
    panel.heading("Result")
    expected = "=storm_frequency*DIST_LEV(storm_severity,{})"
    above = '=EXCEEDANCE(storm_frequency,storm_severity,{},"{}")'
    panel.figure("Expected loss per year under the cover", "storm_expected", expected.format("storm_cover"), key=True)
    chance, period = (above.format("storm_cover", output) for output in ("probability", "return_period"))
    panel.figure("Chance of an event above the cover in a year", "storm_chance", chance, CHANCE)
    panel.figure("That is one year in", "storm_period", period, _YEARS, key=True)
    panel.warning("storm_alpha<=1", "With alpha at or below 1, the expected loss without a cover is infinite.")

    page.heading("G7", "Other amounts of cover")
    columns = {
        "Cover": ("", AMOUNT),
        "Events a year": (above.format("{0}", "frequency"), FACTOR),
        "Yearly chance": (above.format("{0}", "probability"), CHANCE),
        "One year in": (above.format("{0}", "return_period"), _YEARS),
        "Expected loss": (expected.format("{0}"), AMOUNT),
    }
    multiples = (1, 2, 3, 4, 6, 10, 15, 20, 30, 40, 60, 80, 100)
    filled_table(page, "G8", columns, [f"=storm_threshold*{multiple}" for multiple in multiples])
    _storm_charts(page, data)


def _storm_charts(page: Page, data: ChartData) -> None:
    highest = "MAX(2*storm_cover,DIST_QUANTILE(storm_losses,1))"
    levels = data.column("Storm: level", f"={geometrically('storm_threshold', highest, 40)}", 40)
    cover = data.column("Storm: cover", "=storm_cover")
    observed = Plot(data, "Storm", f"=PLOT_ECDF(storm_losses,{POINTS})", 2)
    yearly = f"(1-{{}})*{count_of('storm_losses')}/storm_years"
    level = Axis("Amount", AMOUNTS, log=True)
    chart = Chart(page, "D26", "How often an amount is exceeded", level, Axis("Events per year", log=True), LEFT)
    losses = observed.column(1, "loss", start="storm_threshold")
    chart.points("Observed", losses, observed.column(2, "events a year", yearly, start="storm_threshold"), BLUE)
    model = data.column("Storm: model", f"=storm_frequency*DIST_SF(storm_severity,{spilled(levels)})", 40)
    chart.line("Pareto model", levels, model, ORANGE)

    chart = Chart(page, "G26", "What the cover costs", level, Axis("Expected loss per year", AMOUNTS), RIGHT)
    cost = data.column("Storm: expected loss", f"=storm_frequency*DIST_LEV(storm_severity,{spilled(levels)})", 40)
    chart.line("Expected loss", levels, cost, BLUE)
    chosen = data.column("Storm: under the cover", "=storm_expected")
    chart.points("Your cover", cover, chosen, ORANGE, size=8, label="left")


def hill_plot(book: Book, data: ChartData) -> None:
    notes = [
        "Clear the shaded column and paste your claims there: up to 50,000. Choose k where the Hill plot is level.",
        "The bounds are one standard error either side. The plot starts at k = 10, and always uses the k-th claim.",
        CREDITS["lecture_pareto_300"],
    ]
    page = model_page(book, "Hill plot", "The tail index by Hill's estimator", notes, 38)
    paste_column(page, "hill_claims", "Claims", "lecture_pareto_300")
    panel = Panel(page, "D8:K21")
    panel.heading("Settings")
    panel.setting("Largest claims k (empty: a quarter of the claims)", "hill_choice", None, WHOLE)
    panel.setting("Threshold: the k-th largest claim, or the next", "hill_convention", "kth", choices=["kth", "next"])
    panel.setting(LIMIT, "hill_limit", None, AMOUNT)
    panel.heading("Result")
    panel.figure("Claims", "hill_count", f"={count_of('hill_claims')}", WHOLE)
    panel.figure("Largest claims k", "hill_k", '=IF(hill_choice="",MAX(3,INT(hill_count/4)),hill_choice)', WHOLE)
    hill = '=HILL(hill_claims,{},"{}",hill_convention,hill_limit)'
    panel.figure("Threshold", "hill_threshold", hill.format("hill_k", "threshold"))
    panel.figure("Tail index alpha", "hill_alpha", hill.format("hill_k", "alpha"), FACTOR, key=True)
    for label, output in (("Standard error", "se"), ("Lower bound", "lower"), ("Upper bound", "upper")):
        panel.figure(label, f"hill_{output}", hill.format("hill_k", output), FACTOR)
    panel.figure("xi = 1/alpha", "hill_xi", hill.format("hill_k", "xi"), FACTOR)

    page.heading("G7", "Other choices of k")
    columns = {"k": ("", WHOLE), "Threshold": (hill.format("{0}", "threshold"), AMOUNT)}
    columns |= {name: (hill.format("{0}", name.lower()), FACTOR) for name in ("Alpha", "Lower", "Upper")}
    shares = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9)
    filled_table(page, "G8", columns, [f"=MAX(3,INT(hill_count*{share}))" for share in shares])
    _hill_charts(page, data)


def _hill_charts(page: Page, data: ChartData) -> None:
    plot = Plot(data, "Hill", f"=PLOT_HILL(hill_claims,{POINTS})", 4)
    chart = Chart(page, "D23", "Hill plot", Axis("Largest claims k", WHOLE, low=0), Axis("Alpha", "0.0"), LEFT)
    # The first estimates swing so widely that they would flatten the rest.
    start = "MIN(10,hill_k)"
    k = plot.column(1, "k", start=start)
    chart.line("Bounds", k, plot.column(3, "lower", start=start), GREY, width=0.75)
    chart.line("", k, plot.column(4, "upper", start=start), GREY, width=0.75)
    chart.line("Alpha", k, plot.column(2, "alpha", start=start), BLUE)
    chosen = data.column("Hill: chosen k", "=hill_k"), data.column("Hill: its alpha", "=hill_alpha")
    chart.points("Chosen k", *chosen, ORANGE, size=8)

    plot = Plot(data, "Log-log", f"=PLOT_LOGLOG(hill_claims,,{POINTS})", 2)
    axes = Axis("ln(claim)"), Axis("ln(share of the claims above it)")
    chart = Chart(page, "G23", "Log-log plot: a Pareto tail is a straight line", *axes, RIGHT)
    chart.points("Claims", plot.column(1, "ln claim"), plot.column(2, "ln share"), BLUE, size=3)
    ends = data.column("Log-log: ends", "=LN(hill_threshold)*{1;0}+LN(DIST_QUANTILE(hill_claims,1))*{0;1}", 2)
    line = f"=LN(hill_k/(hill_count+1))-hill_alpha*({spilled(ends)}-LN(hill_threshold))"
    chart.line("Slope −alpha at the chosen k", ends, data.column("Log-log: line", line, 2), ORANGE)
