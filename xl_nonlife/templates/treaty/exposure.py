"""The risk profile rated with exposure curves."""

from xl_nonlife.templates.charts import ChartData
from xl_nonlife.templates.kit import AMOUNT, GENERAL, HEADER, LABEL, PERCENT, WHOLE, Book
from xl_nonlife.templates.panels import print_on_one_page
from xl_nonlife.templates.tables import SUM, Column, table
from xl_nonlife.templates.treaty.submission import BANDS
from xl_nonlife.templates.treaty.tower import FIRST_TERMS, LAYERS

_FIRST = 13


def _rated(attachment: str, output: str, limit: str = "") -> str:
    return f'EXPOSURE_RATE(band_sums,band_premiums,band_curves,{attachment},"{output}",{limit},profile_loss_ratio)'


def draw(book: Book, data: ChartData) -> None:
    notes = [
        "Each band's expected loss is its premium times the loss ratio, and its Swiss Re curve says how that divides "
        "among the layers. The table is before the annual terms. To apply them, the sheet Tower takes the bands "
        "together as a Poisson number of claims, each a damage ratio times the sum insured of its band."
    ]
    page = book.page("Exposure", "Exposure rating", notes, {"B:L": 14, "M:N": 1, "O": 40})
    page.why("B6", f"B{_FIRST - 1}:M{_FIRST}")
    page.setting("B7", "Expected loss ratio", "profile_loss_ratio", 0.6, "0%", across=2)
    page.figure("B8", "Claims a year, of any size", f"=SUM({_rated('0', 'frequency')})", AMOUNT, across=2)
    page.define("profile_count", "D8")

    # The curve tells a band from a heading or a Total. A band with a gap stays in, so that it is reported.
    is_band = "ISNUMBER(profile_curves)+ISNUMBER(profile_sums)*ISNUMBER(profile_premiums)>0"
    listed = f"=FILTER({{}},{is_band})".format
    columns = [
        Column("Average sum insured", listed("profile_sums"), WHOLE, "Total", "band_sums"),
        Column("Premium", listed("profile_premiums"), WHOLE, SUM, "band_premiums"),
        Column("Curve", listed('"swissre("&SUBSTITUTE(profile_curves&"",",",".")&")"'), name="band_curves"),
        Column("Claims a year", f"={_rated('0', 'frequency')}", AMOUNT, SUM, "band_claims"),
    ]
    for layer, row in enumerate(range(FIRST_TERMS, FIRST_TERMS + LAYERS), 1):
        loss = f'=IF(Tower!$C${row}="","",{_rated(f"Tower!$C${row}", "loss", f"Tower!$D${row}")})'
        columns.append(Column(f"Loss to\nlayer {layer}", loss, WHOLE, f'=IF(Tower!$C${row}="","",SUM({{}}))'))
    table(page, f"B{_FIRST - 2}", columns, BANDS)

    look = book.style(GENERAL, **HEADER, text_wrap=True, valign="vcenter")
    page.sheet.write_string(f"L{_FIRST - 2}", "Share below the tower", look)
    page.text(f"O{_FIRST - 1}", "One claim of the band", font_size=9, bold=True)
    for row in range(_FIRST, _FIRST + BANDS):
        kept = f"EXPOSURE_CURVE(D{row},MIN(Tower!$C${FIRST_TERMS}:$C${FIRST_TERMS + LAYERS - 1})/B{row})"
        page.formula(f"L{row}", f'=IF(B{row}="","",{kept})', PERCENT, align="right")
        page.formula(f"O{row}", f'=IF(B{row}="","",DIST_SCALE(D{row},B{row}))', LABEL, font_size=9)
    mixture = f"=DIST_MIX(Exposure!$O${_FIRST}:$O${_FIRST + BANDS - 1},band_claims)"
    book.define("profile_claim", data.block("Profile: one claim", mixture, 1).removesuffix("#"))
    print_on_one_page(page, f"L{_FIRST + BANDS}")
