"""The chain ladder."""

from xl_nonlife.cells.results import Result
from xl_nonlife.core import reserving
from xl_nonlife.core.reserving.diagnostics import doubts
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.declaring.samples import LECTURE_TRIANGLE
from xl_nonlife.functions.reserving.common import (
    FACTOR_OUTPUTS,
    Average,
    Exclude,
    Factors,
    Form,
    Periods,
    Tail,
    Triangle,
    present_ladder,
    select,
)


# R ChainLadder
@worksheet_function(
    Category.RESERVING, Example(LECTURE_TRIANGLE, "total_reserve", expect=355.7130967266), outputs=FACTOR_OUTPUTS
)
def chainladder(
    triangle: Triangle,
    output: str = "table",
    form: Form = None,
    average: Average = "volume",
    periods: Periods = None,
    tail: Tail = 1.0,
    exclude: Exclude = None,
    factors: Factors = None,
    loading: float = 0.0,
) -> Result:
    """Chain-ladder ultimates and reserves.

    Each origin's latest amount is multiplied by the factors of the remaining steps. The volume-weighted
    factor is Σ next / Σ this. A tail curve regresses ln(f−1) on the period or its log, over the factors
    above 1, and extends it for 100 periods.

    Args:
        loading: Multiplies the reserves by 1 + loading; 0.1 adds 10 %.

    Source: Mack (1993).
    """
    selection = select(triangle, average, periods, tail, exclude, factors)
    cumulative = triangle.cumulative(form)
    fit = reserving.chain_ladder(cumulative, selection, loading)

    def notes() -> list[str]:
        return doubts.about_selection(cumulative, selection, fit) + doubts.about_loading(loading)

    return present_ladder(output, triangle, fit, notes=notes)
