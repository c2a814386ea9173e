"""Probabilities, quantiles and samples of a distribution."""

import math

import numpy as np

from xl_nonlife.cells.results import Result
from xl_nonlife.core import checks, limits
from xl_nonlife.core.checks import Floats
from xl_nonlife.functions.declaring.arguments import Numbers, Seed
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.distributions.arguments import Dist


def _where_finite(density: Floats, x: Floats) -> Floats:
    checks.require(density != np.inf, x, "x", "the density is infinite there, so enter a value a little further in")
    return density


def _refuse_endless(end: float, at_the_end: np.ndarray, p: Floats) -> None:
    demand = "the distribution has no end on that side, so enter a fraction above 0 and below 1"
    checks.require(~at_the_end | math.isfinite(end), p, "p", demand)


# 3² exp(−3) / 2!
@worksheet_function(Category.DISTRIBUTIONS, Example("poisson(3)", 2, expect=0.224041807655))
def dist_pdf(dist: Dist, x: Numbers) -> Result:
    """The density of a distribution at x; for a count, the probability of x.

    Wherever a single value has a probability of its own, such as an observation or the limit of a layer, the result
    is that probability.

    Args:
        x: The amount or count.

    Source: the definition of each family.
    """
    return _where_finite(dist.pdf(x), x)


# pburr of R's actuar
@worksheet_function(Category.DISTRIBUTIONS, Example("burr(2.2, 1.4, 2500)", 3000, expect=0.8385512534791))
def dist_cdf(dist: Dist, x: Numbers) -> Result:
    """The probability of a value at or below x.

    F(x) = P(X ≤ x). For the probability above x use DIST_SF, which keeps its digits where 1 − F does not.

    Args:
        x: The amount or count.

    Source: the definition of each family.
    """
    return dist.cdf(x)


# (500/50)^−2
@worksheet_function(Category.DISTRIBUTIONS, Example("pareto(2, 50)", 500, expect=0.01))
def dist_sf(dist: Dist, x: Numbers) -> Result:
    """The probability of a value above x: the survival function.

    S(x) = P(X > x), calculated directly, so that tiny probabilities keep their digits.

    Args:
        x: The amount or count.

    Source: the definition of each family.
    """
    return dist.sf(x)


# alpha/(x + scale)
@worksheet_function(Category.DISTRIBUTIONS, Example("lomax(3, 1000)", 500, expect=0.002))
def dist_hazard(dist: Dist, x: Numbers) -> Result:
    """The hazard rate at x; one that falls is the mark of a heavy tail.

    f(x)/S(x). For a count, and wherever a single value has a probability of its own, P(X = x)/P(X ≥ x).

    Args:
        x: The amount or count.

    Source: the definition.
    """
    return _where_finite(dist.hazard(x), x)


# qlnorm of R
@worksheet_function(Category.DISTRIBUTIONS, Example("lognormal(8.4, 1.27)", 0.995, expect=117160.8686937))
def dist_quantile(dist: Dist, p: Numbers) -> Result:
    """The quantile or value at risk (VaR) at probability p.

    The smallest x with F(x) ≥ p. For a range of observations that is one of them, without the interpolation of
    PERCENTILE. 0 and 1 give the lowest and the highest possible value.

    Args:
        p: The probability as a fraction, such as 0.995.

    Source: the definition of the lower quantile.
    """
    _refuse_endless(dist.support[0], p == 0, p)
    _refuse_endless(dist.support[1], p == 1, p)
    return dist.quantile(p)


# alpha/(alpha − 1) times the quantile, 500
@worksheet_function(Category.DISTRIBUTIONS, Example("pareto(2, 50)", 0.99, expect=1000))
def dist_tvar(dist: Dist, p: Numbers) -> Result:
    """The tail value at risk or expected shortfall: the mean of the quantiles above p.

    VaR + E[max(X − VaR, 0)]/(1 − p). For counts, layers and observations this differs from the mean of the values
    above the VaR, because it takes just the worst 1 − p of the probability.

    Args:
        p: The probability as a fraction, such as 0.99.

    Source: the definition.
    """
    _refuse_endless(dist.support[1], p == 1, p)
    return dist.tvar(p)


# Every draw from a single value is that value.
@worksheet_function(Category.DISTRIBUTIONS, Example("layer(pareto(2, 50), 0, 20)", 5, expect=20), heavy=True)
def dist_sample(dist: Dist, n: int, seed: Seed = 1) -> Result:
    """A column of random values from a distribution.

    The values are independent, and stay the same when the workbook recalculates. Give each column its own seed: two
    with the same seed move together. To add up lines of business, use PORTFOLIO or DIST_SUM, and for dependent
    samples COPULA_SAMPLE. Observations are drawn with replacement.

    Args:
        n: How many values.

    Source: numpy's PCG64 generator.
    """
    rng = np.random.default_rng(int(checks.whole(seed, "seed", 0)))
    return dist.sample(rng, int(checks.whole(n, "n", 1, limits.SIMULATIONS)))
