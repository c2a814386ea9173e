"""From a line's scores to its outcomes, by a table of its quantiles."""

import math
from collections.abc import Callable

import numpy as np

from xl_nonlife.core import limits
from xl_nonlife.core.aggregate.grids.band_grid import LEVELS, make_grid
from xl_nonlife.core.aggregate.grids.bands import BandedModel
from xl_nonlife.core.aggregate.grids.grid_method import GridMethod
from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.distributions import Distribution, Layer, Scale, Shift
from xl_nonlife.core.distributions.combinations.alias import Alias
from xl_nonlife.core.errors import NoAnswerError

_CELLS = 2048
# A straight line across a cell is off by an eighth of the second difference.
_BEND = 2e-4
# The change between two grids. Their extrapolation is far closer than that.
_AGREED = 1e-3


def outcomes(
    line: Distribution, scores: Floats, log_survival: Callable[[Floats], Floats], rng: np.random.Generator
) -> Floats:
    """The line's quantile at each score.

    A line that refuses extreme quantiles, as a simulated one does, is drawn afresh and put in the order of the scores.
    Its simulation error is then part of the portfolio's.
    """
    try:
        with np.errstate(all="ignore"):
            return _tabulated(lambda at: _quantiles(line, log_survival(at)), scores, is_discrete=line.is_discrete)
    except NoAnswerError:
        work = scores.size * line._draw_work(scores.size)
        limits.refuse_above(limits.SIMULATION_WORK, work, "steps of simulation", "lower simulations")
        ordered = np.empty(scores.size)
        ordered[scores.argsort()] = np.sort(line.sample(rng, scores.size))
        return ordered


def _tabulated(quantiles: Callable[[Floats], Floats], scores: Floats, *, is_discrete: bool) -> Floats:
    low, high = scores.min(), scores.max()
    table = quantiles(np.linspace(low, high, _CELLS + 1))
    rises = np.diff(table)
    positions = (scores - low) * (_CELLS / (high - low))
    cells = np.minimum(positions.astype(np.intp), _CELLS - 1)
    values = table.take(cells) + rises.take(cells) * (positions - cells)
    is_rough = (rises != 0) & (is_discrete | _bends(table, rises))
    if is_rough.any() and (exact := is_rough.take(cells)).any():
        values[exact] = quantiles(scores[exact])
    return values


def _bends(table: Floats, rises: Floats) -> Booleans:
    """The cells that a straight line does not fit: at a jump, at the edge of an atom, or in a steep tail."""
    middle = table[_CELLS // 2]
    size = np.abs(table[1:-1] - middle) + (table[5 * _CELLS // 8] - table[3 * _CELLS // 8])
    at_knot = ~(np.abs(np.diff(rises)) <= _BEND * size) | (rises[1:] == 0) | (rises[:-1] == 0)
    return np.append(at_knot, False) | np.append(False, at_knot)


def _quantiles(line: Distribution, log_survival: Floats) -> Floats:
    if isinstance(line, Alias):
        return _quantiles(line._law, log_survival)
    if isinstance(line, (Scale, Shift, Layer)):
        return line._outer(_quantiles(line.dist, log_survival))
    if isinstance(line, GridMethod):
        return np.clip(_compound_quantiles(line._model, np.exp(log_survival)), *line.support)
    return line.inverse_logsf(log_survival)


def _compound_quantiles(model: BandedModel, q: Floats) -> Floats:
    """Band by band. Unlike a quantile that is asked for alone, a small one needs no digits of its own."""
    found, left = np.zeros(q.size), np.flatnonzero(q < -math.expm1(model.log_nothing))
    band = 0
    while left.size:
        grid = make_grid(model, band, 0)
        at_end = grid.sf(np.array([model.floor + 0.95 * model.span(band)]))[0]
        inside = np.maximum(q[left], 10 * grid.noise) >= at_end
        found[left[inside]] = _in_band(model, band, q[left[inside]])
        left, band = left[~inside], band + 1
    return found


def _in_band(model: BandedModel, band: int, q: Floats) -> Floats:
    found, left, coarse = np.empty(q.size), np.arange(q.size), np.full(q.size, np.nan)
    for level in range(LEVELS):
        if not left.size:
            return found
        grid = make_grid(model, band, level)
        fine = grid.isf(np.maximum(q[left], 10 * grid.noise))
        change, size = fine - coarse, np.maximum(fine - model.floor, model.width / 16)
        # What hardly any run reaches may be rougher.
        leeway = np.clip(1e-3 / np.minimum(q[left], 1 - q[left]), 1, 10)
        done = np.isfinite(fine) & (np.abs(change) <= _AGREED * leeway * size)
        found[left[done]] = np.where(grid.mass(fine) > 0, fine, fine + change / 3)[done]
        left, coarse = left[~done], fine[~done]
    raise NoAnswerError("even the finest grid does not give the quantiles of this line; use the method simulation")
