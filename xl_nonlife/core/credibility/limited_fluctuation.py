"""Classical credibility: the square-root rule."""

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special


def limited_fluctuation(
    claim_count: ArrayLike, probability: float = 0.9, tolerance: float = 0.05, cv: float = 0.0
) -> Floats:
    """z = min(1, √(claim_count/full)), where full = (y/tolerance)²·(1 + cv²) claims earn full credibility.

    y is the normal quantile at (1 + probability)/2, and cv that of a claim's size. Source: Mowbray (1914).

    >>> limited_fluctuation([271, 1083]).round(2).tolist()
    [0.5, 1.0]
    """
    count = checks.non_negative(claim_count, "claim_count")
    level = checks.probability(probability, "probability")
    cure = "enter the chance of lying within the tolerance, such as 0.9, and then the tolerance, such as 0.05"
    checks.require(level > 0.2, level, "probability", cure)
    margin = checks.positive(tolerance, "tolerance")
    checks.require(margin < 1, margin, "tolerance", "enter a fraction below 1, such as 0.05 for 5 %")
    spread = checks.non_negative(cv, "cv")
    cure = (
        "enter sd/mean as a fraction, such as 1.5 for 150 %, or if it is meant, divide claim_count by 1 + cv² instead"
    )
    checks.require(spread < 30, spread, "cv", cure)
    quantile = np.sqrt(2) * special.erfinv(level)
    return np.minimum(np.sqrt(count) * margin / np.hypot(1, spread), quantile) / quantile
