"""Whether the past is a guide: the latest diagonal's ratios against earlier ones, and the residuals."""

from typing import NamedTuple

from xl_nonlife.templates.charts import BLUE, COMPACT, GREY, ORANGE, Axis, Chart, ChartData, spilled
from xl_nonlife.templates.kit import GENERAL, LABEL, PERCENT, WHOLE, Book
from xl_nonlife.templates.review.common import (
    CHANGE,
    CREDIT,
    POSITION,
    ROOM,
    by_age,
    define_spill,
    filled_table,
    mack_choices,
    one_page,
    or_blank,
)
from xl_nonlife.templates.tables import Column

_EARLIER = 3
_MODELS = "Mack, paid", "Mack, incurred", "GLM, paid"


class _Ratio(NamedTuple):
    """A change beyond `threshold` gets one of the `findings`, for a fall or a rise."""

    name: str
    title: str
    formula: str
    number_format: str
    threshold: float
    findings: tuple[str, str]


_RATIOS = (
    _Ratio(
        "paid_share",
        "Paid to incurred",
        "paid/incurred",
        PERCENT,
        0.05,
        ("payments have slowed, or case reserves are stronger", "payments are faster, or case reserves are weaker"),
    ),
    _Ratio(
        "average_case",
        "Average case reserve",
        "(incurred-paid)/(reported-closed)",
        WHOLE + ".0",
        0.1,
        (
            "beyond the trend, case reserves look weaker, so the incurred chain ladder may be too low",
            "beyond the trend, case reserves look stronger, so the incurred chain ladder may be too high",
        ),
    ),
    _Ratio(
        "closure_rate",
        "Closure rate",
        "closed/reported",
        PERCENT,
        0.05,
        (
            "claims close later, so the paid chain ladder may be too low",
            "claims close sooner, so the paid chain ladder may be too high",
        ),
    ),
)


def draw(book: Book, data: ChartData) -> None:
    _latest_against_earlier(book, data)
    _residuals(book, data)


def _latest_against_earlier(book: Book, data: ChartData) -> None:
    notes = [
        f"At each age, the newest origin against the mean of the {_EARLIER} before it. "
        "Earlier case reserves carry the trend on Prior.",
        "A finding is the median change over the younger half of the ages. "
        "The triangles of these ratios are on later sheets.",
        CREDIT,
    ]
    page = book.page(
        "Diagnostics",
        "Has the handling of claims changed?",
        notes,
        {"B": 9, "C:E": 18, "F": 10, "G": 22, "H:I": 15.5, "J:L": 17},
    )
    row = f"SEQUENCE({ROOM})"
    columns = [
        Column("Age", "=TRANSPOSE(ages)", LABEL),
        Column("Origins that have reached it", '=COUNTIF(origin_ages_cells,">="&B{row})', GENERAL),
    ]
    for at, ratio in enumerate(_RATIOS):
        latest, earlier, change = list("DEFGHIJKL")[3 * at : 3 * at + 3]
        values = f"INDEX({ratio.name}_cells,0,{POSITION})"
        trend = f"*(1+loss_trend)^((C{{row}}-{row})*origin_months/12)" * (ratio.name == "average_case")
        before = f"({row}<C{{row}})*({row}>=C{{row}}-{_EARLIER})*ISNUMBER({values})"
        newest, mean = f"INDEX({values},C{{row}})", f"SUMPRODUCT({values},{before}{trend})/SUM({before})"
        now, then = f"{latest}{{row}}", f"{earlier}{{row}}"
        columns += [
            Column(f"{ratio.title}:\nlatest", f'=IF(ISNUMBER({newest}),{newest},"")', ratio.number_format),
            Column("Earlier", or_blank(mean), ratio.number_format),
            Column("Change", or_blank(f'IF(COUNT({now},{then})=2,{now}/{then}-1,"")'), CHANGE),
        ]
        latest, earlier, change = (f"Diagnostics!{each}27:{each}{26 + ROOM}" for each in (latest, earlier, change))
        young = f"ISNUMBER({change})*(SEQUENCE({ROOM})<=(COLUMNS(ages)+1)/2)"
        median = data.column(f"{ratio.title}: median change", f'=IFERROR(MEDIAN(FILTER({change},{young})),"")')
        fall, rise = ratio.findings
        verdict = f'IF({median}<-{ratio.threshold},"{fall}",IF({median}>{ratio.threshold},"{rise}","no marked change"))'
        finding = f'IF({median}="","there is too little data",TEXT({median},"+0%;-0%")&"; "&{verdict})'
        page.formula(f"B{7 + at}", f'="{ratio.title}: "&{finding}&"."', bold=True)
        page.define(f"{ratio.name}_finding", f"B{7 + at}")
        axis = Axis(ratio.title, COMPACT if ratio.name == "average_case" else "0%")
        chart = Chart(page, f"{'BFJ'[at]}11", ratio.title, Axis("Age in months", low=0), axis, (430, 270))
        for label, series, colour in (("Latest", latest, BLUE), ("Earlier", earlier, GREY)):
            x, y = (
                data.column(f"{ratio.title}: {label}", f"=IFERROR(FILTER({each},ISNUMBER({series})),0)", ROOM)
                for each in (f"Diagnostics!B27:B{26 + ROOM}", series)
            )
            chart.line(label, x, y, colour, dashed=label == "Earlier")
    filled_table(page, "B26", columns)


def _residuals(book: Book, data: ChartData) -> None:
    notes = [
        "Residuals in standard deviations, with their mean as a line. "
        "They should scatter evenly around 0, mostly within ±2.",
        "A drift by calendar period points to inflation or a change in handling. "
        "Mack's follow the choices for the factors.",
        CREDIT,
    ]
    page = one_page(book, "Residuals", "Does the chain ladder fit?", notes, {"B": 27, "C": 24, "D": 2, "E:F": 53})
    page.setting("B7", "Model", "residual_model", _MODELS[0], choices=_MODELS)
    paid, incurred = (
        f'MACK({b},"residuals","cumulative",{mack_choices(b)},,,,{b}_selected)' for b in ("paid", "incurred")
    )
    glm = 'GLM_RESERVE(paid,"residuals","cumulative")'
    call = f'IF(residual_model="{_MODELS[0]}",{paid},IF(residual_model="{_MODELS[1]}",{incurred},{glm}))'
    found = data.block("Residuals", f'=IFERROR({call},"")', 4)
    page.warning("B6", f"=NONLIFE_WHY({call})")
    points = ROOM * ROOM

    def column(number: int, label: str) -> str:
        return data.column(label, f"=IFERROR(FILTER(INDEX({found},0,{number}),ISNUMBER(INDEX({found},0,4))),0)", points)

    residuals = column(4, "Residual")
    places = (
        ("Origin, from the oldest", "B14"),
        ("Development period", "E14"),
        ("Calendar period, from the oldest", "F14"),
    )
    for number, (label, cell) in enumerate(places, 1):
        x = column(number, label)
        chart = Chart(
            page, cell, f"By {label.partition(',')[0].lower()}", Axis(label, low=0), Axis("Residual"), (375, 320)
        )
        chart.points("", x, residuals, BLUE, size=4)
        letter = "HIJ"[number - 1]
        for row in range(1, ROOM + 1):
            page.formula(f"{letter}{row}", or_blank(f"AVERAGEIF({x},{row},{residuals})"), "0.00", font_color=GREY)
        means = f"Residuals!{letter}1:{letter}{ROOM}"
        keys, values = (
            data.column("Mean residuals", f"=IFERROR(FILTER({each},ISNUMBER({means})),0)", ROOM)
            for each in (f"SEQUENCE({ROOM})", means)
        )
        chart.line("", keys, values, ORANGE)
    page.text("L1", "The mean residuals of the three charts.", font_color=GREY)
    page.sheet.print_area("A1:F31")
    latest = f"FILTER({spilled(residuals)},{spilled(x)}=MAX({x}))"
    side = f'IF(AVERAGE({latest})>0,"more","less")&" development than the model expects."'
    verdict = f'IF(ABS(AVERAGE({latest}))*SQRT(ROWS({latest}))>2,{side},"within what chance explains.")'
    page.formula(
        "B9",
        f'=IF(B6<>"","","Latest diagonal: mean residual "&TEXT(AVERAGE({latest}),"+0.00;-0.00")&"; "&{verdict})',
        bold=True,
    )
    tests = 'TRI_TESTS(IF(residual_model="Mack, incurred",incurred,paid),"table","cumulative")'
    for row in (2, 3):
        page.formula(f"B{8 + row}", f'=IFERROR(INDEX({tests},{row},6),"")', bold=True)


def ratio_triangles(book: Book) -> None:
    for ratio in _RATIOS:
        notes = [
            "Read down each column: a lasting rise or fall means that the old origins are no guide to the new.",
            CREDIT,
        ]
        page = one_page(book, ratio.title, ratio.title, notes, {"B": 11})
        known = "*".join(
            f"ISNUMBER({name})" for name in ("paid", "incurred", "reported", "closed") if name in ratio.formula
        )
        by_age(page, "B7", f'=IF({known},IFERROR({ratio.formula},""),"")', ratio.number_format)
        define_spill(book, ratio.name, f"'{page.name}'!$C$8#", ROOM)
        for column in range(2, 2 + ROOM):
            colours = {"type": "2_color_scale", "min_color": "#FFFFFF", "max_color": "#9DC3E6"}
            page.sheet.conditional_format(7, column, 6 + ROOM, column, colours)
