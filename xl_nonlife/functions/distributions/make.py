"""Functions whose result is the text of a distribution."""

from xl_nonlife.cells.results import Result
from xl_nonlife.core import distributions
from xl_nonlife.core.distributions import slips
from xl_nonlife.core.errors import InputError
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.distributions.arguments import Dist


# The texts that these examples expect follow from the grammar.
@worksheet_function(Category.DISTRIBUTIONS, Example("pareto", 2.5, 50, expect="pareto(alpha=2.5, threshold=50)"))
def dist(family: str, p1: float, p2: float | None = None, p3: float | None = None) -> Result:
    """A distribution from parameters in cells, as the text that every DIST_ function takes.

    The families, with their parameters in order: exponential(rate), gamma(shape, rate), weibull(shape, scale),
    lognormal(mu, sigma), normal(mu, sigma), pareto(alpha, threshold), lomax(alpha, scale), burr(alpha, gamma, scale),
    loglogistic(shape, scale), invgauss(mean, shape), loggamma(shape, rate), gpd(xi, beta, [location]),
    gev(xi, mu, sigma), frechet(alpha), gumbel(mu, sigma), reversed_weibull(alpha), benktander1(alpha, beta),
    benktander2(alpha, beta), uniform(low, high), beta(a, b), cauchy(location, scale), poisson(mean), binomial(n, p),
    negbinomial(size, mean), triangular(low, mode, high), pert(low, mode, high), and the damage ratios mbbefd(b, g) and
    swissre(c). A rate is 1/scale, and sigma of a normal is its standard deviation. pareto starts at its threshold;
    lomax is the two-parameter Pareto that starts at 0.

    Args:
        family: The name of a family, such as gamma, lognormal, pareto or poisson.
        p1: The first parameter.
        p2: The second parameter, if the family has one.
        p3: The third parameter, if the family has one.

    Source: the definition of each family.
    """
    if p2 is None and p3 is not None:
        raise InputError("p2 is empty although p3 is given; enter the parameters without a gap")
    made = distributions.family(family, *(p for p in (p1, p2, p3) if p is not None))
    slips.refuse_mistaken_parameters(made)
    return made.text


# shape = (100/50)² and rate = 100/50²
@worksheet_function(Category.DISTRIBUTIONS, Example("gamma", 100, 50, expect="gamma(shape=4, rate=0.04)"))
def dist_match(family: str, mean: float, sd: float) -> Result:
    """The distribution of a two-parameter family that has a given mean and standard deviation.

    The two moment equations are solved exactly. A pair that the family cannot reach is an error: a lomax needs
    sd above the mean, and a negbinomial a variance above the mean. A gpd starts at 0.

    Args:
        family: One of gamma, weibull, lognormal, normal, pareto, lomax, loglogistic, invgauss, loggamma, gpd, gumbel,
            benktander1, benktander2, uniform, beta, binomial, negbinomial.
        mean: The mean.
        sd: The standard deviation, in the unit of the mean: mean × cv for a coefficient of variation.

    Source: the moments of each family.
    """
    return distributions.match_moments(family, mean, sd).text


@worksheet_function(
    Category.DISTRIBUTIONS, Example("lomax(3, 1000)", 500, expect="excess(lomax(alpha=3, scale=1000), deductible=500)")
)
def dist_excess(dist: Dist, deductible: float) -> Result:
    """The payment per payment: the distribution of X − deductible, given that X exceeds the deductible.

    Its survival function is S(deductible + y)/S(deductible). Losses at or below the deductible are left out, so pair
    it with the frequency of payments. DIST_LAYER keeps them as zeros.

    Args:
        deductible: What the insured bears of each loss.

    Source: the definition of a conditional distribution.
    """
    return distributions.Excess(dist, deductible).text


@worksheet_function(
    Category.DISTRIBUTIONS,
    Example("pareto(1.5, 50)", 100, 400, expect="layer(pareto(alpha=1.5, threshold=50), attachment=100, limit=400)"),
)
def dist_layer(dist: Dist, attachment: float, limit: float | None = None) -> Result:
    """The payment per loss in a layer: the distribution of min(max(X − attachment, 0), limit).

    Losses at or below the attachment count as payments of 0, so pair it with the frequency of all losses. It has
    an atom at 0 and another at the limit.

    Args:
        attachment: Where the layer starts.
        limit: The width of the layer, which is the most that it pays; unlimited if left out.

    Source: the definition of an excess-of-loss layer.
    """
    return distributions.Layer(dist, attachment, limit).text


@worksheet_function(
    Category.DISTRIBUTIONS, Example("lognormal(5, 1)", 1.1, expect="scale(lognormal(mu=5, sigma=1), factor=1.1)")
)
def dist_scale(dist: Dist, factor: float) -> Result:
    """The distribution of factor × X: inflation, another currency or a quota share.

    Its distribution function is F(y/factor). It is for amounts: a scaled count is not that of a larger portfolio.

    Args:
        factor: A number above 0, such as 1.1 for inflation of 10 %.

    Source: the definition.
    """
    return distributions.Scale(dist, factor).text


@worksheet_function(
    Category.DISTRIBUTIONS, Example("weibull(2, 10)", 5, expect="shift(weibull(shape=2, scale=10), amount=5)")
)
def dist_shift(dist: Dist, amount: float) -> Result:
    """The distribution of X + amount, such as a three-parameter Weibull.

    Its distribution function is F(y − amount).

    Args:
        amount: What is added to every value; it may be negative.

    Source: the definition.
    """
    return distributions.Shift(dist, amount).text


@worksheet_function(
    Category.DISTRIBUTIONS,
    Example(
        [1, 2, 2, 9], "pareto(2, 5)", 5, expect="splice(empirical(1,2*2,9), pareto(alpha=2, threshold=5), threshold=5)"
    ),
)
def dist_splice(body: Dist, tail: Dist, threshold: float, tail_probability: float | None = None) -> Result:
    """One distribution for the losses up to a threshold, joined to another for those above it.

    The body given X ≤ threshold has the weight 1 − tail_probability, and the tail given X > threshold has the rest.
    The tail describes whole losses, not excesses: give a gpd the threshold as its location.

    Args:
        body: The distribution of the smaller losses, as text or as a range of observations.
        tail: The distribution of the larger losses, as text or as a range of observations.
        threshold: Where the body ends and the tail starts.
        tail_probability: The probability of a loss above the threshold; the body's own if left out.

    Source: the definition of a mixture of two conditional distributions.
    """
    splice = distributions.Splice(body, tail, threshold, tail_probability)
    slips.refuse_level_as_tail_probability(splice)
    slips.refuse_threshold_in_another_unit(splice)
    return splice.text
