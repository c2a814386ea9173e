"""Weighted points that stand for a sum, for the moments of its layers and for premium principles."""

import math
from itertools import count

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.grids.refinement import TOO_FAR, Estimate, settle
from xl_nonlife.core.aggregate.grids.weighted_points import _between
from xl_nonlife.core.capital.sums.convolution import sum_grid
from xl_nonlife.core.capital.sums.terms import Terms
from xl_nonlife.core.checks import Floats, Integers, show
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember

_PROBES = 32
_BANDS_BELOW = 6


def weighted_points(terms: Terms, lower: float, upper: float, order: float) -> Nodes:
    """Points for lower < S ≤ upper: band by band as far as the grids resolve, and then one large loss."""
    start, end = lower - terms.origin + terms.rounding, upper - terms.origin + terms.rounding
    parts = [nodes.atom(0.0, np.log(terms.at_origin))] if start < 0 <= end else [nodes.NONE]
    reach, left = max(start, 0.0), math.nan if start > 0 else 1 - terms.at_origin
    for band in count(int(terms.band_of(np.array([max(reach, min(terms.width, end) / 4**_BANDS_BELOW)]))[0])):
        if reach >= end or left == 0:
            break
        grid = sum_grid(terms, band, _settled_level(terms, band))
        if math.isnan(left):
            left = float(grid.sf(np.array([reach]))[0])
            checks.require(left > max(1000 * grid.noise, terms.least), lower, "the start of the layer", TOO_FAR)
        clear = float(grid.isf(np.array([max(30 * grid.noise, terms.least)]))[0])
        stop = max(min(end, terms.span(band), clear), reach)
        part, left = _between(grid, reach, stop, left)
        parts.append(part)
        reach = stop
        if clear <= reach < end and left > 0:
            shift = float(grid.limited_mean(np.array([reach]))[0])
            parts.append(_tail(terms, nodes.join(*parts), (reach, end), shift, left, order))
            break
    found = nodes.join(*parts)
    return Nodes(found.x + terms.origin, found.log_weight)


def _tail(terms: Terms, body: Nodes, stretch: tuple[float, float], shift: float, left: float, order: float) -> Nodes:
    """The probability `left` beyond the grids, as one large loss beside usual ones that add up to `shift`."""
    reach, end = stretch
    heavy = [term.large_losses for term in terms.each if term.dist.tail.rate == 0 and not terms.least]
    explained = sum(math.exp(chances + dist.logsf(reach - shift)) for dist, chances in heavy) / left
    tail = nodes.atom(reach, math.log(left))
    if explained > 0.01:
        large = nodes.join(*(dist._nodes(reach - shift, end - shift, order).weighted(n) for dist, n in heavy))
        tail = Nodes(large.x + shift, large.log_weight - math.log(explained))
    from_body, from_tail = (part.power(max(order, 1), 0.0, reach or 1.0) for part in (body, tail))
    if order and not min(abs(explained - 1) + 0.03, 1) * from_tail <= 5e-4 * (from_body + from_tail):
        raise NoAnswerError(
            f"this rests on totals above {show(reach + terms.origin)}, which are too unlikely for the grid to give "
            "to 0.1 %; lower the order, or limit the loss with DIST_LAYER"
        )
    return tail


@remember
def _settled_level(terms: Terms, band: int) -> int:
    """The level at which the mean of S has settled across each of some stretches of the band."""
    edges, levels = terms.span(band) * np.linspace(0.25, 1, _PROBES + 1), []

    def estimate(level: int, at: Integers) -> Estimate:
        levels.append(level)
        grid = sum_grid(terms, band, level)
        means: Floats = np.diff(grid.limited_mean(edges)) / np.diff(edges)
        size = np.maximum(means, 0.01 * means.max())
        return Estimate(means[at], 2 * size[at], np.full(at.size, grid.noise + 1e-13))

    settle(estimate, edges[1:] + terms.origin, "the total", smooth=False)
    return levels[-1]
