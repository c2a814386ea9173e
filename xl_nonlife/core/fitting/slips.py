"""A limit or a deductible that does not go with the claims."""

import math

import numpy as np

from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.extremes.piles import ENTER_LIMIT, pile_notes, top_pile
from xl_nonlife.core.extremes.thresholds import is_far_below
from xl_nonlife.core.fitting.observations import Observations


def refuse_missed_limit(data: Observations, claims: Floats, limit: Floats) -> None:
    """Refuse a pile that most of its claims' own limits leave unexplained. NaN is no limit."""
    amounts = data.amounts
    if data.censored.any():
        # Ties at lower limits are known, and must not pass for rounding.
        amounts = amounts[~data.censored | (amounts >= data.exact[0][-1])]
    if not (pile := top_pile(amounts)):
        return
    # Claims that their limits cut to the pile's amount are explained, so only those entered at it are looked at.
    limits = np.broadcast_to(limit.ravel(), claims.size)[np.isclose(claims.ravel(), pile.amount, rtol=1e-11, atol=0)]
    distinct, counts = np.unique(np.where(np.isnan(limits), math.inf, limits), return_counts=True)
    if 2 * sum(count for own, count in zip(distinct, counts, strict=True) if pile.is_certain(own)) > pile.count:
        raise NoAnswerError(pile.reason("claims", ENTER_LIMIT))


def notes(data: Observations) -> list[str]:
    """What is only suspected, for a table."""
    limits = data.at_limits[0]
    found = pile_notes(data.amounts, float(limits[0]) if limits.size else math.inf)
    smallest, deductible = data.amounts[0], float(data.deductibles.max())
    if is_far_below(data.amounts, deductible):
        found.append(
            f"The claims start at {show(smallest)}, far above the deductible. Check that the unit is the same."
        )
    return found
