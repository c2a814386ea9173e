"""The probability of ruin."""

import numpy as np

from xl_nonlife.cells.results import Result, table
from xl_nonlife.core import checks
from xl_nonlife.core.capital import ruin
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.functions.declaring.arguments import Numbers
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.distributions.arguments import Dist


# exp(−500·0.01·0.2/1.2)/1.2
@worksheet_function(Category.CAPITAL, Example("exponential(0.01)", 0.2, 500, expect=0.36216517, tolerance=1e-4))
def ruin_probability(severity: Dist, loading: float, capital: Numbers, output: str = "probability") -> Result:
    """The probability that claims ever use up the capital and the premiums.

    Claims arrive as a Poisson process, and premiums flow in at (1 + loading) times the expected claims, for ever and
    without interest or dividends. The number of claims a year then does not matter. The probability is right to
    0.1 %, however small, for heavy tails too. Without a positive loading it is 1.

    Args:
        severity: The amount of one claim: a distribution as text, or a range of claims.
        loading: The margin in the premium as a fraction of the expected claims, such as 0.1.
        capital: The capital at the start, in the unit of the claims.

    Outputs:
        probability: The probability of ultimate ruin.
        adjustment_coefficient: Lundberg's R, which a heavy tail does not have.
        lundberg_bound: exp(−R·capital), which the probability never exceeds.

    Source: Beekman (1968); Asmussen and Albrecher (2010).
    """
    if output == "probability":
        return ruin.ruin_probability(severity, loading, capital)
    if output == "table":
        return _table(severity, loading, capital)
    root = ruin.adjustment_coefficient(severity, loading)
    return root if output == "adjustment_coefficient" else np.exp(-root * checks.non_negative(capital, "capital"))


def _table(severity: Dist, loading: float, capital: Numbers) -> Result:
    columns = {"capital": capital, "probability": ruin.ruin_probability(severity, loading, capital)}
    try:
        root = ruin.adjustment_coefficient(severity, loading)
    except NoAnswerError:
        return table(columns)
    return table({**columns, "lundberg_bound": np.exp(-root * capital)}, facts={"adjustment_coefficient": root})
