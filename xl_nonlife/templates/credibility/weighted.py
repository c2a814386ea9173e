"""Risks of different sizes: weights, a trend, and groups."""

from typing import get_args

from xl_nonlife.core.credibility.buhlmann import Estimator
from xl_nonlife.templates.charts import BLUE, COMPACT, GREY, ORANGE, Axis, Chart, ChartData, spilled
from xl_nonlife.templates.credibility.common import FIGURE, RISKS, ROOM, premium_chart, steps
from xl_nonlife.templates.datasets import CREDITS, labelled
from xl_nonlife.templates.kit import LABEL, PERCENT, WHOLE, Book, Page
from xl_nonlife.templates.tables import Column, SideList, labels_in, notes_in, table

_CREDIT = CREDITS["hachemeister"]
_STATES = [f"State {number}" for number in range(1, 6)]
_GROUPS = SideList("weighted_risks", "grouped_risks", "risk_groups")
_straub = 'BUHLMANN_STRAUB(ratios,weights,"{}",estimator)'.format
_trend = 'HACHEMEISTER(ratios,weights,"{}")'.format


def pasted(book: Book) -> None:
    for name, title, number_format in (
        ("ratios", "Losses per unit of weight", "[>=1000]#,##0;[>=10]0.00;0.0000"),
        ("weights", "The volume behind each ratio", "[>=100]#,##0;General"),
    ):
        notes = [
            "Clear the shaded cells and paste a row per risk and a column per period: up to 500 risks and 30 periods.",
            "Ratios and Weights hold the same risks and periods. The sheets Straub, Trend and Groups follow from them.",
            _CREDIT,
        ]
        page = book.page(name.capitalize(), title, notes, {"B": 16})
        page.columns("C:AF", 10.5, number_format)
        rows = labelled(f"hachemeister_{name}", "Risk", _STATES)
        page.data("B8", name, f"{name.capitalize()} by risk and period", rows, [LABEL, number_format], ROOM)
        page.why("B6", "Straub!H8")
        page.sheet.freeze_panes(0, 2)


def straub(book: Book, data: ChartData) -> None:
    notes = [
        "Premiums per unit of weight, from the sheets Ratios and Weights. A risk earns credibility by its volume.",
        "Classical credibility, for comparison, needs weights that are claim counts. Its standard is ASSUMED.",
        _CREDIT,
    ]
    widths = {"B": 16, "C:H": 12.5, "I": 3, "J": 78}
    page = book.page("Straub", "Bühlmann–Straub credibility premiums", notes, widths)
    page.warning("B5", f"={notes_in(_straub('table'), 5)}")
    page.why("B6", "C19:H19")
    page.heading("B7", "The portfolio")
    figures = [
        ("Collective premium", f"={_straub('collective')}"),
        ("Variance within a risk, at a weight of 1", f"={_straub('within')}"),
        ("Variance between the risks", f"={_straub('between')}"),
    ]
    steps(page, figures, 6)
    page.define("weighted_collective", "H8")
    page.setting("B11", "Its estimator", "estimator", "unbiased", choices=get_args(Estimator), across=6)
    page.heading("B13", "Standard for full classical credibility")
    page.setting("B14", "Probability", "full_probability", 0.95, "0%", across=6)
    page.setting("B15", "of lying this close to the mean", "full_tolerance", 0.05, PERCENT, across=6)
    page.setting("B16", "Coefficient of variation of a claim", "claim_cv", 3, "0.00", across=6)
    classical = "=LIMITED_FLUCTUATION(C19#,full_probability,full_tolerance,claim_cv)"
    columns = [
        Column("Risk", f"={labels_in(_straub('table'), 5)}", LABEL, name="weighted_risks"),
        Column("Weight", f"={_straub('weight')}", WHOLE),
        Column("Individual premium", f"={_straub('mean')}", FIGURE, name="weighted_means"),
        Column("Credibility, z", f"={_straub('z')}", PERCENT),
        Column("Credibility premium", f"={_straub('premium')}", FIGURE, name="weighted_premiums"),
        Column("Classical z", classical, PERCENT),
        Column("Classical premium", '=H8+G19#*(IF(D19#="",H8,D19#)-H8)', FIGURE),
    ]
    table(page, "B18", columns, RISKS)
    premium_chart(page, "J7", data, "weighted_means", "weighted_premiums", "weighted_collective")


def trend(book: Book, data: ChartData) -> None:
    notes = [
        "Each risk's own regression line is blended with the collective's, and carried on to the next period.",
        "The oldest period is time 1, and the intercept is at time 0. The data are on the sheets Ratios and Weights.",
        _CREDIT,
    ]
    page = book.page("Trend", "Hachemeister's premiums with a trend", notes, {"B": 16, "C:G": 13.5, "H": 3, "I": 76})
    whole = _trend("table")
    page.formula("B5", f"={notes_in(whole, 7)}", font_size=10, italic=True)
    page.why("B6", "G8")
    page.heading("B7", "The collective")
    figures = [
        ("Intercept", f"=INDEX({_trend('collective_coefficients')},1,1)"),
        ("Slope per period", f"=INDEX({_trend('collective_coefficients')},1,2)"),
        ("Premium for the next period", f"={_trend('collective')}"),
    ]
    steps(page, figures, 5)
    page.setting("B12", "Risk in the chart (the first, if this one is not found)", "drawn_risk", "State 4", across=5)
    page.sheet.data_validation("G12", {"validate": "list", "source": f"=$B$15:$B${14 + RISKS}"})
    lines = ("Own\nintercept", "Own\nslope", "Credibility\nintercept", "Credibility\nslope")
    columns = [
        Column("Risk", f"={labels_in(whole, 7)}", LABEL),
        *(
            Column(heading, f"=FILTER(INDEX({whole},0,{at}),ISNUMBER(INDEX({whole},0,7)))", FIGURE)
            for at, heading in enumerate(lines, 3)
        ),
        Column("Next period's premium", f"={_trend('premium')}", FIGURE, name="trend_premiums"),
    ]
    table(page, "B14", columns, RISKS)
    _lines(page, data)


def _lines(page: Page, data: ChartData) -> None:
    row = data.column("Row of the risk drawn", '=IFERROR(MATCH(drawn_risk&"",Trend!B15#&"",0),1)')
    label, *own, intercept, slope = (f"INDEX(Trend!{column}15#,{row})" for column in "BCDEF")
    # The collective's line reaches its premium in the next period.
    last = "IF(Trend!G9=0,1,ROUND((Trend!G10-Trend!G8)/Trend!G9,0))"
    times = data.column("From time 0 to the next period", f"={{0;1}}*{last}", 2)
    time = spilled(times)
    axes = Axis("Period, up to the next", low=0), Axis("Premium", COMPACT)
    chart = Chart(page, "I7", "One risk's trend, drawn towards the collective's", *axes, (530, 320))
    blended = f"{intercept}+{slope}*{time}"
    has_own = f"ISNUMBER({own[1]})"
    name = data.column("Its name", f'={label}&IF({has_own},", own",", no line of its own")')
    chart.line(
        f"={name}", times, data.column("Own line", f"=IF({has_own},{own[0]}+{own[1]}*{time},{blended})", 2), ORANGE
    )
    chart.line("Credibility", times, data.column("Credibility line", f"={blended}", 2), BLUE, width=2.25)
    collective = data.column("Collective line", f"=Trend!G8+Trend!G9*{time}", 2)
    chart.line("Collective", times, collective, GREY, width=1.25, dashed=True)


def groups(book: Book) -> None:
    notes = [
        "Clear the shaded cells and paste each risk's group, in the order of Ratios. The risks may be left empty.",
        "A risk is drawn towards its group, and the group towards the collective.",
        f"{_CREDIT} The groups are ASSUMED.",
    ]
    page = book.page("Groups", "Jewell's hierarchical premiums", notes, {"B:C": 14, "D": 4, "E": 16, "F:J": 13})
    rows = [["Risk", "Group"], *zip(_STATES, "ABABB", strict=True)]
    page.data("B8", "grouping", "Groups", rows, [LABEL], (RISKS + 1, 2), [_GROUPS.keys, _GROUPS.values])
    mismatch = "Enter a group for each risk on Ratios, in the same order."
    whole = f"JEWELL(ratios,weights,{_GROUPS.entries(_GROUPS.values)})"
    page.warning("B5", f'=IF({_GROUPS.lines_up()},"","{mismatch}")')
    page.warning("B6", f'=IF(B5="",NONLIFE_WHY(J9)&{notes_in(whole, 8)},"")')
    page.heading("E7", "Premiums")

    def column(heading: str, at: int, number_format: str, name: str = "") -> Column:
        cells = f"FILTER(INDEX({whole},0,{at}),ISNUMBER(INDEX({whole},0,5)))"
        return Column(heading, f'=IF($B$5="",{cells},"")', number_format, name=name)

    columns = [
        column("Risk", 1, LABEL),
        column("Individual premium", 3, FIGURE),
        column("Credibility of the risk", 4, PERCENT),
        column("Group\npremium", 8, FIGURE),
        column("Credibility of the group", 7, PERCENT),
        column("Credibility premium", 5, FIGURE, "grouped_premiums"),
    ]
    table(page, "E8", columns, RISKS)
