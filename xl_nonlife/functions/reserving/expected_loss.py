"""Reserves that lean on an expected ultimate or a premium."""

from typing import Annotated

from xl_nonlife.cells.results import Result
from xl_nonlife.cells.shapes.triangles.joining import per_origin
from xl_nonlife.cells.values.given import Given
from xl_nonlife.core import reserving
from xl_nonlife.core.reserving.diagnostics import doubts
from xl_nonlife.functions.declaring.arguments import Reader, unread
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.reserving.common import (
    FACTOR_OUTPUTS,
    Average,
    Exclude,
    Factors,
    Form,
    Periods,
    Premium,
    Tail,
    Triangle,
    present_ladder,
    select,
)

Prior = Annotated[Given, Reader(unread, "A column of each origin's expected ultimate, such as premium × loss ratio.")]

_HALF_DEVELOPED = [[100, 200], [120]]


# Half of the second origin is still to come, and half of 300 is 150
@worksheet_function(
    Category.RESERVING, Example(_HALF_DEVELOPED, [200, 300], "total_reserve", expect=150), outputs=FACTOR_OUTPUTS
)
def bornhuetter_ferguson(
    triangle: Triangle,
    prior: Prior,
    output: str = "table",
    form: Form = None,
    average: Average = "volume",
    periods: Periods = None,
    tail: Tail = 1.0,
    exclude: Exclude = None,
    factors: Factors = None,
) -> Result:
    """Bornhuetter–Ferguson reserves, from expected ultimates and the chain ladder's pattern.

    reserve = prior·(1 − 1/cdf), with cdf the factor from the origin's age to ultimate. An origin's own
    amounts play no part in its reserve, so the method suits young origins and those with nothing paid.

    Source: Bornhuetter and Ferguson (1972).
    """
    return benktander(triangle, prior, output, form, average, periods, tail, exclude, factors, iterations=1)


# Bornhuetter–Ferguson gives an ultimate of 120 + 150, and half of that is still to come
@worksheet_function(
    Category.RESERVING, Example(_HALF_DEVELOPED, [200, 300], "total_reserve", expect=135), outputs=FACTOR_OUTPUTS
)
def benktander(
    triangle: Triangle,
    prior: Prior,
    output: str = "table",
    form: Form = None,
    average: Average = "volume",
    periods: Periods = None,
    tail: Tail = 1.0,
    exclude: Exclude = None,
    factors: Factors = None,
    iterations: int = 2,
) -> Result:
    """Benktander reserves: a credibility mix of Bornhuetter–Ferguson and the chain ladder.

    ultimate = latest + (1 − 1/cdf)·prior, repeated with each ultimate as the next prior.

    Args:
        iterations: 1 is Bornhuetter–Ferguson; many approach the chain ladder.

    Source: Benktander (1976); Mack (2000).
    """
    triangle, expected = per_origin(triangle, prior)
    selection = select(triangle, average, periods, tail, exclude, factors)
    cumulative = triangle.cumulative(form)
    fit = reserving.benktander(cumulative, expected, selection, iterations)

    def notes() -> list[str]:
        return doubts.about_selection(cumulative, selection, fit) + doubts.about_prior(expected, fit)

    return present_ladder(output, triangle, fit, has_prior=True, notes=notes)


# (200 + 120) / (250 + 300/2)
@worksheet_function(
    Category.RESERVING, Example(_HALF_DEVELOPED, [250, 300], "loss_ratio", expect=0.8), outputs=FACTOR_OUTPUTS
)
def cape_cod(
    triangle: Triangle,
    premium: Premium,
    output: str = "table",
    form: Form = None,
    average: Average = "volume",
    periods: Periods = None,
    tail: Tail = 1.0,
    exclude: Exclude = None,
    factors: Factors = None,
    decay: float = 1.0,
) -> Result:
    """Cape Cod reserves: Bornhuetter–Ferguson with a loss ratio that comes from the triangle.

    loss_ratio = Σ latest / Σ (premium/cdf), and reserve = loss_ratio·premium·(1 − 1/cdf).

    Args:
        decay: Below 1, each origin has its own loss ratio, in which an origin n periods away weighs decay^n.

    Outputs:
        loss_ratio: The expected loss ratio; with a decay below 1, a column with one for each origin.

    Source: Gluck (1997).
    """
    triangle, volume = per_origin(triangle, premium)
    selection = select(triangle, average, periods, tail, exclude, factors)
    cumulative = triangle.cumulative(form)
    fit = reserving.cape_cod(cumulative, volume, selection, decay)
    if output == "loss_ratio" and decay == 1:
        return fit.loss_ratio[0]

    def notes() -> list[str]:
        return doubts.about_selection(cumulative, selection, fit) + doubts.about_loss_ratio(fit.loss_ratio)

    return present_ladder(output, triangle, fit, has_prior=True, columns=["loss_ratio"], notes=notes)
