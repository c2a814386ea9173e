"""Weighted points that stand for a total on grids, for its higher moments and those of its layers."""

import math
from itertools import count

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.discretization import ROUNDING
from xl_nonlife.core.aggregate.grids.atoms import claim_atoms
from xl_nonlife.core.aggregate.grids.band_grid import BandGrid, make_grid
from xl_nonlife.core.aggregate.grids.bands import BandedModel
from xl_nonlife.core.aggregate.grids.refinement import TOO_FAR, Estimate, settle
from xl_nonlife.core.checks import Floats, Integers, show
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember

_CELLS, _PROBES = 4096, 32
_BANDS_BELOW = 8
# Once two bands agree with it so closely, the tail is taken to be that of one large claim beside the usual ones.
_AGREED = 1e-4


def weighted_points(model: BandedModel, lower: float, upper: float, order: float, *, is_capped: bool = False) -> Nodes:
    """Points for lower < S ≤ upper, band by band, and then from the severity's own tail.

    If S `is_capped`, the rest gathers at `upper`. It comes from the same grid as the points: one that is finer puts
    the totals next to a large atom on its other side, and they would count twice.
    """
    zero = nodes.atom(0.0, model.log_nothing) if lower < 0 <= upper else nodes.NONE
    start, claims = max(lower, 0.0), model.count.mean
    if upper <= start:
        return zero
    lowest = _lowest_that_counts(model, upper, order)
    parts, reach, left, explained = [zero], start, math.nan, 0.0
    for band in count(int(model.band_of(np.array([max(start * (1 + ROUNDING), lowest)]))[0])):
        grid, end = make_grid(model, band, _settled_level(model, band)), min(upper, model.floor + model.span(band))
        if end <= reach:
            continue
        if math.isnan(left):
            left = float(grid.sf(np.array([start]))[0]) if start else -math.expm1(model.log_nothing)
            checks.require(left > 1000 * grid.noise, start, "the start of the layer", TOO_FAR)
        clear = float(grid.isf(np.array([30 * grid.noise]))[0])
        end, is_lost = max(min(end, clear), reach), clear < end
        part, left = _between(grid, reach, end, left)
        parts.append(part)
        reach = end
        if reach == upper or left == 0:
            return nodes.join(*parts, nodes.atom(upper, np.log(left)) if is_capped else nodes.NONE)
        shift = float(grid.limited_mean(np.array([reach]))[0])
        before, explained = explained, claims * math.exp(model.severity.logsf(max(reach - shift, 0))) / left
        has_agreed = abs(explained - 1) < _AGREED and abs(before - 1) < 30 * _AGREED
        if is_lost or (has_agreed and _is_in_heavy_tail(model, reach)):
            break
    body = nodes.join(*parts)
    if explained > 0.01:
        points = model.severity._capped_nodes if is_capped else model.severity._nodes
        large = points(reach - shift, upper - shift, order)
        tail = Nodes(large.x + shift, large.log_weight + math.log(claims / explained))
    else:
        # A tail that no single claim explains falls quickly.
        tail = nodes.atom(reach, math.log(left))
    power, unit = max(order, 1), reach - start
    from_tail = tail.power(power, start, unit)
    doubt = min(abs(explained - 1) + 0.03 * is_lost, 1) * from_tail
    if order and not doubt <= 5e-4 * (body.power(power, start, unit) + from_tail):
        raise NoAnswerError(
            f"this rests on totals above {show(reach)}, which are too unlikely for the grid to give to 0.1 %; "
            "lower the order, or limit the loss with DIST_LAYER"
        )
    return nodes.join(body, tail)


def _lowest_that_counts(model: BandedModel, upper: float, order: float) -> float:
    """Totals below this share a grid. Where rare claims dwarf the typical one, all the bands between add nothing."""
    usual = float(np.ldexp(min(model.width, upper), -2 * _BANDS_BELOW))
    if order <= 0 or model.severity.sf(1e24 * model.width) <= 1e-6 * model.paying:
        return usual
    rare = min(float(model.severity.isf(1e-6 * model.paying)), upper)
    return max(rare * 1e-8 ** (1 / min(order, 1)), usual) if 1e24 * model.width < rare < math.inf else usual


def _is_in_heavy_tail(model: BandedModel, x: float) -> bool:
    """Where claims are rare, one of them explains nearly everything, but not the sums that lie further out."""
    largest_atom = 0 if model.severity.is_continuous else claim_atoms(model.severity)[0].max(initial=0)
    return model.severity.tail.rate == 0 and x > 4 * max(model.floor + model.width, largest_atom)


def _between(grid: BandGrid, start: float, end: float, left: float) -> tuple[Nodes, float]:
    """The points above start and up to end, and S(end). `left` is S(start), perhaps from the band before."""
    edges = np.linspace(max(start, min(grid.start, end)), end, _CELLS + 1)
    passed = grid.atoms.searchsorted(edges * (1 + ROUNDING), "right")
    inside = slice(passed[0], passed[-1])
    survival = np.minimum.accumulate(np.append(left, grid.sf(edges[1:])))
    smooth = np.zeros(_CELLS) if grid.exact else np.diff(grid.above[passed]) - np.diff(survival)
    x = np.append(edges[:-1] + np.diff(edges) / 2, grid.atoms[inside])
    weights = np.append(smooth, -np.diff(grid.above)[inside])
    return Nodes(x[weights > 0], np.log(weights[weights > 0])), float(survival[-1])


@remember
def _settled_level(model: BandedModel, band: int) -> int:
    """The level at which S, averaged over each of some stretches of the band, has settled."""
    edges = model.floor + model.span(band) * np.linspace(0 if model.floor and not band else 0.25, 1, _PROBES + 1)
    levels = []

    def estimate(level: int, at: Integers) -> Estimate:
        levels.append(level)
        grid = make_grid(model, band, level)
        mean_survival: Floats = np.diff(grid.limited_mean(edges)) / np.diff(edges)
        smaller = np.minimum(mean_survival, 1 - mean_survival)
        size = np.maximum(smaller, 0.01 * smaller.max() + 1e-3 * (mean_survival > 0.5))
        noise = grid.noise + 1e-15 * float(grid.limited_mean(edges[-1:])[0]) / np.diff(edges)
        return Estimate(mean_survival[at], 2 * size[at], noise[at])

    settle(estimate, edges[1:], "the total", smooth=False)
    return levels[-1]
