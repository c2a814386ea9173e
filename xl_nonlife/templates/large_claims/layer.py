"""The price of an excess-of-loss layer on the fitted tail."""

from xl_nonlife.templates.charts import BLUE, GREY, ORANGE, Axis, Chart, ChartData, ColumnChart, spilled
from xl_nonlife.templates.datasets import CREDITS
from xl_nonlife.templates.kit import AMOUNT, FACTOR, GENERAL, PERCENT, Book, Page
from xl_nonlife.templates.large_claims.peaks import FROM_THRESHOLD
from xl_nonlife.templates.panels import AMOUNTS, CHANCE, LEFT, RIGHT, Panel, filled_table, geometrically, model_page
from xl_nonlife.templates.tables import fit_decimals

_BODY_POINTS = 100


def _price(output: str, reinstatements: str) -> str:
    terms = f'layer_frequency,layer_severity,layer_attachment,layer_limit,"{output}",layer_deductible'
    unlimited, limited = (f"LAYER_PRICE({terms},{number},layer_rate)" for number in ("", reinstatements))
    return f'=IF({reinstatements}="unlimited",{unlimited},{limited})'


def draw(book: Book, data: ChartData) -> None:
    notes = [
        f"{FROM_THRESHOLD} Enter the years that they span and the terms of the layer. Claims are Poisson in number, "
        "follow the data up to u and the fitted tail above it. Premiums have no loading for risk or expenses.",
        f"{CREDITS['danish']} The layer is assumed.",
    ]
    page = model_page(book, "Layer price", "The price of an excess-of-loss layer", notes, 41, data=False)
    panel = Panel(page, "D8:K24")
    panel.heading("Terms")
    panel.setting("Years observed", "layer_years", 11)
    panel.setting("Inflation from the data to the year of cover", "layer_inflation", 0, PERCENT)
    panel.setting("Attachment", "layer_attachment", 50, AMOUNT)
    panel.setting("Limit (the width of the layer)", "layer_limit", 50, AMOUNT)
    panel.setting("Annual aggregate deductible", "layer_deductible", 0, AMOUNT)
    panel.setting("Reinstatements", "layer_reinstatements", 1, choices=[0, 1, 2, 3, 4, 5, "unlimited"])
    panel.setting("Price of a reinstatement, as a share of the premium", "layer_rate", 1, "0%")
    deflated = "layer_attachment/(1+layer_inflation)"
    panel.warning(
        f"OR({deflated}<tail_u,{deflated}>DIST_QUANTILE(tail_claims,1))",
        "The attachment is below u or above the largest claim; check that it suits the data.",
    )
    panel.heading("Price")
    panel.figure("Claims per year", "layer_frequency", "=tail_count/layer_years")
    reaching = '=EXCEEDANCE(layer_frequency,layer_severity,layer_attachment,"frequency")'
    panel.figure("Of these, reaching the layer", "layer_hits", reaching, FACTOR)
    panel.figure("Expected loss per year", "layer_loss", _price("expected_loss", "layer_reinstatements"))
    panel.figure("Its standard deviation", "layer_sd", _price("sd", "layer_reinstatements"))
    panel.figure("Initial premium", "layer_premium", _price("premium", "layer_reinstatements"), key=True)
    panel.figure("Rate on line", "layer_rate_on_line", _price("rate_on_line", "layer_reinstatements"), CHANCE, key=True)

    # Quantiles stand for the claims below u, since a cell could not hold the text of them all.
    body = f"DIST_QUANTILE(tail_claims,(1-tail_share)*(SEQUENCE({_BODY_POINTS})-0.5)/{_BODY_POINTS})"
    model = f"=DIST_SCALE(DIST_SPLICE({body},tail_severity,tail_u,tail_share),1+layer_inflation)"
    book.define("layer_severity", data.block("Layer: one claim", model, 1).removesuffix("#"))
    _comparisons(page)
    _charts(page, data)


def _comparisons(page: Page) -> None:
    page.heading("G7", "Other numbers of reinstatements")
    columns = {
        "Number": ("", GENERAL),
        "Expected loss": (_price("expected_loss", "{0}"), AMOUNT),
        "Its sd": (_price("sd", "{0}"), AMOUNT),
        "Premium": (_price("premium", "{0}"), AMOUNT),
        "Rate on line": (_price("rate_on_line", "{0}"), CHANCE),
    }
    filled_table(page, "G8", columns, [0, 1, 2, 3, 4, "unlimited"])

    page.heading("G17", "Yearly loss to the layer, before annual deductible and limit")
    growth = "(1+layer_inflation)"
    top, bottom = (
        f"DIST_LEV(tail_claims,{at}/{growth})" for at in ("(layer_attachment+layer_limit)", "layer_attachment")
    )
    model = '=layer_frequency*DIST_STATS(DIST_LAYER(layer_severity,layer_attachment,layer_limit),"mean")'
    page.figure("G18", "By the model", model, across=4)
    page.figure(
        "G19", "By the claims themselves (burning cost)", f"=layer_frequency*{growth}*({top}-{bottom})", across=4
    )
    page.define("layer_burning_cost", "K19")
    fit_decimals(page, ["K18:K19"], "$K$18")


def _charts(page: Page, data: ChartData) -> None:
    low, high = "(tail_u*(1+layer_inflation))", "MAX(2*(layer_attachment+layer_limit),2*tail_u)"
    levels = data.column("Layer: level", f"={geometrically(low, high, 40)}", 40)
    yearly = '=EXCEEDANCE(layer_frequency,layer_severity,{},"frequency")'.format
    axes = Axis("Amount", AMOUNTS), Axis("Claims per year above it", low=0)
    chart = Chart(page, "D26", "How often the layer is reached", *axes, LEFT)
    chart.line("Model", levels, data.column("Layer: claims a year", yearly(spilled(levels)), 40), BLUE)
    ends = data.column("Layer: ends", "=layer_attachment+layer_limit*{0;1}", 2)
    at_ends = data.column("Layer: claims at the ends", yearly(spilled(ends)), 2)
    chart.points("Bottom and top of the layer", ends, at_ends, ORANGE, size=8)

    axes = Axis("Reinstatements"), Axis("Amount per year", AMOUNTS, low=0)
    bars = ColumnChart(page, "G26", "Paid reinstatements lower the initial premium", *axes, RIGHT)
    bars.columns("Expected loss", "G9:G14", "H9:H14", GREY)
    bars.columns("Initial premium", "G9:G14", "J9:J14", BLUE)
