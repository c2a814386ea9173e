"""Tests of goodness of fit."""

from typing import Annotated

import numpy as np

from xl_nonlife.cells.results import Result, pick, summary, table
from xl_nonlife.core import fitting
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.extremes.piles import pile_notes
from xl_nonlife.core.fitting.goodness import Verdict, ks_steps
from xl_nonlife.functions.declaring.arguments import Claims
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.declaring.samples import STORM_FLOOD
from xl_nonlife.functions.distributions.arguments import Dist

Level = Annotated[float, "The significance level: the chance of rejecting a distribution that is right."]
_OUTPUTS = {
    "statistic": "The distance between the claims and the distribution.",
    "p_value": "The chance of so large a distance if the distribution is right.",
    "reject": "TRUE if the p-value is below the level.",
}
_TOO_KIND = "The p-value is too kind if the parameters came from these same claims."


# R: ks.test(claims, "plnorm", 5, 1, exact = TRUE)
@worksheet_function(
    Category.FITTING, Example(STORM_FLOOD, "lognormal(5, 1)", expect=0.4177521070796, at=(3, 2)), outputs=_OUTPUTS
)
def ks_test(claims: Claims, dist: Dist, output: str = "table", level: Level = 0.05) -> Result:
    """The Kolmogorov–Smirnov test of claims against a distribution. The p-value is too kind when the parameters
    came from the same claims.

    The statistic is the largest gap between the empirical distribution function and that of dist. The p-value is
    exact for a distribution without jumps that was fixed in advance; with jumps it is too kind as well.

    Outputs:
        critical: The Kolmogorov quantile / √n, the critical value for many claims.
        steps: The working: each claim in order, F there, and the gaps i/n − F and F − (i−1)/n.

    Source: Simard and L'Ecuyer (2011), through scipy.
    """
    if output == "steps":
        return table(ks_steps(claims, dist))
    verdict = fitting.ks_test(claims, dist, level)
    return pick(output, verdict, table=lambda: _table(verdict, ("statistic", "p_value", "critical"), claims, dist))


# −n − Σ (2i − 1)(ln F(x_i) + ln S(x_(n+1−i)))/n, worked out in R
@worksheet_function(
    Category.FITTING, Example(STORM_FLOOD, "lognormal(5, 1)", expect=0.8771189422571, at=(2, 2)), outputs=_OUTPUTS
)
def ad_test(claims: Claims, dist: Dist, output: str = "table", level: Level = 0.05) -> Result:
    """The Anderson–Darling test of claims against a distribution, which weighs the tails most. The p-value is too
    kind when the parameters came from the same claims.

    The statistic is A² = n·∫(Fn − F)²/(F(1 − F)) dF, with Fn the empirical distribution function. The p-value
    allows for the number of claims, and holds for a distribution without jumps that was fixed in advance.

    Source: Marsaglia and Marsaglia (2004).
    """
    verdict = fitting.ad_test(claims, dist, level)
    return pick(output, verdict, table=lambda: _table(verdict, ("statistic", "p_value"), claims, dist))


def _table(verdict: Verdict, figures: tuple[str, ...], claims: Floats, dist: Distribution) -> Result:
    if dist.is_continuous:
        notes = pile_notes(np.sort(claims), cure="the test is too harsh; FIT_COMPARE takes a limit")
    else:
        notes = ["The distribution has jumps, which makes the p-value too kind in any case."]
    facts = {name: getattr(verdict, name) for name in (*figures, "reject", "level")}
    return summary(facts | {"claims": verdict.count}, [_TOO_KIND, *notes])
