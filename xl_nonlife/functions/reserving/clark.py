"""Clark's growth-curve method."""

from xl_nonlife.cells.results import Result
from xl_nonlife.cells.shapes.triangles.joining import per_origin
from xl_nonlife.core import reserving
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError
from xl_nonlife.core.reserving.diagnostics import doubts
from xl_nonlife.core.reserving.methods.clark import Clark
from xl_nonlife.core.reserving.methods.growth import Growth
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.reserving.common import PROJECTION_OUTPUTS, Form, Premium, Triangle, present


# Each row is 1260·x/(1 + x) at x = 0.5, 1.5 and 2.5, so 360 + 504 + 840 are still to come
@worksheet_function(
    Category.RESERVING,
    Example([[420, 756, 900], [420, 756], [420]], "total_reserve", None, None, [1400, 1400, 1400], expect=1704),
    outputs=PROJECTION_OUTPUTS,
)
def clark(
    triangle: Triangle,
    output: str = "table",
    form: Form = None,
    growth: Growth = "loglogistic",
    premium: Premium | None = None,
    max_age: float | None = None,
) -> Result:
    """Reserves and standard errors from a growth curve, which also gives the tail.

    The share that has emerged is G = 1/(1 + (theta/x)^omega), or 1 − exp(−(x/theta)^omega) for the Weibull curve,
    where x is the average age of an origin's claims: from the labels if they tell, and else j − ½ in column j. The
    increments are over-dispersed Poisson around the growth of G times each origin's ultimate, and the fit is by
    maximum likelihood.

    Args:
        growth: The growth curve; the loglogistic has the longer tail.
        premium: A column of premiums gives the Cape Cod form, in which all origins share one loss ratio.
        max_age: The development period at which payments end, counted in columns, not in months. If left out,
            they never end.

    Outputs:
        omega: The shape of the curve.
        theta: The scale of the curve, in development periods.
        se: The standard error of each origin's reserve, from process and parameter variance.
        total_se: The standard error of the total reserve.
        dispersion: The ratio of an increment's variance to its mean.
        loss_ratio: With premium, the expected loss ratio over the whole curve, regardless of max_age.

    Source: Clark (2003).
    """
    if output == "loss_ratio" and premium is None:
        raise InputError("loss_ratio belongs to the Cape Cod form; give premium as well")
    triangle, volume = (triangle, None) if premium is None else per_origin(triangle, premium)
    fit = reserving.clark(triangle.cumulative(form), growth, volume, max_age, *clark_time(triangle))

    def notes() -> list[str]:
        on_premium = [] if fit.loss_ratio is None else doubts.about_loss_ratio(fit.loss_ratio)
        on_max_age = doubts.about_max_age(max_age, triangle.values.shape[1])
        return [*_young_origin(triangle, fit), *_long_tail(fit), *on_max_age, *on_premium]

    return present(output, triangle, fit, columns=["se"], has_prior=premium is not None, notes=notes)


def clark_time(triangle: Triangle) -> tuple[Floats | None, float | None]:
    """The ages and the length of an origin, where the labels tell."""
    if triangle.timing:
        return triangle.timing.ages, triangle.timing.origin_length
    return None, None


def _young_origin(triangle: Triangle, fit: Clark) -> list[str]:
    if not triangle.timing or triangle.timing.ages[fit.age.min()] >= triangle.timing.origin_length:
        return []
    return ["The newest origin is still running; as in R's ClarkLDF, it is not grossed up to a whole period."]


def _long_tail(fit: Clark) -> list[str]:
    tail = fit.total_ultimate - fit.completed[:, -1].sum()
    if tail <= 0.25 * fit.total_reserve:
        return []
    return [f"{tail / fit.total_reserve:.0%} of the reserve falls after the last column; max_age cuts the curve off."]
