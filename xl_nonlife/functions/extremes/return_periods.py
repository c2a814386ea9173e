"""How often claims exceed a level."""

from xl_nonlife.cells.results import Result, pick, table
from xl_nonlife.core import extremes
from xl_nonlife.core.extremes.return_periods import NEVER, Exceedance
from xl_nonlife.functions.declaring.arguments import Numbers
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.distributions.arguments import Dist, Frequency


# A quarter of 4 claims exceed 100, so the probability is 1 − 1/e.
@worksheet_function(Category.LARGE_CLAIMS, Example(4, "pareto(2, 50)", 100, "probability", expect=0.632120558829))
def exceedance(frequency: Frequency, severity: Dist, level: Numbers, output: str = "table") -> Result:
    """How often claims exceed a level: their frequency, the probability of at least one, and its return period.

    With N claims in a period, frequency = E[N]·S(level) and probability = 1 − E[(1 − S(level))^N], which is
    1 − exp(−frequency) for Poisson counts.

    Args:
        severity: The distribution of the claims that frequency counts, as text or as a range of amounts.
        level: The amount to be exceeded.

    Outputs:
        frequency: The expected number of claims above the level in a period.
        probability: The probability of at least one such claim in a period.
        return_period: 1/probability, in periods.

    Source: the probability generating function of the number of claims.
    """
    above = extremes.exceedance(frequency, severity, level)
    return pick(output, above, table=lambda: _exceedance_table(above))


def _exceedance_table(above: Exceedance) -> Result:
    probability = above.probability
    like_probability = (above.level >= 0.9) & (above.level < 1) & (above.share > 0.99)
    return table(
        {
            "level": above.level,
            "frequency": above.frequency,
            "probability": probability,
            "return_period": [1 / chance if chance > NEVER else "infinite" for chance in probability.tolist()],
        },
        notes=["The level is an amount, not a probability."] if like_probability.all() else [],
    )
