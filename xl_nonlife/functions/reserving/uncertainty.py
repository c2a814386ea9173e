"""The uncertainty of the chain ladder's reserves."""

from xl_nonlife.cells.results import Result, row
from xl_nonlife.cells.shapes.triangles.labelled import residual_table
from xl_nonlife.core import reserving
from xl_nonlife.core.reserving.diagnostics import doubts
from xl_nonlife.core.reserving.uncertainty.sigmas import SigmaRule
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.declaring.samples import LECTURE_TRIANGLE
from xl_nonlife.functions.reserving.common import (
    FACTOR_OUTPUTS,
    PROJECTION_OUTPUTS,
    Average,
    Exclude,
    Factors,
    Form,
    Horizon,
    Periods,
    Tail,
    Triangle,
    columns_in_year,
    present,
    present_ladder,
    select,
    zero_starts,
)


# R ChainLadder
@worksheet_function(
    Category.RESERVING, Example(LECTURE_TRIANGLE, "total_se", expect=20.8933341402), outputs=FACTOR_OUTPUTS
)
def mack(
    triangle: Triangle,
    output: str = "table",
    form: Form = None,
    average: Average = "volume",
    periods: Periods = None,
    tail: Tail = 1.0,
    exclude: Exclude = None,
    sigma: SigmaRule = "mack",
    tail_sigma: float | None = None,
    tail_se: float | None = None,
    factors: Factors = None,
) -> Result:
    """Chain-ladder reserves with Mack's standard errors.

    The variance of the next amount is sigma²·this for the volume average, sigma²·this² for the simple one
    and sigma² for the regression. The standard error joins that process variance with the estimation error
    of the factors. A tail is one more step, whose sigma and standard error are extrapolated unless given.
    Your own factors carry the amounts forward, while the sigmas and the factors' errors come from the data.

    Args:
        average: How the link ratios of a column are averaged; the model has no geometric or medial average.
        sigma: How to extrapolate the sigma of a column that has a single link ratio.
        tail_sigma: Your own sigma for the tail.
        tail_se: Your own standard error of the tail factor.

    Outputs:
        se: The standard error of each origin's reserve.
        process_se: The part of se that comes from chance in future payments.
        parameter_se: The part of se that comes from estimating the factors.
        total_se: The standard error of the total reserve.
        sigma: A row with the sigma of each factor.
        factor_se: A row with the standard error of each factor.
        tail_sigma: The sigma of the tail.
        tail_se: The standard error of the tail factor.
        residuals: A table to chart, with each link ratio's residual in sigmas, at the cell where its step ends.

    Source: Mack (1993); Mack (1999).
    """
    selection = select(triangle, average, periods, tail, exclude, factors)
    cumulative = triangle.cumulative(form)
    fit = reserving.mack(cumulative, selection, sigma, tail_sigma, tail_se)

    def notes() -> list[str]:
        on_zeros = [] if average == "regression" else zero_starts(cumulative, "do not count in sigma")
        return on_zeros + doubts.about_selection(cumulative, selection, fit)

    return present_ladder(
        output,
        triangle,
        fit,
        columns=["se", "process_se", "parameter_se"],
        notes=notes,
        sigma=lambda: row(fit.sigma),
        factor_se=lambda: row(fit.factor_se),
        residuals=lambda: residual_table(triangle, fit.residuals),
    )


# R ChainLadder
@worksheet_function(
    Category.RESERVING, Example(LECTURE_TRIANGLE, "total_se", expect=15.64888511608), outputs=PROJECTION_OUTPUTS
)
def merz_wuthrich(
    triangle: Triangle,
    output: str = "table",
    form: Form = None,
    horizon: Horizon = None,
    average: Average = "volume",
    periods: Periods = None,
    tail: Tail = 1.0,
    exclude: Exclude = None,
    factors: Factors = None,
) -> Result:
    """The one-year reserve risk: the standard error of next year's change in the chain-ladder ultimates.

    In Mack's model, a new diagonal moves an ultimate through the origin's own next step and through the
    later factors, which are estimated anew. The variances are added in the paper's linear approximation.
    Each factor, given or not, moves towards its new link ratio by that ratio's share of the volume.

    Args:
        average: The formula holds for the volume average alone; give the factors of another in factors.
        tail: The formula has no tail, so this must be 1; the bootstraps take one.

    Outputs:
        se: The standard error of each origin's claims development result.
        total_se: The standard error of the total claims development result.
        mack_se: Each origin's standard error to ultimate, for comparison.

    Source: Merz and Wüthrich (2008).
    """
    cumulative = triangle.cumulative(form)
    selection = select(triangle, average, periods, tail, exclude, factors)
    fit = reserving.merz_wuthrich(cumulative, columns_in_year(triangle, horizon), selection)

    def notes() -> list[str]:
        on_choices = doubts.about_horizon(horizon, cumulative.shape[1]) + doubts.about_selection(
            cumulative, selection, fit
        )
        return zero_starts(cumulative, "do not count in sigma") + on_choices

    return present(output, triangle, fit, columns=["se", "mack_se"], notes=notes)
