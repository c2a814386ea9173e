"""The uncertainty of the chain ladder's reserves."""

from xl_nonlife.cells.results import Result, pick, row
from xl_nonlife.core import reserving
from xl_nonlife.core.reserving.diagnostics import doubts
from xl_nonlife.core.reserving.uncertainty.bootstrap import LEVELS, Bootstrap
from xl_nonlife.core.reserving.uncertainty.sigmas import SigmaRule
from xl_nonlife.functions.declaring.arguments import Seed
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.declaring.samples import LECTURE_TRIANGLE
from xl_nonlife.functions.reserving.common import (
    FACTOR_OUTPUTS,
    PROJECTION_OUTPUTS,
    Average,
    Exclude,
    Form,
    Periods,
    Tail,
    Triangle,
    nothing_paid,
    origin_table,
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
) -> Result:
    """Chain-ladder reserves with Mack's standard errors.

    The variance of the next amount is sigma²·this for the volume average, sigma²·this² for the simple one
    and sigma² for the regression. The standard error joins that process variance with the estimation error
    of the factors. A tail is one more step, whose sigma and standard error are extrapolated unless given.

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

    Source: Mack (1993); Mack (1999).
    """
    selection = select(triangle, average, periods, tail, exclude)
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
    )


# R ChainLadder
@worksheet_function(
    Category.RESERVING, Example(LECTURE_TRIANGLE, "total_se", expect=15.64888511608), outputs=PROJECTION_OUTPUTS
)
def merz_wuthrich(triangle: Triangle, output: str = "table", form: Form = None, horizon: int | None = None) -> Result:
    """The one-year reserve risk: the standard error of next year's change in the chain-ladder ultimates.

    In Mack's model, a new diagonal moves an ultimate through the origin's own next step and through the
    later factors, which are estimated anew. The variances are added in the paper's linear approximation.

    Args:
        horizon: The development periods in a year, such as 4 for a quarterly triangle. If left out, the labels
            decide; where they do not, as many as make one origin period.

    Outputs:
        se: The standard error of each origin's claims development result.
        total_se: The standard error of the total claims development result.
        mack_se: Each origin's standard error to ultimate, for comparison.

    Source: Merz and Wüthrich (2008).
    """
    cumulative = triangle.cumulative(form)
    fit = reserving.merz_wuthrich(cumulative, triangle.columns_per_year if horizon is None else horizon)

    def notes() -> list[str]:
        return zero_starts(cumulative, "do not count in sigma") + doubts.about_horizon(horizon, cumulative.shape[1])

    return present(output, triangle, fit, columns=["se", "mack_se"], notes=notes)


# The mean is close to the chain-ladder reserve, here from R ChainLadder
@worksheet_function(
    Category.RESERVING, Example(LECTURE_TRIANGLE, "total_mean", expect=355.7130967266, tolerance=0.005), heavy=True
)
def bootstrap_odp(
    triangle: Triangle, output: str = "table", form: Form = None, simulations: int = 10_000, seed: Seed = 1
) -> Result:
    """The distribution of the reserve, by bootstrapping the over-dispersed Poisson model.

    Each run resamples the Pearson residuals, scaled for degrees of freedom, refits the chain ladder, and draws
    the future increments from gamma distributions with the model's dispersion. Where one dispersion would let
    resampled columns add up to about 0, as in many incurred triangles, each development period gets its own.
    The table says so, and adds percentiles.

    Args:
        simulations: The number of runs.

    Outputs:
        mean: The mean of each origin's simulated reserve.
        se: The standard deviation of each origin's simulated reserve.
        total_mean: The mean of the total reserve.
        total_se: The standard deviation of the total reserve.
        samples: A column with each run's total reserve, which DIST_QUANTILE and DIST_TVAR take.

    Source: England and Verrall (2002).
    """
    fit = reserving.bootstrap_odp(triangle.cumulative(form), simulations, seed)
    return pick(
        output,
        fit,
        mean=lambda: triangle.reorder(fit.mean),
        se=lambda: triangle.reorder(fit.se),
        table=lambda: _bootstrap_table(triangle, fit),
    )


def _bootstrap_table(triangle: Triangle, fit: Bootstrap) -> Result:
    names = ["latest", "mean", "se", *(f"{100 * level:g}%" for level in LEVELS)]
    columns = [fit.latest, fit.mean, fit.se, *fit.percentiles.T]
    totals = [fit.latest.sum(), fit.total_mean, fit.total_se, *fit.total_percentiles]
    notes = []
    if fit.dispersion is None:
        notes.append("Each development period has its own dispersion here, since a common one makes the runs unstable.")
    if fit.shaky_runs > len(fit.samples) / 1000:
        notes.append(f"In {fit.shaky_runs:,} runs a resampled column adds up to nearly 0 or less; compare other seeds.")
    by_origin, total = dict(zip(names, columns, strict=True)), dict(zip(names, totals, strict=True))
    return origin_table(triangle, by_origin, total, notes, nothing_paid(fit.latest, fit.mean))
