"""Link ratios, and the choices that turn them into factors."""

from typing import get_args

from xl_nonlife.core.reserving.triangles.factors import Average
from xl_nonlife.core.reserving.triangles.tails import TailCurve
from xl_nonlife.templates.charts import ChartData
from xl_nonlife.templates.kit import ALERT, FACTOR, GENERAL, INPUT_FILL, INPUT_INK, PERCENT, Book, Page
from xl_nonlife.templates.reserving.common import CREDIT, ROOM, selected
from xl_nonlife.templates.tables import TINT, grid, growing_header

_LAST_STEP, _LAST_AGE = "AS", "AT"
_FIRST_EXCLUSION, _LAST_EXCLUSION = 16, 35


def draw(book: Book, data: ChartData) -> None:
    notes = [
        "Choose the average, and type a factor in the shaded row wherever your judgement should replace the estimate.",
        "To exclude a link ratio, list its origin and the period that it starts from; it is then struck out.",
        "These choices stay when you paste another triangle, so review them then.",
        CREDIT,
    ]
    widths = {"B": 19, "C": 14, "D": 3, "E": 19, f"F:{_LAST_AGE}": 10.0}
    page = book.page("Factors", "Link ratios and development factors", notes, widths)
    page.why("B6", "F9:F13")
    _choices(page)
    _exclusions(page, data)
    _factors(page)
    page.heading("E15", "Link ratios")
    ratios = "=TRI_LINK_RATIOS(claims_triangle,triangle_form)"
    grid(page, "E16", "Origin", ('=steps&" to "&(steps+1)', "=origins", ratios), FACTOR, ROOM)
    listed = f"$B${_FIRST_EXCLUSION}:$B${_LAST_EXCLUSION},$E17,$C${_FIRST_EXCLUSION}:$C${_LAST_EXCLUSION},COLUMN()-5"
    page.rule("F17:AT57", f"COUNTIFS({listed})>0", font_strikeout=True, font_color=ALERT)


def _choices(page: Page) -> None:
    page.heading("B7", "Choices")
    page.setting("B8", "Average", "link_average", "volume", choices=get_args(Average))
    page.setting("B9", "Latest ratios only", "latest_ratios", None)
    page.setting("B10", "Tail: factor or curve", "tail_choice", 1, FACTOR)
    # A list that also takes any number.
    page.sheet.data_validation("C10", {"validate": "list", "source": [1, *get_args(TailCurve)], "show_error": False})
    page.figure("B11", "Tail factor in use", f"={selected('tail')}", FACTOR)
    page.define("tail_in_use", "C11")


def _exclusions(page: Page, data: ChartData) -> None:
    """A list by label, unlike a grid of marks, cannot slip to another origin when the triangle changes."""
    page.heading("B14", "Exclusions")
    page.header("B15", ["Origin", "From period"])
    first, last = _FIRST_EXCLUSION, _LAST_EXCLUSION
    for row in range(first, last + 1):
        page.input(f"B{row}", None)
        page.input(f"C{row}", None)
    page.sheet.data_validation(f"B{first}:B{last}", {"validate": "list", "source": f"=$E$17:$E${16 + ROOM}"})
    page.define("exclusions", f"B{first}:C{last}")
    origins, periods = f"Factors!B{first}:B{last}", f"Factors!C{first}:C{last}"
    listed = f'"|"&TEXTJOIN("|",TRUE,{origins}&"/"&{periods})&"|"'
    marks = f'=1*ISNUMBER(FIND("|"&origins&"/"&steps&"|",{listed}))'
    page.book.define("excluded", data.block("Excluded link ratios", marks, ROOM))
    page.book.define("steps", data.block("Development steps", "=SEQUENCE(1,COLUMNS(ages)-1)", ROOM))
    idle = f'SUM(1*({origins}&{periods}<>""))>SUM(excluded*ISNUMBER(F17#))'
    page.warning("B13", f'=IFERROR(IF({idle},"An exclusion matches no link ratio. ",""),"")')
    page.define("exclusion_doubt", "B13")


def _factors(page: Page) -> None:
    page.heading("E7", "Factors")
    page.header("E8", ["From period"])
    estimate = 'CHAINLADDER(claims_triangle,"factors",triangle_form,link_average,latest_ratios,,excluded)'
    rows = {
        8: ("", "=ages", GENERAL),
        9: ("Estimated", f'=IFERROR({estimate},"none")', FACTOR),
        11: ("In use", f"={selected('factors')}", FACTOR),
        12: ("To ultimate", f"={selected('cdf')}", FACTOR),
        13: ("Share developed", "=1/F12#", PERCENT),
    }
    for row, (label, formula, number_format) in rows.items():
        look = {"align": "right", "bold": label == "In use"}
        page.sheet.write_row(f"F{row}", [None] * ROOM, page.book.style(number_format, **look))
        page.formula(f"F{row}", formula, number_format, **look)
        if label:
            page.text(f"E{row}", label, bold=look["bold"])
    growing_header(page, f"F8:{_LAST_AGE}8")
    page.rule(f"E11:{_LAST_AGE}11", 'E11<>""', bg_color=TINT)
    page.define("factors_in_use", "F11#")
    page.text("E10", "Your selection")
    page.sheet.write_row("F10", [None] * (ROOM - 1), page.book.style(FACTOR, font_color=INPUT_INK))
    page.define("selected_factors", f"F10:{_LAST_STEP}10")
    page.rule(f"F10:{_LAST_STEP}10", 'OR(G8<>"",F10<>"")', bg_color=INPUT_FILL)
