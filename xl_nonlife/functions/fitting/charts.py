"""Tables to chart: a header row, and below it only numbers."""

from typing import Annotated

from xl_nonlife.cells.results import Result, table
from xl_nonlife.core.fitting import charts
from xl_nonlife.core.fitting.thinning import POINTS
from xl_nonlife.functions.declaring.arguments import Claims
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.declaring.samples import STORM_FLOOD
from xl_nonlife.functions.distributions.arguments import Dist

Points = Annotated[int, "The most rows below the header. Longer tables are thinned, but not among the largest claims."]


# The smallest of four claims stands at 1/5.
@worksheet_function(Category.FITTING, Example([1, 2, 4, 8], expect=0.2, at=(2, 2)))
def plot_ecdf(claims: Claims, points: Points = POINTS) -> Result:
    """The empirical distribution function, as a table to chart.

    Columns claim and cdf. The i-th smallest of n claims stands at i/(n+1).

    Source: the definition.
    """
    return table(charts.ecdf(claims, points))


# R: x <- log(claims); h <- bw.nrd0(x); mean(dnorm(mean(range(x)), x, h))
@worksheet_function(Category.FITTING, Example(STORM_FLOOD, 21, expect=0.2547383543941, at=(12, 2)))
def plot_density(claims: Claims, points: Points = POINTS) -> Result:
    """The kernel density of the logarithms of the claims, as a table to chart.

    Columns log_claim (the natural logarithm) and density; lognormal claims give a bell curve. The kernel is
    normal, with the bandwidth 0.9·min(sd, interquartile range/1.34)·n^(−1/5). Claims of 0 or less are left out.

    Source: Silverman (1986), as in R's density.
    """
    return table(charts.log_density(claims, points))


# The median of 1, 2, 4 and 8
@worksheet_function(Category.FITTING, Example([1, 2, 4, 8], expect=3, at=(2, 4)))
def plot_box(claims: Claims) -> Result:
    """The figures of a box plot, as a header and one row.

    Columns minimum, lower_whisker, lower_quartile, median, upper_quartile, upper_whisker, maximum, mean and
    outliers. Quartiles are those of QUARTILE.INC. The whiskers end at the last claims within 1.5 box lengths of
    the box, and outliers counts the claims beyond them.

    Source: the usual definition, as in R's boxplot.
    """
    return table(charts.box(claims))


# (1 + 2) / 15
@worksheet_function(Category.FITTING, Example([1, 2, 4, 8], expect=0.2, at=(3, 2)))
def plot_loss_index(claims: Claims, points: Points = POINTS) -> Result:
    """The loss size index, as a table to chart: how much of the total amount the smallest claims make up.

    Columns share_of_claims = i/n, loss_index = the sum of the i smallest claims over the sum of all, and claim,
    the i-th smallest.

    Source: the definition; also known as the Lorenz curve.
    """
    return table(charts.loss_index(claims, points))


# Above 2: (2 + 6) / 2
@worksheet_function(Category.FITTING, Example([1, 2, 4, 8], expect=4, at=(3, 2)))
def plot_mean_excess(claims: Claims, points: Points = POINTS) -> Result:
    """The empirical mean excess, as a table to chart; a rising line points to a heavy tail.

    Columns threshold, mean_excess and exceedances. Each distinct claim but the largest is a threshold u, and the
    mean excess is the average of x − u over the claims strictly above it.

    Source: the definition.
    """
    return table(charts.mean_excess(claims, points))


# ln S(8) = −2·ln 8
@worksheet_function(Category.FITTING, Example([1, 2, 4, 8], "pareto(2, 1)", expect=-4.158883083360, at=(5, 3)))
def plot_loglog(claims: Claims, dist: Dist | None = None, points: Points = POINTS) -> Result:
    """The log survival function against the log claim, as a table to chart; a Pareto tail is a line of slope −alpha.

    Columns log_claim, log_survival = ln(1 − i/(n+1)) for the i-th smallest claim and, with a distribution,
    log_model_survival. Logarithms are natural. Claims of 0 or less count in n but have no row.

    Args:
        dist: A distribution to draw beside the claims.

    Source: the definition.
    """
    return table(charts.loglog(claims, dist, points))


# The quantile at 4/5 is ln 5.
@worksheet_function(Category.FITTING, Example([1, 2, 4, 8], "exponential(1)", expect=1.609437912434, at=(5, 1)))
def plot_qq(claims: Claims, dist: Dist, points: Points = POINTS) -> Result:
    """The claims against the quantiles of a distribution, as a table to chart; a good fit follows the diagonal.

    Columns model, the quantile at i/(n+1), and claim, the i-th smallest. Points above the diagonal at the right
    show a tail that is heavier than the model's.

    Source: the definition.
    """
    return table(charts.qq(claims, dist, points))
