"""Halving the step until an answer no longer moves."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.grids.band_grid import LEVELS, BandGrid, make_grid
from xl_nonlife.core.aggregate.grids.bands import BandedModel
from xl_nonlife.core.checks import Booleans, Floats, Integers

# Grids must agree closely while they are cheap, and then to a fifth of the promised 0.1 %. At the slowest rate of
# convergence, the square root of the step, the error is 2.4 times the last change.
_CLOSE, _ENOUGH, _CHEAP_LEVELS = 2e-5, 2e-4, 4
# Two grids can agree by chance, so the one before them must be near as well.
_EARLIER = 16
TOO_FAR = "too little probability lies above it for the grid to give that to 0.1 %, so enter less"


class Estimate(NamedTuple):
    """Values, the sizes against which their errors are measured, and bounds on their rounding errors."""

    value: Floats
    size: Floats
    noise: Floats

    @property
    def is_resolved(self) -> Booleans:
        """Whether rounding errors leave the promised digits."""
        return self.size > 1000 * self.noise


def settle(estimate: Callable[[int, Integers], Estimate], asked: Floats, name: str, *, smooth: bool = True) -> Estimate:
    """Refine until each answer has settled. `estimate` takes a level and the positions in `asked` still open.

    The error of a `smooth` answer falls with the square of the step, so two grids extrapolate to a better one.
    """
    settled, pending = np.empty((3, asked.size)), np.arange(asked.size)
    previous = best_before = change_before = np.full(asked.size, np.nan)
    for level in range(LEVELS):
        value, size, noise = estimate(level, pending)
        change = value - previous
        best = value + change / 3 if smooth else value
        allowed = (_CLOSE if level < _CHEAP_LEVELS else _ENOUGH) * size + 2 * noise
        done = (np.abs(best - best_before) <= allowed) & (np.abs(change_before) <= _EARLIER * allowed)
        settled[:, pending[done]] = best[done], size[done], noise[done]
        pending, previous, best_before, change_before = (part[~done] for part in (pending, value, best, change))
        if not pending.size:
            break
    demand = "even the finest grid does not answer that to 0.1 %, so ask a little away from it or use simulation"
    checks.require(np.zeros(pending.size, dtype=bool), asked[pending], name, demand)
    return Estimate(*settled)


def grids(model: BandedModel, bands: Integers, level: int) -> Iterator[tuple[BandGrid, Booleans]]:
    """The grid of each of these bands, and the positions that it serves."""
    for band in np.unique(bands).tolist():
        yield make_grid(model, band, level), bands == band


def read(
    model: BandedModel, question: Callable[[BandGrid, Floats], Floats], x: Floats, bands: Integers, level: int
) -> Floats:
    """Three rows: the answer to a question at each x, and the rounding error and the step of the grid behind it."""
    rows = np.empty((3, x.size))
    for grid, served in grids(model, bands, level):
        rows[0, served], rows[1, served], rows[2, served] = question(grid, x[served]), grid.noise, grid.step
    return rows
