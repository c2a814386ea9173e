"""Classical credibility."""

from xl_nonlife.cells.results import Result
from xl_nonlife.core import credibility
from xl_nonlife.functions.declaring.arguments import Numbers
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example


# √500 · 0.05 / 1.644853626951, the normal quantile at 0.95
@worksheet_function(Category.CREDIBILITY, Example(500, expect=0.6797164017701))
def limited_fluctuation(
    claim_count: Numbers, probability: float = 0.9, tolerance: float = 0.05, cv: float = 0.0
) -> Result:
    """The credibility factor z by the square-root rule.

    z = √(claim_count/full), at most 1. Full credibility takes full = (y/tolerance)²·(1 + cv²) claims, where y is
    the normal quantile at (1 + probability)/2: 1,082 claims with the defaults.

    Args:
        claim_count: The number of claims behind the experience.
        probability: How likely fully credible experience is to lie within the tolerance of its mean.
        tolerance: That distance from the mean, as a fraction of it.
        cv: The coefficient of variation of a claim's size; 0 rates the frequency alone.

    Source: Mowbray (1914).
    """
    return credibility.limited_fluctuation(claim_count, probability, tolerance, cv)
