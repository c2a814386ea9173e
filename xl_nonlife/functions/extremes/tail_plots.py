"""Tables to chart when choosing where the tail starts."""

from xl_nonlife.cells.results import Result, table
from xl_nonlife.core.extremes import plots
from xl_nonlife.core.fitting.thinning import POINTS
from xl_nonlife.functions.declaring.arguments import Claims
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.declaring.samples import STORM_FLOOD


# At k = 3, alpha = 1 / (mean log of 8, 4 and 2 − log 2) = 1 / ln 2
@worksheet_function(Category.FITTING, Example([1, 2, 4, 8], expect=1.442695040889, at=(2, 2)))
def plot_hill(claims: Claims, points: int = POINTS) -> Result:
    """The Hill plot: the tail index alpha against the number k of largest claims. Read alpha where it is level.

    The columns are k, alpha, lower and upper, as HILL gives them from k = 3 on; the bounds are one standard error
    either side.

    Args:
        points: The most rows to give; the smallest k are kept whole.

    Source: Hill (1975).
    """
    estimate = plots.hill_plot(claims, points)
    return table({name: getattr(estimate, name) for name in ("k", "alpha", "lower", "upper")})


# mpmath's root of the score equations for the 14 excesses over 52.8
@worksheet_function(Category.FITTING, Example(STORM_FLOOD, expect=0.754698798969, at=(2, 3)), heavy=True)
def plot_gpd_stability(claims: Claims, points: int = plots.STABILITY_POINTS) -> Result:
    """The generalised Pareto xi against the threshold. Choose u where xi becomes level within its bounds.

    The columns are threshold, exceedances, xi, lower and upper, as GPD_FIT gives them; the 95 % bounds are 1.96
    standard errors either side. The thresholds are claims with at least 10 others above them. One without a fit or
    a standard error is left out.

    Args:
        points: The most thresholds to try; the highest are kept whole.

    Source: Coles (2001).
    """
    return table(vars(plots.gpd_stability(claims, points)))
