"""A tower priced by burning cost, a fitted model and an exposure curve, and the curves of an event loss table."""

from xl_nonlife.templates.charts import ChartData
from xl_nonlife.templates.kit import Book
from xl_nonlife.templates.panels import help_page
from xl_nonlife.templates.treaty import checks, events, exposure, market, model, submission, summary, tower


def draw(book: Book) -> None:
    data = ChartData(book)
    front = summary.draw(book, data)
    submission.draw(book)
    tower.draw(book)
    tower.burning_cost(book)
    model.tail_chart(front, summary.TAIL_CHART, model.draw(book, data), summary.CHART_SIZE)
    exposure.draw(book, data)
    checks.draw(book, data)
    market.draw(book)
    events.draw(book, data)
    help_page(book, ["LAYER_PRICE", "BURNING_COST", "EXPOSURE_RATE", "FIT", "FREQUENCY_FIT", "DIST_TABLE", "DIST_MIX"])
    data.draw()
