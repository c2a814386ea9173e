"""Sheets that fit a model: the data on the left, then its settings and figures, then tables, and charts below."""

from collections.abc import Sequence
from typing import Any

from xl_nonlife.functions import catalogue
from xl_nonlife.templates.charts import BLUE, ORANGE, Axis, Chart, ChartData
from xl_nonlife.templates.datasets import dataset
from xl_nonlife.templates.kit import AMOUNT, GENERAL, LABEL, MUTED, Book, Page
from xl_nonlife.templates.tables import RULED_FIGURE, TINT, fit_decimals

# The sizes of a chart in column D and of one in column G.
LEFT, RIGHT = (480, 310), (510, 310)
POINTS = 300
CHANCE = "0.00%"
# For an axis. In millions, the labels of a narrow range would all read the same.
AMOUNTS = '[>=1000000000]#,##0.00,,,"bn";[>=1000]#,##0;General'


def model_page(book: Book, name: str, title: str, notes: Sequence[str], last_row: int, *, data: bool = True) -> Page:
    """Prints on one page. Column B is for the data, D and E for a `Panel`, G to K for tables."""
    page = book.page(name, title, notes, {"C": 3 if data else 0.1, "D": 46, "E": 18, "F": 4, "G:K": 14})
    page.columns("B", 16 if data else 0.1, AMOUNT)
    print_on_one_page(page, f"K{last_row}")
    return page


def print_on_one_page(page: Page, corner: str) -> None:
    page.sheet.print_area(f"A1:{corner}")
    page.sheet.fit_to_pages(1, 1)


def paste_column(page: Page, name: str, title: str, example: str, room: int = 50_000, style: str = AMOUNT) -> None:
    page.data("B8", name, title, [["Amount"], *dataset(example)], [style], (room + 1, 1))


def count_of(claims: str) -> str:
    """For a formula: the number of claims as the add-in reads them. COUNT would miss numbers stored as text."""
    return f'VLOOKUP("claims",FIT({claims},"normal"),2,FALSE)'


def three_digits(amount: str) -> str:
    """For a formula: a positive amount, rounded down to three significant digits."""
    return f"ROUNDDOWN({amount},2-INT(LOG10({amount})))"


def evenly(low: str, high: str, count: int) -> str:
    return f"({low}+({high}-{low})*SEQUENCE({count},1,0)/{count - 1})"


def geometrically(low: str, high: str, count: int) -> str:
    return f"({low}*({high}/{low})^(SEQUENCE({count},1,0)/{count - 1}))"


class Panel:
    """Labels and their values down two `columns` from row 7, under the reason for any error in `about`."""

    def __init__(self, page: Page, about: str, columns: str = "DE") -> None:
        self._page, self._row, self._columns = page, 6, columns
        page.why("B6", about)

    def _next(self) -> str:
        self._row += 1
        return f"{self._columns[0]}{self._row}"

    @property
    def _value(self) -> str:
        return f"{self._columns[1]}{self._row}"

    def heading(self, text: str) -> None:
        self._row += self._row > 6
        self._page.heading(self._next(), text)

    def setting(self, label: str, name: str, value: Any, style: str = GENERAL, choices: Sequence[Any] = ()) -> None:
        self._page.setting(self._next(), label, name, value, style, choices)
        self._fit(style)

    def figure(self, label: str, name: str, formula: str, style: str = AMOUNT, *, key: bool = False) -> None:
        """A `key` figure is what the sheet is for."""
        look: dict[str, Any] = {"bold": True, "bg_color": TINT} if key else {}
        self._page.text(self._next(), label, **look)
        self._page.formula(self._value, formula, style, align="right", shrink=True, **look)
        self._page.define(name, self._value)
        self._fit(style)

    def distribution(self, name: str, formula: str) -> None:
        """A distribution's text on a row of its own, since it is long."""
        cell = self._next()
        self._page.formula(cell, formula, LABEL, font_color=MUTED, font_size=9)
        self._page.define(name, cell)

    def warning(self, condition: str, text: str) -> None:
        self._page.warning(self._next(), f'=IFERROR(IF({condition},"{text}",""),"")')

    def _fit(self, style: str) -> None:
        if style == AMOUNT:
            fit_decimals(self._page, [self._value], self._value)


def filled_table(
    page: Page, cell: str, columns: dict[str, tuple[str, str]], keys: Sequence[Any], *, inputs: bool = False
) -> None:
    """A row for each of `keys`, which are formulas, constants or `inputs`.

    `columns` gives each heading its formula, in which {0} is the row's key, and its number format.
    """
    left, top = cell[0], int(cell[1:])
    page.header(cell, list(columns), first_is_label=False)
    for offset, (formula, style) in enumerate(columns.values()):
        letter = chr(ord(left) + offset)
        for row, key in enumerate(keys, top + 1):
            at, content = f"{letter}{row}", formula.format(f"${left}{row}") if offset else key
            if inputs and not offset:
                page.input(at, key, style)
            elif str(content).startswith("="):
                page.formula(at, content, style, **RULED_FIGURE)
            else:
                page.sheet.write(at, content, page.book.style(style, **RULED_FIGURE))
        if style == AMOUNT:
            area = f"${letter}${top + 1}:${letter}${top + len(keys)}"
            fit_decimals(page, [area], f"MAX({area})")


class Plot:
    """The table of a PLOT_ function on the sheet of chart data."""

    def __init__(self, data: ChartData, label: str, formula: str, columns: int, rows: int = POINTS) -> None:
        self._data, self._label, self._rows = data, label, rows
        self._table = data.block(label, formula, columns)

    def why(self, page: Page, cell: str) -> None:
        """Gives the reason for an empty chart."""
        page.why(cell, self._table.removesuffix("#"))

    def column(self, number: int, label: str, change: str = "{}", *, start: str = "") -> str:
        """A range to chart: the column put through the formula `change`, where the first is at least `start`."""
        first = f"INDEX({self._table},0,1)"
        keep = f"ISNUMBER({first})" + (f"*({first}>={start})" if start else "")
        numbers = f"FILTER(INDEX({self._table},0,{number}),{keep})"
        return self._data.column(f"{self._label}: {label}", "=" + change.format(numbers), self._rows)


def qq_chart(page: Page, cell: str, plot: Plot, what: str, series: str, size: tuple[int, int]) -> None:
    """The table of PLOT_QQ as points about the diagonal; `what` names one observation."""
    chart = Chart(page, cell, "QQ plot", Axis("Model quantile", AMOUNTS), Axis(what.capitalize(), AMOUNTS), size)
    model = plot.column(1, "model")
    chart.points(series, model, plot.column(2, what), BLUE, size=4)
    chart.line("Perfect fit", model, model, ORANGE, width=1)


def help_page(book: Book, functions: Sequence[str]) -> None:
    """The help of the template's main `functions`, and the add-in's version for the audit trail."""
    notes = ["Choose a function of this workbook. =NONLIFE_HELP() in an empty sheet lists all that the add-in has."]
    page = book.page("Help", "Help", notes, {"B": 26, "C": 125})
    page.figure("B4", "Calculated with xl_nonlife", "=NONLIFE_VERSION()", LABEL)
    page.text("B5", "Function")
    page.input("C5", functions[0], LABEL, functions)
    page.define("help_function", "C5")
    page.why("B6", "B7")
    page.spill("B7", "=NONLIFE_HELP(help_function)", [LABEL, LABEL], 2)
    # A line for each argument and output, and six for the rest.
    last = 13 + max(len(catalogue()[name].arguments) + len(catalogue()[name].outputs) for name in functions)
    for row in range(7, last):
        # Excel does not fit rows to a spill. The third line, the method, is a paragraph.
        page.sheet.set_row(row, 62 if row == 9 else 30)
        for column in (1, 2):
            page.sheet.write_blank(row, column, None, book.style(LABEL, text_wrap=True, valign="vcenter"))
    page.rule(f"B8:C{last}", '$B8<>""', bottom=1, bottom_color=TINT)
    page.sheet.fit_to_pages(1, 1)
