"""The largest value of each year, and the levels that it reaches."""

from xl_nonlife.templates.charts import BLUE, ORANGE, Axis, Chart, ChartData, spilled
from xl_nonlife.templates.datasets import CREDITS
from xl_nonlife.templates.kit import AMOUNT, FACTOR, WHOLE, Book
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
    qq_chart,
)


def draw(book: Book, data: ChartData) -> None:
    notes = [
        "Clear the shaded column and paste the largest claim of each year there: at least 5, up to 10,000. A positive "
        "xi is a heavy tail, a negative one a tail with an end. Levels far beyond the data are very uncertain.",
        CREDITS["port_pirie"],
    ]
    page = model_page(book, "Block maxima", "Yearly maxima and their return levels", notes, 36)
    paste_column(page, "maxima", "Maxima", "port_pirie", 10_000)
    panel = Panel(page, "D8:K19")
    panel.heading("Generalised extreme-value fit")
    panel.figure("Years", "maxima_count", f"={count_of('maxima')}", WHOLE)
    parameters = (("Shape", "xi", FACTOR), ("Location", "mu", "#,##0.000"), ("Scale", "sigma", "#,##0.000"))
    for number, (label, name, style) in enumerate(parameters, 1):
        panel.figure(f"{label} {name}", f"maxima_{name}", f'=GEV_FIT(maxima,"{name}")', style, key=True)
        panel.figure("Its standard error", f"maxima_{name}_se", f'=INDEX(GEV_FIT(maxima,"se"),{number})', style)
    panel.figure("Log-likelihood", "maxima_loglik", '=GEV_FIT(maxima,"loglik")')
    panel.heading("The distribution of one year's maximum")
    panel.distribution("maxima_dist", '=GEV_FIT(maxima,"dist")')

    page.heading("G7", "Return levels")
    level = "GEV_RETURN_LEVEL(maxima,{0})"
    columns = {
        "One year in": ("", WHOLE),
        "Yearly chance": ("=1/{0}", CHANCE),
        "Level": (f"={level}", AMOUNT),
        "Years expected": ("=maxima_count/{0}", "#,##0.0"),
        "Years observed": (f"=maxima_count*DIST_SF(maxima,{level})", WHOLE),
    }
    filled_table(page, "G8", columns, (2, 5, 10, 20, 50, 100, 200, 1000), inputs=True)
    page.define("return_levels", "I9:I16")

    plot = Plot(data, "Maxima", f"=PLOT_ECDF(maxima,{POINTS})", 2)
    axes = Axis("Exceeded one year in", WHOLE, log=True), Axis("Level", AMOUNTS)
    chart = Chart(page, "D21", "Return level plot", *axes, LEFT)
    chart.points("Observed", plot.column(2, "one year in", "1/(1-{})"), plot.column(1, "level"), BLUE, size=4)
    periods = data.column("Maxima: period", f"={geometrically('1.02', '1000', 80)}", 80)
    chart.line("Fitted", periods, data.column("Maxima: fitted", f"={level.format(spilled(periods))}", 80), ORANGE)

    plot = Plot(data, "QQ", f"=PLOT_QQ(maxima,maxima_dist,{POINTS})", 2)
    qq_chart(page, "G21", plot, "maximum", "Observed", RIGHT)
