"""The classical alternatives to the chain ladder, which need nothing but the triangle."""

from xl_nonlife.cells.results import Result, blanks, row
from xl_nonlife.core import reserving
from xl_nonlife.core.reserving.methods.london import LondonChain
from xl_nonlife.core.reserving.methods.multiplicative import Multiplicative
from xl_nonlife.core.reserving.triangles.factors import name_step
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.declaring.samples import LECTURE_TRIANGLE
from xl_nonlife.functions.reserving.common import PROJECTION_OUTPUTS, Form, Triangle, present, zero_starts

_LINE_OUTPUTS = PROJECTION_OUTPUTS | {
    "slopes": "A row with the slope of each development step.",
    "intercepts": "A row with the intercept of each development step.",
}
_MULTIPLICATIVE_OUTPUTS = PROJECTION_OUTPUTS | {
    "alpha": "Each origin's fitted total.",
    "theta": "A row with each development period's share of the total.",
}


# The line through both pairs is 1.5·this + 10, and 1.5·300 + 10 = 460
@worksheet_function(
    Category.RESERVING, Example([[100, 160], [200, 310], [300]], "total_reserve", expect=160), outputs=_LINE_OUTPUTS
)
def london_chain(triangle: Triangle, output: str = "table", form: Form = None) -> Result:
    """Reserves by the London chain: a chain ladder whose steps have an intercept.

    next = slope·this + intercept, by least squares for each column. A column with a single pair, or with
    equal starting amounts, uses its ratio.

    Source: Ordinary least squares, column by column.
    """
    return _present_lines(output, triangle, reserving.london_chain(triangle.cumulative(form)))


# Every step is next = q·(this − 20) + 20, with q = 1.5 and then 1.1
@worksheet_function(
    Category.RESERVING, Example([[100, 140, 152], [120, 170], [140]], "pivot", expect=20), outputs=_LINE_OUTPUTS
)
def london_pivot(triangle: Triangle, output: str = "table", form: Form = None) -> Result:
    """Reserves by the London pivot: a London chain whose lines all meet in one point.

    next = q·(this − pivot) + pivot, with one slope q for each column and one pivot for all, chosen together
    by least squares. A pivot of 0 gives the chain ladder with the regression average.

    Outputs:
        pivot: The amount that no step changes.

    Source: Least squares over all columns together.
    """
    return _present_lines(output, triangle, reserving.london_pivot(triangle.cumulative(form)))


# The ratios 1.1, 1.2 and 1.3 continue with 1.4
@worksheet_function(
    Category.RESERVING,
    Example([[100, 110], [100, 120], [100, 130], [200]], "total_reserve", expect=80),
    outputs=PROJECTION_OUTPUTS,
)
def d_chainladder(triangle: Triangle, output: str = "table", form: Form = None) -> Result:
    """Reserves by a chain ladder whose link ratios follow a trend over the origins.

    Each column of link ratios is extended along its regression line over the origins. A column of one or
    two ratios is extended by their mean.

    Outputs:
        ratios: The link ratios, observed and extended, with a row per origin.

    Source: Ordinary least squares on the triangle of link ratios.
    """
    cumulative = triangle.cumulative(form)
    fit = reserving.d_chain_ladder(cumulative)
    return present(
        output,
        triangle,
        fit,
        notes=lambda: zero_starts(cumulative, "do not count in the trend"),
        ratios=lambda: blanks(triangle.reorder(fit.ratios)),
    )


# The least squares, minimised directly
@worksheet_function(
    Category.RESERVING,
    Example(LECTURE_TRIANGLE, "total_reserve", expect=355.643212061, tolerance=1e-6),
    outputs=_MULTIPLICATIVE_OUTPUTS,
)
def de_vylder(triangle: Triangle, output: str = "table", form: Form = None) -> Result:
    """Reserves by de Vylder's least squares.

    The increments are fitted by alpha·theta, with one alpha for each origin, one theta for each development
    period and Σ theta = 1. The reserve is the sum of the fitted future increments.

    Source: De Vylder's least-squares method.
    """
    return _present_multiplicative(output, triangle, reserving.de_vylder(triangle.cumulative(form)))


# R ChainLadder, since the method equals the chain ladder
@worksheet_function(
    Category.RESERVING,
    Example(LECTURE_TRIANGLE, "total_reserve", expect=355.7130967266),
    outputs=_MULTIPLICATIVE_OUTPUTS,
)
def marginal_sums(triangle: Triangle, output: str = "table", form: Form = None) -> Result:
    """Reserves by the method of marginal sums.

    The increments are fitted by alpha·theta, with Σ theta = 1, so that the sum of every row and every column
    is reproduced. The result equals the volume-weighted chain ladder.

    Source: The likelihood equations of the Poisson model; England and Verrall (2002).
    """
    return _present_multiplicative(output, triangle, reserving.marginal_sums(triangle.cumulative(form)))


def _present_lines(output: str, triangle: Triangle, fit: LondonChain) -> Result:
    falling = (fit.slopes < 0).nonzero()[0]
    notes = [f"The slope {name_step(step)} is negative: a higher amount predicts a lower one." for step in falling]
    return present(
        output,
        triangle,
        fit,
        notes=lambda: notes,
        slopes=lambda: row(fit.slopes),
        intercepts=lambda: row(fit.intercepts),
    )


def _present_multiplicative(output: str, triangle: Triangle, fit: Multiplicative) -> Result:
    return present(output, triangle, fit, alpha=lambda: triangle.reorder(fit.alpha), theta=lambda: row(fit.theta))
