"""The additive method, or method of incremental loss ratios."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.reserving.methods.expected_loss import per_origin
from xl_nonlife.core.reserving.triangles.amounts import as_triangle, divide, latest_age, to_incremental
from xl_nonlife.core.reserving.triangles.projection import Projection, follow_pattern


@dataclass(frozen=True)
class Additive(Projection):
    """A ratio is NaN in a column that has no known increment, and that no origin has still to pass."""

    ratios: Floats


def additive(triangle: ArrayLike, exposure: ArrayLike) -> Additive:
    """A future increment is exposure·ratio, with ratio = Σ increments / Σ exposure in its column (Mack, 2002).

    >>> additive([[100, 150], [120, None]], [200, 300]).reserve
    array([ 0., 75.])
    """
    cumulative = as_triangle(triangle)
    volume, increments = per_origin(exposure, "exposure", cumulative), to_incremental(cumulative)
    known = ~np.isnan(increments)
    paid, exposed = np.nansum(increments, axis=0), volume @ known
    ratios = np.where(known.any(axis=0) & ((exposed > 0) | (paid == 0)), divide(paid, exposed), np.nan)
    is_ahead = np.arange(len(ratios)) > latest_age(cumulative).min()
    if (missing := np.isnan(ratios) & is_ahead).any():
        raise NoAnswerError(
            f"development period {missing.argmax() + 1} has no known increment of an origin with exposure; "
            "fill its holes, and give each origin with claims an exposure above 0"
        )
    if not volume.any():
        raise NoAnswerError("exposure is 0 for every origin; enter premiums, or another measure of volume")
    pattern = np.nancumsum(ratios)
    return Additive(**vars(follow_pattern(cumulative, volume, pattern, pattern[-1])), ratios=ratios)
