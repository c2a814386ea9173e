"""Four families with the same mean and standard deviation, side by side."""

from collections.abc import Sequence

from xl_nonlife.templates.charts import BLUE, GREEN, ORANGE, PURPLE, Axis, Chart, ChartData, spilled
from xl_nonlife.templates.kit import AMOUNT, FACTOR, GENERAL, LABEL, MUTED, PERCENT, WHOLE, Book, Page
from xl_nonlife.templates.panels import AMOUNTS, evenly, geometrically, print_on_one_page
from xl_nonlife.templates.tables import RULED, RULED_FIGURE, fit_decimals

FAMILIES = {"Gamma": BLUE, "Weibull": ORANGE, "Lognormal": GREEN, "Pareto": PURPLE}
DRAWS = 10_000
ASSUMED = "The mean and standard deviation are ASSUMED, on the sheet Four families."
# For the axis of a small chart, where amounts in full would run into each other.
SHORT_AMOUNTS = '[>=1000000]#,##0.0,,"m";[>=100000]0,"k";General'
_CHART = (470, 300)

Line = tuple[str, str, str]


def by_family(page: Page, row: int, title: str, lines: Sequence[Line]) -> None:
    """A column per family from C on. A line is a label, a formula and its format.

    In the formula, {0}_claim names the family's distribution and {0}_draws its sample; {1} is the column.
    """
    page.header(f"B{row}", [title, *FAMILIES])
    for at, (label, formula, style) in enumerate(lines, row + 1):
        page.text(f"B{at}", label, **RULED)
        for letter, family in zip("CDEF", FAMILIES, strict=True):
            filled = formula.format(family.lower(), letter)
            page.formula(f"{letter}{at}", filled, style, **RULED_FIGURE)
        if style == WHOLE:
            fit_decimals(page, [f"C{at}:F{at}"], "100*claim_mean", WHOLE)


def _page(book: Book, name: str, title: str, notes: Sequence[str], last_row: int) -> Page:
    page = book.page(name, title, notes, {"B": 44, "C:F": 17, "G": 3, "H": 67})
    print_on_one_page(page, f"H{last_row}")
    page.why("B6", f"B7:F{last_row}")
    return page


def _curves(data: ChartData, chart: Chart, x: str, function: str) -> None:
    for family, colour in FAMILIES.items():
        y = data.column(f"{family}: {function}", f"={function}({family.lower()}_claim,{spilled(x)})", 100)
        chart.line(family, x, y, colour)


def overview(book: Book, data: ChartData) -> None:
    notes = [
        "Enter a mean and a standard deviation in the shaded cells; everything else is a formula. The four families "
        "agree on these two figures and on little else. To test or fit your own claims, go to the sheets KS test and "
        "Fit.",
        f"The example's figures are ASSUMED, and the {DRAWS:,} draws of each family are SIMULATED.",
    ]
    page = _page(book, "Four families", "Four claim size distributions with the same moments", notes, 38)
    page.heading("B7", "Settings")
    page.setting("B8", "Mean", "claim_mean", 10_000, WHOLE)
    page.setting("B9", "Standard deviation", "claim_sd", 20_000, WHOLE)
    fit_decimals(page, ["C8:C9"], "100*claim_mean", WHOLE)
    page.setting("B10", "Seed of the draws", "draw_seed", 1)
    page.header("B12", ["Family", "", "", "", ""])
    page.header("C12", ["Distribution"])
    for row, family in enumerate(FAMILIES, 13):
        page.text(f"B{row}", family)
        page.formula(f"C{row}", f'=DIST_MATCH("{family.lower()}",claim_mean,claim_sd)', LABEL, font_color=MUTED)
        page.define(f"{family.lower()}_claim", f"C{row}")

    def figures(source: str) -> list[Line]:
        return [
            ("Mean", f'=DIST_STATS({source},"mean")', WHOLE),
            ("Standard deviation", f'=DIST_STATS({source},"sd")', WHOLE),
            ("Median", f"=DIST_QUANTILE({source},0.5)", WHOLE),
            ("VaR 99 %", f"=DIST_QUANTILE({source},0.99)", WHOLE),
            ("VaR 99.9 %", f"=DIST_QUANTILE({source},0.999)", WHOLE),
            ("TVaR 99 %", f"=DIST_TVAR({source},0.99)", WHOLE),
            ("Claims up to the mean: share of the number", f"=DIST_CDF({source},claim_mean)", PERCENT),
            ("Claims up to the mean: share of the amount", f"=DIST_LOSS_INDEX({source},claim_mean)", PERCENT),
        ]

    by_family(page, 18, "The distributions", figures("{0}_claim"))
    largest = ("Largest draw", "=DIST_QUANTILE({0}_draws,1)", WHOLE)
    by_family(page, 28, f"{DRAWS:,} draws of each", [*figures("{0}_draws"), largest])

    amounts = data.column("Claim", f"={evenly('claim_mean/20', '3*claim_mean', 100)}", 100)
    claim = Axis("Claim", AMOUNTS, low=0)
    chart = Chart(page, "H7", "Densities", claim, Axis("Density", "0.0E+0", low=0), _CHART)
    _curves(data, chart, amounts, "DIST_PDF")
    chart = Chart(page, "H23", "Distribution functions", claim, Axis("Probability", "0%", low=0, high=1), _CHART)
    _curves(data, chart, amounts, "DIST_CDF")


def tails(book: Book, data: ChartData) -> None:
    notes = [
        "A light tail falls at least as fast as an exponential; a regularly varying one like a power, so that its "
        "higher moments are infinite. A hazard rate that falls to 0 marks a heavy tail. "
        "The ranking holds in the limit, which may lie beyond any real claim.",
        ASSUMED,
    ]
    page = _page(book, "Tails", "Tail classes and hazard rates", notes, 37)
    index = 'VLOOKUP("index",DIST_TAIL({0}_claim),2,FALSE)'
    lacks = f"IF(ISNUMBER({index}),{index}<=3,FALSE)"
    classes = [
        ("Class", '=DIST_TAIL({0}_claim,"class")', GENERAL),
        ("Hazard rate far out", '=DIST_TAIL({0}_claim,"hazard")', GENERAL),
        ("Moments exist below the order", f"={index}", AMOUNT),
        ("Third moment / mean³", f'=IF({lacks},"infinite",DIST_MOMENT({{0}}_claim,3)/claim_mean^3)', AMOUNT),
    ]
    by_family(page, 7, "The tail", classes)
    verdict = '=CHOOSE(1+TAIL_COMPARE({{0}}_claim,{}_claim),"–","heavier","lighter")'.format
    by_family(
        page,
        13,
        "The tail, compared with that of the",
        [(family, verdict(family.lower()), GENERAL) for family in FAMILIES],
    )
    multiples = (1, 2, 5, 10, 50)
    hazards = [(f"at {n} × mean", f"=claim_mean*DIST_HAZARD({{0}}_claim,{n}*claim_mean)", FACTOR) for n in multiples]
    by_family(page, 19, "Hazard rate × mean", hazards)
    excesses = [(f"over {n} × mean", f"=DIST_MEAN_EXCESS({{0}}_claim,{n}*claim_mean)", WHOLE) for n in multiples]
    by_family(page, 26, "Mean excess", excesses)
    norming = '=DIST_NORMING({{0}}_claim,{},"{}")'.format
    maxima = [
        ("Limit of (largest − d)/c", '=DIST_TAIL({0}_claim,"domain")', GENERAL),
        ("Scale c", norming(DRAWS, "c"), WHOLE),
        ("Location d", norming(DRAWS, "d"), WHOLE),
    ]
    by_family(page, 33, f"The largest of {DRAWS:,} claims", maxima)

    amounts = data.column("Large claim", f"={geometrically('claim_mean', '(claim_mean+25*claim_sd)', 100)}", 100)
    claim = Axis("Claim", SHORT_AMOUNTS, low=0)
    chart = Chart(page, "H7", "Hazard rates above the mean", claim, Axis("Hazard rate", "0E+0", log=True), _CHART)
    _curves(data, chart, amounts, "DIST_HAZARD")
    chart = Chart(page, "H23", "Survival functions", claim, Axis("Probability of more", "0E+0", True, 1e-6, 1), _CHART)
    _curves(data, chart, amounts, "DIST_SF")


def cover(book: Book) -> None:
    notes = [
        "Enter the terms of a policy. It pays the part of each loss above the deductible, up to the limit. The same "
        "terms cost quite different amounts under the four families.",
        ASSUMED,
    ]
    page = book.page("Cover", "What a deductible and a limit are worth", notes, {"B": 56, "C:F": 17})
    print_on_one_page(page, "F28")
    page.why("B6", "B7:F28")
    page.heading("B7", "Terms")
    page.setting("B8", "Deductible, as a multiple of the mean", "deductible_multiple", 0.5)
    page.setting("B9", "Limit, as a multiple of the mean", "limit_multiple", 10)
    page.setting("B10", "Inflation", "cover_inflation", 0.05, PERCENT)
    for row, term in ((8, "deductible"), (9, "limit")):
        page.formula(f"D{row}", f"={term}_multiple*claim_mean", WHOLE, shrink=True)
        page.define(f"cover_{term}", f"D{row}")
    fit_decimals(page, ["D8:D9"], "100*claim_mean", WHOLE)
    top, paid = "cover_deductible+cover_limit", '=DIST_STATS(DIST_LAYER({},{}),"mean")'.format
    payments = [
        ("Share of the losses that lead to a payment", "=DIST_SF({0}_claim,cover_deductible)", PERCENT),
        ("Mean payment, when there is one", paid("DIST_EXCESS({0}_claim,cover_deductible)", "0,cover_limit"), WHOLE),
        ("Mean payment per loss", paid("{0}_claim", "cover_deductible,cover_limit"), WHOLE),
        (
            "The same after inflation",
            paid("DIST_SCALE({0}_claim,1+cover_inflation)", "cover_deductible,cover_limit"),
            WHOLE,
        ),
        ("Rise in the payments", "={1}16/{1}15-1", PERCENT),
    ]
    by_family(page, 12, "Payments", payments)
    shares = [
        ("Within the deductible", "=DIST_LEV({0}_claim,cover_deductible)/claim_mean", PERCENT),
        ("Paid by the policy", "={1}15/claim_mean", PERCENT),
        ("Beyond the limit", f"=1-DIST_LEV({{0}}_claim,{top})/claim_mean", PERCENT),
    ]
    by_family(page, 19, "Who bears the loss amount", shares)
    between = "=DIST_PARTIAL_MEAN({{0}}_claim,{},{})/claim_mean".format
    sizes = [
        ("Losses up to the deductible", between(0, "cover_deductible"), PERCENT),
        ("Losses that end within the cover", between("cover_deductible", top), PERCENT),
        ("Losses that exhaust the cover", f"=1-DIST_LOSS_INDEX({{0}}_claim,{top})", PERCENT),
    ]
    by_family(page, 24, "Which losses make up the amount", sizes)
