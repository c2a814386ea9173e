"""The tower on other views of the claims, as a check: a market curve, and claims counted in bands."""

from typing import Any

from xl_nonlife.templates.kit import AMOUNT, FACTOR, GENERAL, LABEL, MUTED, WHOLE, Book
from xl_nonlife.templates.panels import print_on_one_page
from xl_nonlife.templates.tables import RULED_FIGURE, headings
from xl_nonlife.templates.treaty.tower import FIRST_TERMS, LAYERS, if_used, price

_CURVE: list[list[Any]] = [["From", "Alpha"], [1_500, 1.7], [5_000, 2.1], [12_000, 2.8]]
_BANDS: list[list[Any]] = [
    ["Above", "Up to", "Claims"],
    [1_000, 1_500, 470],
    [1_500, 2_500, 335],
    [2_500, 5_000, 190],
    [5_000, 10_000, 54],
    [10_000, None, 17],
]
_FIRST = 9


def draw(book: Book) -> None:
    notes = [
        "A check that does not enter the price: the expected loss to each layer if the fitted number of claims above "
        "the threshold had the sizes of a market curve, or of market claims counted in bands. The fourth column "
        "keeps the fitted sizes and gives a year without such claims the chance that you enter.",
        "Example: the curve and the bands are assumed.",
    ]
    widths: dict[str, float] = {"B:C": 10, "D": 3, "E:G": 10, "H": 3, "I": 7, "J:N": 15}
    page = book.page("Other views", "Other views of the claims", notes, widths)
    page.why("B6", f"I{_FIRST}:N24")
    page.data(
        "B8", "market_curve", "Piecewise Pareto", _CURVE, [WHOLE, GENERAL], (13, 2), ["curve_from", "curve_alpha"]
    )
    columns = ["bands_lower", "bands_upper", "bands_counts"]
    page.data("E8", "market_bands", "Claims in bands", _BANDS, [WHOLE], (21, 3), columns)
    page.setting(
        "I16", "Family for the bands", "bands_family", "lomax", choices=["lomax", "lognormal", "pareto"], across=4
    )
    page.setting("I17", "Chance of a year without claims", "quiet_chance", 0.05, "0.0%", across=4)
    page.figure("I18", "Claims a year with that chance", '=DIST_STATS(quiet_count,"mean")', AMOUNT, across=4)

    above = 'DIST_LAYER(DIST_TRUNCATE({},model_threshold),0,IF(model_largest="",1E+90,model_largest))'.format
    texts = {
        "curve_claim": above("DIST_PIECEWISE_PARETO(curve_from,curve_alpha)"),
        "bands_claim": above('FIT_GROUPED(bands_lower,bands_upper,bands_counts,bands_family,"dist")'),
        "quiet_count": "DIST_ZERO(model_count,quiet_chance)",
    }
    for row, (name, formula) in enumerate(texts.items(), 22):
        page.formula(f"I{row}", f"={formula}", LABEL, font_color=MUTED, font_size=8)
        page.define(name, f"I{row}")

    page.heading("I7", "Expected loss")
    names = ["Fitted model", "Market curve", "Market bands", "Other chance of no claims", "Model's ILF at the top"]
    headings(page, "I8", ["Layer", *names])
    models = [("model_count", claim) for claim in ("model_claim", "curve_claim", "bands_claim")]
    for layer in range(LAYERS):
        terms, row = FIRST_TERMS + layer, _FIRST + layer
        page.text(f"I{row}", str(layer + 1))
        for letter, model in zip("JKLM", [*models, ("quiet_count", "model_claim")], strict=True):
            page.formula(f"{letter}{row}", if_used(terms, price(model, "expected_loss", terms)), WHOLE, **RULED_FIGURE)
        factor = f"ILF(model_claim,Tower!$C${terms}+Tower!$D${terms},model_threshold)"
        page.formula(f"N{row}", if_used(terms, f'IF(Tower!$D${terms}="","",{factor})'), FACTOR, **RULED_FIGURE)
    print_on_one_page(page, "P29")
