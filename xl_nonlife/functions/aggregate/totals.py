"""The aggregate loss of a frequency and a severity."""

from typing import get_args

import numpy as np

from xl_nonlife.cells.results import Result, table
from xl_nonlife.core import aggregate, checks, limits
from xl_nonlife.core.aggregate.compound import CompoundMethod
from xl_nonlife.core.aggregate.discretization import Discretization
from xl_nonlife.core.errors import InputError, NonlifeError
from xl_nonlife.functions.declaring.arguments import NumberList, Seed
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.distributions.arguments import Dist, Frequency


# The text follows from the grammar.
@worksheet_function(
    Category.AGGREGATE,
    Example(10, "lognormal(0, 2)", expect="compound(poisson(mean=10), lognormal(mu=0, sigma=2))"),
)
def compound(
    frequency: Frequency, severity: Dist, method: CompoundMethod = "fft", step: float | None = None, seed: Seed = 1
) -> Result:
    """The aggregate loss of a period, as a distribution for DIST_QUANTILE, DIST_TVAR, PREMIUM and the others.

    S = X1 + … + XN, with N claims from the frequency and independent amounts from the severity. fft and panjer choose
    a grid for each question and check the answer on finer ones: it is right to 0.1 %, or it is an error. simulation
    draws 10,000 to 1,000,000 years. normal matches two moments; gamma and lognormal (both translated) and
    normal_power match three. single_loss is P(S > x) = E[N]·P(X > x), for high quantiles of heavy tails. The mean,
    variance and skewness are exact with every method.

    Args:
        severity: The amount of one claim: a distribution as text, or a range of claims.
        method: How the distribution is calculated.
        step: Best left out. For fft and panjer it moves the claims onto multiples of this amount, keeping their mean.

    Source: Klugman, Panjer and Willmot (2012); Grübel and Hermesmeier (1999).
    """
    total = aggregate.Compound(frequency, severity, method, step, seed)
    if total.step is not None:
        tells_claims_apart = severity.sf(total.step / 2) >= severity.sf(0) / 1000
        cure = "that is over twice nearly every claim, so leave it out, or if it is meant, type the compound as a text"
        checks.require(tells_claims_apart, total.step, "step", cure)
    return total.text


# The exact Poisson mixture of gammas
@worksheet_function(
    Category.AGGREGATE,
    Example(2, "exponential(0.01)", [0.9, 0.99], expect=862.2567, at=(2, 3), tolerance=1e-4),
    heavy=True,
)
def aggregate_compare(frequency: Frequency, severity: Dist, levels: NumberList) -> Result:
    """The VaR of the aggregate loss by every method of COMPOUND, side by side.

    A row for each method and a column for each level. fft and panjer are right to 0.1 %, so they show how far off the
    simulation and the approximations are. Where a method does not apply, its cell is empty and the notes say why.

    Args:
        severity: The amount of one claim: a distribution as text, or a range of claims.
        levels: The probabilities, such as 0.99 and 0.995.

    Source: Klugman, Panjer and Willmot (2012).
    """
    limits.refuse_above(limits.COMPARED_LEVELS, levels.size, "levels", "select fewer, or use DIST_QUANTILE")
    levels = np.array(list(dict.fromkeys(checks.probability(levels, "levels").tolist())))
    methods = get_args(CompoundMethod)
    values, reasons = zip(*(_by_method(frequency, severity, method, levels) for method in methods), strict=True)
    columns = {
        f"VaR {100 * level:.15g} %": column for level, column in zip(levels, zip(*values, strict=True), strict=True)
    }
    return table({"method": methods, **columns, **({"notes": reasons} if any(reasons) else {})})


def _by_method(
    frequency: Frequency, severity: Dist, method: CompoundMethod, levels: checks.Floats
) -> tuple[list[float | None], str | None]:
    """The quantiles that the method gives, and why it does not give the others."""
    values: list[float | None] = [None] * levels.size
    reason = None
    for position, level in enumerate(levels):
        try:
            quantile = aggregate.Compound(frequency, severity, method).quantile(level)
            values[position] = float(checks.finite(quantile, "the quantile"))
        except NonlifeError as error:
            reason = reason or str(error)
            if isinstance(error, InputError):
                break
    return values, reason


# exp(−0.5) − exp(−1.5)
@worksheet_function(Category.AGGREGATE, Example("exponential(0.01)", 100, 5, expect=0.383400499564, at=(2, 1)))
def discretize(dist: Dist, step: float, n: int, method: Discretization = "rounding") -> Result:
    """The probabilities of a distribution at 0, step, 2·step and so on, as a column.

    The point x gets F(x + step/2) − F(x − step/2) by rounding, F(x) − F(x − step) by lower and F(x + step) − F(x) by
    upper, so that lower and upper bound F from below and above. unbiased shares each amount between its two
    neighbours, which keeps the mean. What lies beyond the last point is left out, so the sum may be below 1.

    Args:
        step: The distance between the points.
        n: How many points.
        method: How amounts are moved onto the points.

    Source: Klugman, Panjer and Willmot (2012), with the names of R's actuar.
    """
    return aggregate.discretize(dist, step, int(checks.whole(n, "n", 1, limits.LIST_VALUES)), method)
