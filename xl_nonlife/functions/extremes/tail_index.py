"""The Pareto index of large claims."""

from typing import Annotated

import numpy as np

from xl_nonlife.cells.results import Result, pick, table
from xl_nonlife.core import extremes
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.extremes.piles import check_limit, pile_notes
from xl_nonlife.core.extremes.tail_index import HillConvention, HillEstimate
from xl_nonlife.functions.declaring.arguments import Claims, Numbers
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.declaring.samples import STORM_FLOOD

Limit = Annotated[
    float, "Claims at or above this amount are only known to have reached it; the result describes uncapped claims."
]


# 15 / Σ ln(x/50)
@worksheet_function(Category.LARGE_CLAIMS, Example(STORM_FLOOD, 50, expect=1.052676164619))
def pareto_mle(
    claims: Claims, threshold: Numbers | None = None, unbiased: bool = False, limit: Limit | None = None
) -> Result:
    """The maximum-likelihood Pareto index alpha of the claims at or above a threshold.

    alpha = n / Σ ln(x/threshold), for the Pareto with S(x) = (x/threshold)^−alpha. Claims that reach
    the limit count in the sum at the limit, but not in n.

    Args:
        threshold: Where the Pareto tail starts; the smallest claim if left out.
        unbiased: TRUE multiplies by (n−1)/n, or by (n−2)/n when the threshold is left out.

    Source: the likelihood equation of the Pareto distribution.
    """
    return extremes.pareto_mle(claims, threshold, unbiased, limit)


# 1 / (mean log of 8, 4 and 2 − log 2) = 1 / ln 2
@worksheet_function(Category.LARGE_CLAIMS, Example([1, 2, 4, 8], 3, expect=1.442695040889))
def hill(
    claims: Claims, k: Numbers, output: str = "alpha", convention: HillConvention = "kth", limit: Limit | None = None
) -> Result:
    """Hill's estimate of the tail index alpha from the k largest claims.

    alpha = 1 / (mean log of the k largest − log of the threshold). Claims that reach the limit are cut there,
    and alpha is multiplied by the share of the k that lie below it.

    Args:
        k: How many of the largest claims to use.
        convention: The threshold is the k-th largest claim, or the next one below it as in R's ReIns.

    Outputs:
        alpha: The tail index.
        xi: 1/alpha.
        se: The standard error alpha·k/((k−1)√(k−2)), with k less the claims that reach the limit.
        lower: alpha − se.
        upper: alpha + se.
        threshold: The claim at which the tail starts.

    Source: Hill (1975).
    """
    estimate = extremes.hill(claims, k, convention, limit)
    return pick(output, estimate, table=lambda: _hill_table(claims, estimate, convention, limit))


def _hill_table(claims: Floats, estimate: HillEstimate, convention: HillConvention, limit: float | None) -> Result:
    has_se = estimate.k - estimate.censored > 2
    wide = extremes.hill(claims, estimate.k[has_se], convention, limit)
    spread = {name: np.full(has_se.shape, None) for name in ("se", "lower", "upper")}
    for name, column in spread.items():
        column[has_se] = getattr(wide, name)
    return table(
        {"k": estimate.k, "alpha": estimate.alpha, "xi": estimate.xi, **spread, "threshold": estimate.threshold},
        notes=pile_notes(np.sort(claims), check_limit(limit)),
    )
