"""Means and moments of a distribution, and of parts of it."""

from xl_nonlife.cells.results import Result, pick, summary
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.functions.declaring.arguments import Numbers
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.distributions.arguments import Dist


def _existing_statistics(dist: Dist) -> Result:
    facts, notes = {}, []
    for name in ("mean", "variance", "sd", "cv", "skewness"):
        try:
            facts[name] = getattr(dist, name)
        except NoAnswerError as error:
            notes.append(str(error))
    if not facts:
        raise NoAnswerError(notes[0])
    return summary(facts, notes[:1])


# 2/√shape
@worksheet_function(Category.DISTRIBUTIONS, Example("gamma(100, 0.1)", "skewness", expect=0.2))
def dist_stats(dist: Dist, output: str = "table") -> Result:
    """The mean, variance, standard deviation, coefficient of variation and skewness of a distribution.

    The table shows those that exist, and says why the others do not. For a range of observations they are those of
    the empirical distribution, which divide by n like VAR.P and SKEW.P.

    Outputs:
        mean: E[X].
        variance: E[(X − mean)²].
        sd: The standard deviation.
        cv: sd/mean.
        skewness: E[(X − mean)³]/sd³.

    Source: the moments of each family.
    """
    return pick(output, dist, table=lambda: _existing_statistics(dist))


# mburr of R's actuar
@worksheet_function(Category.DISTRIBUTIONS, Example("burr(2.2, 1.4, 2500)", 2, expect=8601567.661997))
def dist_moment(dist: Dist, order: Numbers) -> Result:
    """The raw moment E[X^order].

    A heavy tail has moments only below its index (see DIST_TAIL); the others are an error.

    Args:
        order: The power. It may be a fraction or negative if the distribution has no negative values.

    Source: the moments of each family.
    """
    return dist.moment(order)


# levlnorm of R's actuar
@worksheet_function(Category.DISTRIBUTIONS, Example("lognormal(8.4, 1.27)", 5000, expect=3506.092018224))
def dist_lev(dist: Dist, limit: Numbers, order: float = 1) -> Result:
    """The limited expected value: the mean loss when each is capped at a limit.

    E[min(X, limit)^order]. It is finite however heavy the tail. The ratio at two limits is an increased limit factor.

    Args:
        limit: The cap on each loss.
        order: The power, above 0.

    Source: the definition, as in the lev functions of R's actuar.
    """
    return dist.limited_moment(limit, order)


# 50·ln(400/100)
@worksheet_function(Category.DISTRIBUTIONS, Example("pareto(1, 50)", 100, 400, expect=69.31471805599))
def dist_partial_mean(dist: Dist, lower: Numbers, upper: Numbers) -> Result:
    """The part of the mean that comes from the losses between two amounts.

    E[X; lower < X ≤ upper]. It counts each such loss in full, and is not divided by their probability.

    Args:
        lower: Losses above this count.
        upper: Losses up to and including this count.

    Source: the definition.
    """
    return dist.partial_mean(lower, upper)


# u/(alpha − 1)
@worksheet_function(Category.DISTRIBUTIONS, Example("pareto(2.5, 50)", 120, expect=80))
def dist_mean_excess(dist: Dist, u: Numbers) -> Result:
    """The mean amount by which a loss exceeds u, given that it does.

    e(u) = E[X − u given X > u]. It is constant for an exponential, and rises in a straight line for a Pareto.

    Args:
        u: The threshold or deductible.

    Source: the definition.
    """
    return dist.mean_excess(u)


# 1 − (200/50)^(1 − alpha)
@worksheet_function(Category.DISTRIBUTIONS, Example("pareto(2.5, 50)", 200, expect=0.875))
def dist_loss_index(dist: Dist, y: Numbers) -> Result:
    """The share of the total loss that comes from the losses up to y.

    E[X; X ≤ y] / E[X].

    Args:
        y: The amount.

    Source: the definition.
    """
    return dist.loss_index(y)
