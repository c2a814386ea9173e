"""Premiums for a risk."""

from xl_nonlife.cells.results import Result
from xl_nonlife.core import pricing
from xl_nonlife.core.pricing.premiums import Principle
from xl_nonlife.functions.declaring.arguments import Numbers
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.distributions.arguments import Dist


# shape/(rate − a)
@worksheet_function(Category.AGGREGATE, Example("gamma(2, 0.02)", "esscher", 0.005, expect=133.3333333333))
def premium(dist: Dist, principle: Principle, a: Numbers | None = None) -> Result:
    """The premium for a risk by a premium principle.

    net is the mean E; expected_value (1 + a)·E; variance E + a·Var; sd E + a·sd; quantile and tvar are at level a;
    exponential is ln E[exp(aX)]/a; esscher E[X·exp(aX)]/E[exp(aX)]; wang the mean under the survival function
    Φ(Φ⁻¹(S) + a). exponential and esscher are infinite for a heavy tail, such as a lognormal or a Pareto.

    Args:
        principle: How the risk is loaded.
        a: The loading, level or risk aversion of the principle, such as 0.1 for a loading of 10 %; net needs none.

    Source: the definition of each principle; Wang (2000).
    """
    return pricing.premium(dist, principle, a)
