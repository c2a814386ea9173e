"""The largest claim of each period, and the levels that it reaches."""

from xl_nonlife.cells.results import Result, pick, table
from xl_nonlife.core import extremes
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.extremes.gev import GevFit
from xl_nonlife.core.extremes.piles import pile_notes
from xl_nonlife.functions.declaring.arguments import NumberList, Numbers
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example

_MAXIMA = [12, 15, 17, 18, 21, 25, 32, 48]


# R's evd, with its tolerance tightened
@worksheet_function(Category.LARGE_CLAIMS, Example(_MAXIMA, "xi", expect=0.3750455, tolerance=1e-6))
def gev_fit(maxima: NumberList, output: str = "table") -> Result:
    """The generalised extreme-value distribution fitted to the largest claim of each period.

    F(x) = exp(−(1 + xi·(x−mu)/sigma)^(−1/xi)); xi > 0 is a heavy tail. The fit is by maximum likelihood, with
    standard errors from the observed information.

    Args:
        maxima: The largest claim of each of at least 5 periods of equal length.

    Outputs:
        xi: The shape.
        mu: The location.
        sigma: The scale.
        se: The standard errors of xi, mu and sigma, as a column.
        loglik: The log-likelihood.
        dist: The distribution of one period's largest claim, as text.

    Source: Smith (1985).
    """
    fit = extremes.gev_fit(maxima)
    return pick(output, fit, dist=lambda: fit.dist.text, table=lambda: _fit_table(fit))


def _fit_table(fit: GevFit) -> Result:
    try:
        errors, notes = {"se": fit.se}, []
    except NoAnswerError as error:
        errors, notes = {}, [f"Not shown: {error}."]
    notes += pile_notes(fit.maxima, cure="use FIT with the family gev and that amount as limit")
    if fit.maxima[0] == 0:
        notes.append("A maximum of 0 is fitted as an amount. If it stands for a period without claims, use GPD_FIT.")
    return table(
        {"parameter": ("xi", "mu", "sigma"), "estimate": (fit.xi, fit.mu, fit.sigma), **errors},
        facts={"loglik": fit.loglik, "dist": fit.dist.text},
        notes=notes,
    )


# R's evd, with its tolerance tightened
@worksheet_function(Category.LARGE_CLAIMS, Example(_MAXIMA, 100, expect=89.12345, tolerance=1e-6))
def gev_return_level(maxima: NumberList, period: Numbers) -> Result:
    """The level that a period's largest claim exceeds once in so many periods, on average.

    The quantile at 1 − 1/period of the distribution from GEV_FIT: mu + (sigma/xi)·((−ln(1 − 1/period))^−xi − 1).

    Args:
        maxima: The largest claim of each of at least 5 periods of equal length.
        period: The return period, such as 200 for 1 in 200 years when the maxima are yearly.

    Source: Coles (2001).
    """
    return extremes.gev_return_level(maxima, period)
