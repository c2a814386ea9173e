"""The settings of the simulation, and the correlation matrix."""

from xl_nonlife.templates.capital.common import COPULAS, HORIZONS, LINES, among, unless, warn
from xl_nonlife.templates.charts import BLUE, Axis, Chart, ChartData
from xl_nonlife.templates.kit import LABEL, WHOLE, Book
from xl_nonlife.templates.panels import CHANCE, print_on_one_page

_NAMES = ("Motor", "Property", "Liability", "Marine", "Liability reserves", "Property reserves")
_BELOW_DIAGONAL = ((), (0.25,), (0.5, 0.25), (0.25, 0.25, 0.25), (0.25, 0, 0.5, 0), (0, 0.5, 0, 0.25, 0.25))
_RHO, _POINTS = "0.00", 1000


def draw(book: Book, data: ChartData) -> None:
    notes = [
        "Enter the correlations, whole or one triangle, under the names of the lines in any order. The gaussian and t "
        "copulas use the matrix; the others have one correlation for all pairs.",
        "Lines that are not in the model do not count. The example's correlations are ASSUMED.",
    ]
    page = book.page("Dependence", "Dependence and settings", notes, {"B": 20, "C:L": 18})
    print_on_one_page(page, "L47")
    warn(page, ["settings_doubts", "matrix_doubts"], "Summary!C10")
    page.heading("B7", "Settings")
    page.setting("B8", "Level of the VaR and TVaR", "level", 0.995, CHANCE, across=3)
    page.setting("B9", "Horizon of reserve risk", "horizon", "one year", choices=HORIZONS, across=3)
    page.setting("B10", "Copula", "copula", "t", choices=COPULAS, across=3)
    page.setting("B11", "Degrees of freedom of the t copula", "degrees", 4, across=3)
    page.setting("B12", "Runs", "runs", 200_000, WHOLE, across=3)
    page.setting("B13", "Seed", "seed", 1, across=3)
    page.setting("B14", "Replace an impossible matrix by the nearest", "repairs", "no", choices=["no", "yes"], across=3)
    page.setting("B15", "One correlation for all (empty: the matrix's mean)", "common_choice", None, _RHO, across=3)
    size = "(ROWS(nearest_matrix)-1)"
    mean = f"IF({size}=1,0,MAX((SUM(nearest_matrix)-{size})/({size}*({size}-1)),0))"
    page.figure("B16", "The one correlation used", f'=IF(common_choice="",{mean},common_choice)', _RHO, across=3)
    page.define("common_correlation", "E16")

    body = [(name, *pairs, 1) for name, pairs in zip(_NAMES, _BELOW_DIAGONAL, strict=True)]
    page.data("B22", "correlations", "Correlations", [("Line", *_NAMES), *body], [LABEL, _RHO], (LINES + 1, LINES + 1))
    book.define("line_matrix", data.block("Correlations of the lines in the model", _of_model_lines(), LINES + 1))
    page.heading("B35", "The nearest possible matrix of the model's lines: the same, unless correlations contradict")
    page.spill("B36", "=NEAREST_CORRELATION(line_matrix)", [LABEL, *[_RHO] * LINES], LINES + 1)
    page.define("nearest_matrix", "B36#")
    book.define("matrix_used", 'IF(repairs="yes",nearest_matrix,line_matrix)')

    draws = f"COPULA_SAMPLE(common_correlation,{_POINTS},copula,degrees,seed)"
    sample = data.block("Copula sample", "=" + unless(["settings_doubts", "matrix_doubts"], draws), 2)
    first, second = (data.column(f"Line {n}", f"=INDEX({sample},0,{n})", _POINTS) for n in (1, 2))
    x, y = (Axis(f"Rank of the {which} line's loss", "0%", low=0, high=1) for which in ("first", "second"))
    chart = Chart(page, "G7", "The copula at the one correlation", x, y, (440, 275))
    chart.points("Runs", first, second, BLUE, size=2)


def _of_model_lines() -> str:
    """The labels, and the rows and columns of the lines in use. FILTER alone would turn an empty cell into 0."""

    def kept(edge: str, shape: str) -> str:
        labels = f"INDEX(correlations,{edge})"
        return f'(SEQUENCE({shape})=1)+({labels}<>"")*{among(labels, "line_names")}'

    rows, columns = kept("0,1", f"{LINES + 1}"), kept("1,0", f"1,{LINES + 1}")
    return f'=FILTER(FILTER(IF(correlations="","",correlations),{rows}),{columns})'
