"""The four questions that are put to the grids, each with the size against which its error counts."""

import math

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.grids.band_grid import BandGrid
from xl_nonlife.core.aggregate.grids.bands import LARGEST, BandedModel
from xl_nonlife.core.aggregate.grids.refinement import Estimate, grids, read, settle
from xl_nonlife.core.checks import Floats, Integers

# The relative precision of a severity's own layer means.
_SEVERITY_NOISE = 1e-13
# What may wrap round a transform, which matters only beside a small P(S ≤ x).
_WRAPPED = 5e-11
_NEAR_BANDS = 12


def survival(model: BandedModel, x: Floats, least: float = 0.0) -> Estimate:
    """P(S > x). The smaller of it and its complement is right to 0.1 %, counting a smaller one as `least`."""
    positive = x > 0
    result = np.zeros((3, x.size))
    result[:2] = -math.expm1(model.log_nothing)
    bands, asked = model.band_of(x[positive]), x[positive]

    def estimate(level: int, at: Integers) -> Estimate:
        value, noise, _ = read(model, BandGrid.sf, asked[at], bands[at], level)
        return Estimate(value, np.maximum(np.minimum(value, np.maximum(1 - value, 1e-4)), least), noise)

    result[:, positive] = settle(estimate, asked, "x")
    return Estimate(np.clip(result[0], 0, 1), np.clip(result[0], 0, 1), result[2])


def density(model: BandedModel, x: Floats) -> Floats:
    """The density above 0. One far below its usual size is right only beside that size."""
    bands, usual = model.band_of(x), 1 / np.maximum(x - model.floor, model.width)

    def estimate(level: int, at: Integers) -> Estimate:
        value, noise, step = read(model, BandGrid.density, x[at], bands[at], level)
        return Estimate(value, np.abs(value), 2 * noise / step)

    value, size, noise = settle(estimate, x, "x")
    demand = "that is too close to 0 for the grid to give the density, so enter more"
    checks.require(noise < np.maximum(1e-3 * size, 1e-4 * usual), x, "x", demand)
    return np.where(value > noise, value, 0)


def layer(model: BandedModel, lower: Floats, upper: Floats, mean: float, beside: Floats | float = 0.0) -> Estimate:
    """The integral of S from lower to upper, as part of a sum with `beside`.

    The grids keep the mean, so all that lies beyond them is the exact `mean` less a limited mean.
    """
    endless, beside = upper == np.inf, np.broadcast_to(beside, lower.shape)
    end = np.where(endless, lower, upper)
    low_bands, high_bands = model.band_of(lower), model.band_of(end)
    # On one grid, the errors at the two ends of a narrow layer cancel.
    shared = ~endless & ((high_bands - low_bands <= 1) | (lower == 0))
    low_bands = np.where(shared, high_bands, low_bands)
    low_bands[end == 0] = high_bands[end == 0] = 0

    def estimate(level: int, at: Integers) -> Estimate:
        below, low_noise, _ = read(model, BandGrid.limited_mean, lower[at], low_bands[at], level)
        up_to, high_noise, _ = read(model, BandGrid.limited_mean, end[at], high_bands[at], level)
        value = np.where(endless[at], mean, up_to) - below
        apart = low_noise * np.maximum(lower[at] - model.floor, 0) + _SEVERITY_NOISE * below
        noise = high_noise * (end[at] - lower[at]) + np.where(shared[at], 1e-15 * below, apart)
        return Estimate(value, np.abs(value) + beside[at], noise)

    value, size, noise = settle(estimate, lower, "the start of the layer")
    return Estimate(np.maximum(value, 0), size, noise)


def quantile(model: BandedModel, q: Floats, near: Floats | None = None) -> Floats:
    """The smallest x with S(x) ≤ q. `near` says where to start looking."""
    paid = -math.expm1(model.log_nothing)
    result, positive = np.zeros(q.size), q < paid * (1 - 1e-12)
    if not positive.any():
        return result
    q = q[positive]
    bands = _reached_by_one_claim(model, q) if near is None else model.band_of(near[positive])
    latest = np.zeros((3, q.size))

    def estimate(level: int, at: Integers) -> Estimate:
        latest[:, at], bands[at] = _search(model, q[at], paid, bands[at], level)
        return Estimate(latest[0, at], latest[0, at], np.zeros(at.size))

    extrapolated = settle(estimate, 1 - q, "p").value
    found, mass, noise = latest
    demand = "that is too close to 0 or 1 for the grid to give its quantile to 0.1 %, so enter a less extreme p"
    checks.require((q > 1000 * noise) & (1 - q > 1000 * (noise + _WRAPPED)), 1 - q, "p", demand)
    result[positive] = np.where(mass > 0, found, extrapolated)
    return result


def _reached_by_one_claim(model: BandedModel, q: Floats) -> Integers:
    """The band in which a single claim puts the quantile saves trying those below, if they are many."""

    def first_of(bands: int) -> Integers:
        beyond = np.exp(model.severity.logsf(np.ldexp(model.width, 2 * np.arange(bands))))
        return np.expm1(model.count.log_pgf(-beyond)).searchsorted(-q)

    bands = first_of(_NEAR_BANDS)
    if (is_far := bands == _NEAR_BANDS).any():
        bands = np.where(is_far, first_of(max(int(model.band_of(np.array(LARGEST))), _NEAR_BANDS)), bands)
    return np.where(is_far, bands, 0) if model.severity.tail.rate else bands


def _search(model: BandedModel, q: Floats, paid: float, bands: Integers, level: int) -> tuple[Floats, Integers]:
    """Three rows: the quantile, the probability of just that amount, and the rounding error of S. Then the bands.

    Each quantile moves to a band that it fills well, but one that has moved up does not move down again.
    """
    rows, moving, has_risen = np.empty((3, q.size)), np.arange(q.size), np.zeros(q.size, dtype=bool)
    while moving.size:
        for grid, served in grids(model, bands[moving], level):
            at = moving[served]
            # A q that is on a step of S but for rounding gives the lower end of that step.
            found = grid.isf(q[at] + np.minimum(grid.noise + 1e-13 * q[at], (paid - q[at]) / 2))
            rows[0, at], rows[1, at], rows[2, at] = found, grid.mass(found), grid.noise
        filled = (rows[0, moving] - model.floor) / np.ldexp(model.width, 2 * bands[moving])
        rises = filled > 1
        falls = (filled < 0.2) & ~has_risen[moving] & ((bands[moving] > 0) | (not model.floor and not model.step))
        has_risen[moving] |= rises
        bands[moving] += rises.astype(np.intp) - falls
        moving = moving[rises | falls]
    return rows, bands
