"""How heavy the tail of a distribution is."""

import math

from xl_nonlife.cells.results import Result, pick, summary
from xl_nonlife.core import distributions
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.distributions.arguments import Dist


# alpha × gamma
@worksheet_function(Category.DISTRIBUTIONS, Example("burr(2, 1.5, 1)", "index", expect=3))
def dist_tail(dist: Dist, output: str = "table") -> Result:
    """What kind of right tail a distribution has.

    A light tail falls at least as fast as an exponential. A subexponential one falls more slowly but has all moments.
    A regularly varying one falls like x^−index, and is subexponential too.

    Outputs:
        class: bounded, light, subexponential or regularly varying.
        index: Moments exist below this order; an error if they all exist.
        domain: The limit of the largest of many values: Frechet, Gumbel, Weibull or none.
        hazard: The hazard rate far out: increasing, constant or decreasing.

    Source: the expansion of each family's survival function.
    """
    tail = dist.tail
    if output == "index" and tail.index == math.inf:
        raise NoAnswerError(f"the index is infinite, because a {tail.kind} tail has all moments; ask for the class")
    index = tail.index if tail.index < math.inf else "all moments exist"
    facts = {"class": tail.kind, "index": index, "domain": tail.domain, "hazard": tail.hazard}
    return summary(facts) if output == "table" else facts[output]


# −ln S grows like a power of x for the Weibull, but only like (ln x)² for the lognormal.
@worksheet_function(Category.DISTRIBUTIONS, Example("weibull(0.54, 5714)", "lognormal(8.4, 1.27)", expect=2))
def tail_compare(dist1: Dist, dist2: Dist) -> Result:
    """Which of two distributions has the heavier tail: 1 or 2, or 0 if neither has.

    By the limit of S1(x)/S2(x): 1 if it is infinite, 2 if it is 0, and 0 if it is finite and positive. Of two bounded
    tails, the one that ends later is heavier. The limit may set in far beyond any real loss, so compare quantiles too.

    Source: the expansion of each family's survival function.
    """
    return distributions.compare_tails(dist1, dist2)


# ln 100
@worksheet_function(Category.DISTRIBUTIONS, Example("exponential(1)", 100, "d", expect=4.605170185988))
def dist_norming(dist: Dist, n: int, output: str = "table") -> Result:
    """The constants c and d for which (largest of n values − d)/c approaches an extreme value distribution.

    With q the quantile at 1 − 1/n. Fréchet: c = q, d = 0. Weibull: c = right end − q, d = right end.
    Gumbel: c = S(q)/f(q), d = q.

    Args:
        n: The number of values, at least 2.

    Outputs:
        c: The scale.
        d: The location.
        domain: The limit: Frechet, Gumbel or Weibull.

    Source: the Fisher–Tippett theorem.
    """
    constants = distributions.norming(dist, n)
    return pick(output, constants, table=lambda: summary(vars(constants)))
