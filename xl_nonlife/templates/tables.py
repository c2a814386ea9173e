"""Tables that grow with the data: each column is one spilling formula under a heading of our own."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_cell_to_rowcol, xl_range, xl_rowcol_to_cell

from xl_nonlife.templates.kit import ACCENT, AMOUNT, GENERAL, HEADER, LABEL, WHOLE, Page

TINT = "#E8EFF7"
# The look of a label and of a figure in a table with a line under each row.
RULED: dict[str, Any] = {"bottom": 1, "bottom_color": TINT}
RULED_FIGURE: dict[str, Any] = {**RULED, "align": "right", "shrink": True}
# From this size on, amounts are shown without decimals.
_LARGE = 100_000


class Column(NamedTuple):
    """`total` is a formula or a text, in which {} stands for the column's cells; `name` is defined for them."""

    heading: str
    formula: str
    number_format: str = AMOUNT
    total: str = ""
    name: str = ""


SUM = "=SUM({})"


def headings(page: Page, cell: str, names: Sequence[str]) -> None:
    """A header row with room for two lines."""
    row, left = xl_cell_to_rowcol(cell)
    page.sheet.set_row(row, 32)
    for column, name in enumerate(names, left):
        style = page.book.style(GENERAL if column > left else LABEL, **HEADER, text_wrap=True, valign="vcenter")
        page.sheet.write_string(row, column, name, style)


def table(page: Page, cell: str, columns: Sequence[Column], rows: int, *, filled: bool = False) -> None:
    """The totals stand first, where they stay however long the table grows.

    With `filled`, each row has formulas of its own, in which {row} is its number on the sheet; they are blank
    where the first column, which still spills, has ended.
    """
    top, left = xl_cell_to_rowcol(cell)
    headings(page, cell, [column.heading for column in columns])
    first = top + 1 + any(column.total for column in columns)
    for at, column in enumerate(columns, left):
        look = {"shrink": True, "align": "right"}
        cells, anchor = xl_range(first, at, first + rows - 1, at), xl_rowcol_to_cell(first, at)
        is_filled = filled and at > left
        for row in range(first, first + rows):
            if is_filled:
                formula = f'=IF({xl_rowcol_to_cell(row, left)}="","",{column.formula[1:].format(row=row + 1)})'
                page.formula(xl_rowcol_to_cell(row, at), formula, column.number_format, **look)
            else:
                page.sheet.write_blank(row, at, None, page.book.style(column.number_format, **look))
        if not is_filled:
            page.formula(anchor, column.formula, column.number_format, **look)
            cells = f"{anchor}#"
        if column.name:
            page.define(column.name, cells)
        if first > top + 1:
            _total(page, xl_rowcol_to_cell(top + 1, at), column.total.format(cells), column.number_format)
    body = xl_range(first, left, first + rows - 1, left + len(columns) - 1)
    page.rule(body, f'{xl_rowcol_to_cell(first, left, col_abs=True)}<>""', bottom=1, bottom_color=TINT)


def _total(page: Page, cell: str, total: str, number_format: str) -> None:
    look: dict[str, Any] = {"bold": True, "bg_color": TINT, "shrink": True, "align": "right"}
    if total.startswith("="):
        page.formula(cell, total, number_format, **look)
    else:
        page.sheet.write(cell, total, page.book.style(number_format, **look))


def grid(page: Page, cell: str, corner: str, formulas: tuple[str, str, str], number_format: str, room: int) -> None:
    """A matrix of up to `room` rows and columns. The `formulas` spill its header, its labels and its body."""
    top, left = xl_cell_to_rowcol(cell)
    header, labels, body = formulas
    page.header(cell, [corner])
    right: dict[str, Any] = {"align": "right", "shrink": True}
    for step in range(1, room + 1):
        page.sheet.write_blank(top, left + step, None, page.book.style(**right))
        page.sheet.write_blank(top + step, left, None, page.book.style(LABEL))
        for across in range(1, room + 1):
            page.sheet.write_blank(top + step, left + across, None, page.book.style(number_format, **right))
    page.formula(xl_rowcol_to_cell(top, left + 1), header, **right)
    page.formula(xl_rowcol_to_cell(top + 1, left), labels, LABEL)
    page.formula(xl_rowcol_to_cell(top + 1, left + 1), body, number_format, **right)
    growing_header(page, xl_range(top, left + 1, top, left + room))


def growing_header(page: Page, cells: str) -> None:
    page.rule(cells, f'{cells.partition(":")[0]}<>""', bold=True, font_color="#FFFFFF", bg_color=ACCENT)


def fit_decimals(page: Page, areas: Sequence[str], size: str, number_format: str = AMOUNT) -> None:
    """Cells with the `number_format` AMOUNT lose their decimals if `size` is large; with WHOLE, gain them if not."""
    condition, other = (">=", WHOLE) if number_format == AMOUNT else ("<", AMOUNT)
    for area in areas:
        page.rule(area, f"ABS({size}){condition}{_LARGE}", num_format=other)


def labels_in(call: str, column: int = 2) -> str:
    """For a formula: the user's labels from a function's table, whose `column` has a number for each of them."""
    return f'FILTER(INDEX({call},0,1),ISNUMBER(INDEX({call},0,{column}))*(INDEX({call},0,1)<>"Total"))'


def notes_in(call: str, columns: int) -> str:
    """For a formula: the notes that a function adds to its table of so many `columns`, if any."""
    return f'IFERROR(MID(TEXTJOIN(" ",TRUE,INDEX({call},0,{columns + 1})),LEN("notes ")+1,999),"")'


class SideList(NamedTuple):
    """A pasted list that needs a row for each of `labels`, such as the premiums of a triangle's origins.

    `keys` and `values` name two of its columns. It may have a header, and may leave its keys empty.
    """

    labels: str
    keys: str
    values: str

    def entries(self, column: str) -> str:
        """For a formula: a column of the list without its header and room."""
        is_below_header = f"(SEQUENCE(ROWS({self.values}))>COUNTA({self.values})-ROWS({self.labels}))"
        return f'FILTER({column},({self.values}<>"")*{is_below_header})'

    def lines_up(self) -> str:
        """For a formula: whether the list belongs to the data, rather than to data that was there before."""
        keys, spare = self.entries(f'{self.keys}&""'), f"COUNTA({self.values})-ROWS({self.labels})"
        agrees = f'SUM(({keys}<>"")*({keys}<>{self.labels}&""))=0'
        return f"IFERROR(IF(OR({spare}=0,{spare}=1),AND(ROWS({keys})=ROWS({self.labels}),{agrees}),FALSE),FALSE)"
