"""Bühlmann's premiums, step by step."""

from xl_nonlife.templates.charts import ChartData
from xl_nonlife.templates.credibility.common import FIGURE, RISKS, ROOM, premium_chart, steps
from xl_nonlife.templates.datasets import CREDITS, labelled
from xl_nonlife.templates.kit import GENERAL, LABEL, MUTED, PERCENT, WHOLE, Book
from xl_nonlife.templates.tables import Column, labels_in, notes_in, table

_buhlmann = 'BUHLMANN(risk_matrix,"{}")'.format


def draw(book: Book, data: ChartData) -> None:
    notes = [
        "Clear the shaded cells and paste a row per risk and a column per period: up to 500 risks and 30 periods.",
        "An empty cell is a period without experience; a 0 is a period without claims.",
        CREDITS["lecture_risks"],
    ]
    widths = {"B": 16, "C": 9, "D:G": 13, "H": 3, "I": 14, "J:AM": 12.5}
    page = book.page("Portfolio", "Bühlmann credibility premiums", notes, widths)
    page.warning("B5", f"={notes_in(_buhlmann('table'), 5)}")
    page.why("B6", "G8")
    page.heading("B7", "The steps")
    figures = [
        ("1. Collective premium, m", f"={_buhlmann('collective')}"),
        ("2. Variance within a risk, from period to period, s²", f"={_buhlmann('within')}"),
        ("3. Variance between the risks' true means, a", f"={_buhlmann('between')}"),
        ("4. Periods that earn half credibility, k = s² / a", '=IF(G10=0,"infinite",G9/G10)'),
    ]
    steps(page, figures, 5)
    page.define("collective_premium", "G8")
    page.text("B12", "5. Credibility of a risk with n periods, z = n / (n + k)")
    page.text("B13", "6. Credibility premium = z × individual + (1 − z) × collective")
    page.text("B15", "The individual premium is the mean of the risk's own periods.", font_color=MUTED, font_size=10)
    page.heading("B22", "Premiums")
    columns = [
        Column("Risk", f"={labels_in(_buhlmann('table'), 5)}", LABEL, name="risks"),
        Column("Periods, n", f"={_buhlmann('weight')}", WHOLE),
        Column("Individual premium", f"={_buhlmann('mean')}", FIGURE, name="individual_premiums"),
        Column("Collective premium", "=SEQUENCE(ROWS(risks),1,collective_premium,0)", FIGURE),
        Column("Credibility, z", f"={_buhlmann('z')}", PERCENT),
        Column("Credibility premium", f"={_buhlmann('premium')}", FIGURE, name="credibility_premiums"),
    ]
    table(page, "B23", columns, RISKS)
    risks = labelled("lecture_risks", "Risk", [f"Risk {number}" for number in range(1, 11)])
    page.data("I23", "risk_matrix", "Claims by risk and period", risks, [LABEL, GENERAL], ROOM)
    premium_chart(page, "I7", data, "individual_premiums", "credibility_premiums", "collective_premium")
