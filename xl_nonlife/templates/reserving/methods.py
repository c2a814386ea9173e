"""All methods side by side, and the premiums that three of them need."""

from typing import Any, NamedTuple, get_args

from xl_nonlife.core.reserving.methods.growth import Growth
from xl_nonlife.templates.charts import Axis, ColumnChart
from xl_nonlife.templates.kit import AMOUNT, GENERAL, LABEL, PERCENT, WHOLE, Book, Page
from xl_nonlife.templates.reserving.common import CREDIT, ROOM, SELECTION
from xl_nonlife.templates.tables import TINT, Column, SideList, fit_decimals, headings, table

_PREMIUMS = SideList("origins", "premium_origins", "premium_amounts")
_ASSUMED = [[2017, 520], [2018, 550], [2019, 510], [2020, 590], [2021, 600], [2022, 610]]
_MISMATCH = "Enter a premium and a loss ratio on Premiums for each origin of the triangle, in its order."


class _Method(NamedTuple):
    """`arguments` follow the output; `volume` precedes it, in the methods that need premiums."""

    label: str
    function: str
    arguments: str = "triangle_form"
    volume: str = ""

    def call(self, output: str) -> str:
        return f'{self.function}(claims_triangle,{self.volume}{"," * bool(self.volume)}"{output}",{self.arguments})'

    def shown(self, output: str) -> str:
        """A method that does not suit the data leaves the others standing, and gives its reason beside them."""
        value = f'IFERROR({self.call(output)},"")'
        return f'=IF(premiums_fit,{value},"")' if self.volume else f"={value}"


_METHODS = (
    _Method("Chain ladder, selected", "CHAINLADDER", SELECTION),
    _Method("Bornhuetter–Ferguson", "BORNHUETTER_FERGUSON", SELECTION, "expected_ultimates"),
    _Method("Benktander", "BENKTANDER", SELECTION, "expected_ultimates"),
    _Method("Cape Cod", "CAPE_COD", SELECTION, "origin_premiums"),
    _Method("Chain ladder, plain", "CHAINLADDER"),
    _Method("London chain", "LONDON_CHAIN"),
    _Method("London pivot", "LONDON_PIVOT"),
    _Method("Trend in link ratios", "D_CHAINLADDER"),
    _Method("De Vylder", "DE_VYLDER"),
    _Method("Marginal sums", "MARGINAL_SUMS"),
    _Method("Clark", "CLARK", 'triangle_form,growth_curve,,IF(clark_tail="no",COLUMNS(ages),"")'),
)
_FIRST, _LAST = 9, 8 + len(_METHODS)


def premiums(book: Book) -> None:
    notes = [
        "Clear the shaded cells and paste a row per origin, in the triangle's order. The origins may be left empty.",
        "Bornhuetter–Ferguson, Benktander and Cape Cod use these figures, and are blank until they match the triangle.",
        "Example: ASSUMED premiums and loss ratios; the lecture table has none.",
    ]
    page = book.page("Premiums", "Premiums and expected loss ratios", notes, {"B": 12, "E": 4, "F": 12, "G:I": 16})
    page.columns("C", 16, WHOLE)
    page.columns("D", 18, PERCENT)
    rows: list[Any] = [["Origin", "Premium", "Expected loss ratio"], *([*row, 0.8] for row in _ASSUMED)]
    names = [_PREMIUMS.keys, _PREMIUMS.values, "loss_ratios"]
    page.data("B8", "premiums", "Your figures", rows, [LABEL, WHOLE, PERCENT], (ROOM + 1, 3), names)
    counts = "COUNT(premium_amounts)=ROWS(origins),COUNT(loss_ratios)=ROWS(origins)"
    page.warning("B6", f'=IF(IFERROR(AND({_PREMIUMS.lines_up()},{counts}),FALSE),"","{_MISMATCH}")')
    book.define("premiums_fit", 'Premiums!$B$6=""')
    page.heading("F7", "As the methods read them")
    columns = [
        Column("Origin", "=origins", LABEL),
        Column("Premium", f"={_PREMIUMS.entries('premium_amounts')}", WHOLE, name="origin_premiums"),
        Column("Expected\nultimate", f"=G9#*{_PREMIUMS.entries('loss_ratios')}", WHOLE, name="expected_ultimates"),
        Column("Chain-ladder loss ratio", '=IF(G9#=0,"",ultimates/G9#)', PERCENT),
    ]
    guarded = [column._replace(formula=f'=IF(premiums_fit,{column.formula[1:]},"")') for column in columns[1:]]
    table(page, "F8", [columns[0], *guarded], ROOM)


def totals(book: Book) -> None:
    notes = [
        "The first four methods follow the choices on Factors; the others use the triangle alone.",
        "The back-test refits those others without the latest diagonals; Clark always with the loglogistic curve.",
        CREDIT,
    ]
    page = book.page("Methods", "Reserving methods side by side", notes, {"B": 26, "C:F": 15, "G": 8, "H": 3, "I": 76})
    page.heading("B7", "Total reserve and back-test")
    headings(
        page,
        "B8",
        ["Method", "Reserve", "Against the selected", "Predicted less actual", "Root mean sq. error", "Rank"],
    )
    for row, method in enumerate(_METHODS, _FIRST):
        _total(page, row, method)
    page.define("method_reserves", f"C{_FIRST}:C{_LAST}")
    page.rule(f"B{_FIRST}:G{_LAST}", "TRUE", bottom=1, bottom_color=TINT)
    fit_decimals(page, [f"C{_FIRST}:C{_LAST}", f"E{_FIRST}:F{_LAST}"], "total_ultimate")
    page.heading("B21", "Choices")
    page.setting("B22", "Diagonals held out", "held_out", 1, choices=[1, 2, 3, 4])
    page.setting("B23", "Clark's growth curve", "growth_curve", "loglogistic", choices=get_args(Growth))
    page.setting("B24", "Clark with its tail", "clark_tail", "no", choices=["no", "yes"])
    page.heading("B26", "Mack's tests of the chain ladder's assumptions")
    page.header("B27", ["Test", "Statistic", "Expected", "Lower bound", "Upper bound"])
    tests = 'TRI_TESTS(claims_triangle,"table",triangle_form)'
    page.spill("B28", f"=FILTER({tests},{{0;1;1}})", [LABEL, *["0.000"] * 4, GENERAL], 2, header=False)
    page.sheet.write_column("G28", [None] * 2, book.style(indent=1))
    page.why("B6", "B28")
    _reasons(page)
    axes = Axis("Method"), Axis("Difference in the total reserve", "+0.0%;-0.0%;0%")
    chart = ColumnChart(page, "I7", "Each method against the selected chain ladder", *axes, (530, 380))
    chart.columns("", f"B{_FIRST + 1}:B{_LAST}", f"D{_FIRST + 1}:D{_LAST}")


def _total(page: Page, row: int, method: _Method) -> None:
    page.text(f"B{row}", method.label)
    page.formula(f"C{row}", method.shown("total_reserve"), AMOUNT, bold=True, shrink=True)
    page.formula(
        f"D{row}", f'=IF(OR(C{row}="",total_reserve=0),"",ROUND(C{row}/total_reserve-1,3))', "+0.0%;-0.0%;0.0%"
    )
    if method.arguments != SELECTION:
        for column, output in (("E", "total_error"), ("F", "rmse")):
            page.formula(f"{column}{row}", f'=IFERROR({_backtest(method, output)},"")', AMOUNT, shrink=True)
        better = f'COUNTIF(F{_FIRST}:F{_LAST},"<"&F{row}*0.999999)'
        page.formula(f"G{row}", f'=IF(F{row}="","",1+{better})')


def _backtest(method: _Method, output: str) -> str:
    return f'BACKTEST(claims_triangle,"{output}",triangle_form,"{method.function}",held_out)'


def _reasons(page: Page) -> None:
    """A line for each method, blank unless one of its figures is."""
    for (row, method), line in zip(enumerate(_METHODS, _FIRST), range(31, 99), strict=False):
        reason = f"NONLIFE_WHY({method.call('total_reserve')})"
        if method.volume:
            reason = f'IF(premiums_fit,{reason},"{_MISMATCH}")'
        untested = '""'
        if method.arguments != SELECTION:
            untested = f'IF(F{row}="",B{row}&", back-test: "&NONLIFE_WHY({_backtest(method, "rmse")}),"")'
        page.warning(f"B{line}", f'=IF(C{row}="",B{row}&": "&{reason},{untested})')


def by_origin(book: Book) -> None:
    notes = ["The sheet Methods says why a column is blank, if one is.", CREDIT]
    page = book.page("By origin", "Reserves by origin and method", notes, {"B": 11, "C:M": 13.5})
    columns = [
        Column(method.label, method.shown("reserve"), AMOUNT, method.shown("total_reserve")) for method in _METHODS
    ]
    table(page, "B7", [Column("Origin", "=origins", LABEL, "Total"), *columns], ROOM)
    page.why("B6", "B9")
    fit_decimals(page, ["C8:M49"], "total_ultimate")
