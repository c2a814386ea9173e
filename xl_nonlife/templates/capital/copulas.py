"""The same figures under each copula."""

from xlsxwriter.utility import xl_col_to_name

from xl_nonlife.templates.capital.common import COPULAS, DOUBTS, LINES, SIDES, simulated, unless, warn
from xl_nonlife.templates.charts import BLUE, COMPACT, ORANGE, Axis, ColumnChart
from xl_nonlife.templates.kit import LABEL, PERCENT, WHOLE, Book, Page
from xl_nonlife.templates.panels import print_on_one_page
from xl_nonlife.templates.tables import RULED, RULED_FIGURE, SUM, Column, headings, table


def draw(book: Book) -> None:
    notes = [
        "The copulas share their Kendall's tau but differ in the tail. Large losses coincide under t, gumbel and "
        "survival_clayton; under clayton small ones do. The first and last rows are not simulated.",
        "gaussian and t use the matrix, and the other three the one correlation on the sheet Dependence.",
    ]
    page = book.page("Copulas", "The capital under each copula", notes, {"B": 22, "C:L": 14})
    print_on_one_page(page, "L47")
    warn(page, DOUBTS, "C9:K15")
    _totals(page)
    page.heading("B33", "The TVaR allocated to the lines")
    columns = [Column("Line", "=listed_lines", LABEL, "Total")]
    for side in SIDES:
        for row, copula in enumerate(COPULAS, 10):
            formula = "=" + simulated(side, "allocation", f"$B${row}")
            columns.append(Column(f"{side.title()}: {copula.replace('_', ' ')}", formula, WHOLE, SUM))
    table(page, "B34", columns, LINES)
    chart = ColumnChart(page, "B17", "Capital", Axis(""), Axis("", COMPACT), (1080, 300))
    chart.columns("Gross", "B9:B15", "E9:E15", BLUE)
    chart.columns("Net", "B9:B15", "I9:I15", ORANGE)


def _totals(page: Page) -> None:
    page.heading("B7", "All lines together")
    names = [f"{side.title()}: {name}" for side in SIDES for name in ("VaR", "TVaR", "capital", "diversification")]
    headings(page, "B8", ["Dependence", *names, "Capital saved by reinsurance"])
    for row, label in enumerate(("independent", *COPULAS, "all move as one"), 9):
        page.text(f"B{row}", label, **RULED)
        for left, side in zip((2, 6), SIDES, strict=True):
            cells = [f"{xl_col_to_name(left + offset)}{row}" for offset in range(4)]
            mean = f"SUM({side}_mean)"
            saving = f"1-{cells[2]}/(SUM({side}_standalone_var)-{mean})"
            formulas = (*_var_and_tvar(label, side, row), f"{cells[0]}-{mean}", saving)
            for cell, formula, style in zip(cells, formulas, (WHOLE, WHOLE, WHOLE, PERCENT), strict=True):
                page.formula(cell, f"={formula}", style, **RULED_FIGURE)
        page.formula(f"K{row}", f"=E{row}-I{row}", WHOLE, **RULED_FIGURE)


def _var_and_tvar(dependence: str, side: str, row: int) -> tuple[str, str]:
    if dependence in COPULAS:
        return simulated(side, "var", f"$B{row}"), simulated(side, "tvar", f"$B{row}")
    if dependence == "independent":
        var, tvar = (f"{name}(DIST_SUM({side}_lines),level)" for name in ("DIST_QUANTILE", "DIST_TVAR"))
        return unless(["settings_doubts"], var), unless(["settings_doubts"], tvar)
    return f"SUM({side}_standalone_var)", f"SUM({side}_standalone_tvar)"
