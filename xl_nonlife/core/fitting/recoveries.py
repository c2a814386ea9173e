"""Whether a family wins a comparison only because negative amounts rule out the others.

Results and changes in reserves are negative as a matter of course, and then the normal may well be right.
"""

import contextlib
import math
from collections.abc import Iterable

import numpy as np

from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.deferred import special
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.fitting.observations import Observations, observe
from xl_nonlife.core.fitting.severity import Fit, fit_observed

# In AIC. Among normal amounts, another family seldom leads by as much.
_CLEAR_LEAD = 10
_WAY_THROUGH = "or name only families that take negative amounts"


def why_winner_misleads(data: Observations, winner: Fit, ruled_out: Iterable[str]) -> str:
    """The reason, or nothing if the winner holds its own against the others on the positive claims."""
    if data.amounts[-1] <= 0:
        return _why_sign_misleads(data, winner, ruled_out)
    kept = data.amounts > 0
    positive = Observations(data.amounts[kept], data.censored[kept], data.deductibles[kept], data.weights[kept])
    # Both sides are judged on the positive amounts, and on how many the others are.
    others, share = data.count - positive.count, positive.count / data.count
    own = positive.loglik(winner.dist) + float(special.xlogy(others, winner.dist.cdf(0.0)))
    split = positive.count * math.log(share) + others * math.log1p(-share)
    aic, rival = _best(positive, ruled_out)
    lead = 2 * len(winner.names) - 2 * own - (aic + 2 - 2 * split)
    if lead < (0 if _is_lopsided(data.amounts, positive.amounts) else _CLEAR_LEAD):
        return ""
    return (
        f"claims holds the negative amount {show(data.amounts[0])}, which rules out the {rival}, though that fits "
        f"the rest better; net each recovery against its claim or leave it out, {_WAY_THROUGH}"
    )


def _is_lopsided(amounts: Floats, positive: Floats) -> bool:
    """Whether one claim dwarfs the recoveries and the typical claim, which few normal samples show."""
    return bool(positive[-1] > max(-10 * amounts[0], 5 * np.median(positive)))


def _why_sign_misleads(data: Observations, winner: Fit, ruled_out: Iterable[str]) -> str:
    negative = data.amounts[data.amounts < 0]
    aic, rival = _best(observe(-negative), ruled_out)
    if 2 * len(winner.names) - 2 * np.sum(winner.dist.logpdf(negative)) < aic + _CLEAR_LEAD:
        return ""
    return f"the claims are negative, which rules out the {rival}; reverse their sign, {_WAY_THROUGH}"


def _best(data: Observations, families: Iterable[str]) -> tuple[float, str]:
    ranking = [(math.inf, "")]
    for family in families:
        # The Pareto's threshold gains from any smallest claim, which says nothing against the winner.
        if family != "pareto":
            with contextlib.suppress(NoAnswerError):
                ranking.append((fit_observed(data, family).aic, family))
    return min(ranking)
