"""The capital for premium and reserve risk of several lines, gross and net of reinsurance."""

from xl_nonlife.templates.capital import copulas, dependence, inputs, lines, ruin, summary
from xl_nonlife.templates.charts import ChartData
from xl_nonlife.templates.kit import Book
from xl_nonlife.templates.panels import help_page


def draw(book: Book) -> None:
    data = ChartData(book)
    summary.draw(book)
    lines.premium_risk(book)
    lines.reserve_risk(book)
    dependence.draw(book, data)
    copulas.draw(book)
    ruin.draw(book, data)
    lines.model(book)
    inputs.draw(book)
    help_page(book, ["PORTFOLIO", "DIST_SUM", "COPULA_SAMPLE", "NEAREST_CORRELATION", "RUIN_PROBABILITY"])
    data.draw()
