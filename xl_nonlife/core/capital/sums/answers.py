"""The questions that are put to the grids of a sum. Amounts come in and go out as the user knows them."""

from collections.abc import Callable

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.grids.band_grid import BandGrid
from xl_nonlife.core.aggregate.grids.refinement import Estimate, settle
from xl_nonlife.core.capital.sums.convolution import sum_grid
from xl_nonlife.core.capital.sums.terms import Terms
from xl_nonlife.core.checks import Floats, Integers

_LINE_NOISE = 1e-13
_QUARTILES = np.array([0.75, 0.25])


def read(
    terms: Terms, question: Callable[[BandGrid, Floats], Floats], x: Floats, bands: Integers, level: int
) -> Floats:
    """Three rows: the answer at each x, and the rounding error and the step of the grid behind it."""
    rows = np.empty((3, x.size))
    for band in np.unique(bands).tolist():
        grid, served = sum_grid(terms, band, level), bands == band
        rows[0, served], rows[1, served], rows[2, served] = question(grid, x[served]), grid.noise, grid.step
    return rows


def survival(terms: Terms, x: Floats, least: float = 0.0) -> Estimate:
    """P(S > x). The smaller of it and its complement is right to 0.1 %, counting a smaller one as `least`."""
    y = np.maximum(x - terms.origin + terms.rounding, 0)
    bands = terms.band_of(y)

    def estimate(level: int, at: Integers) -> Estimate:
        value, noise, _ = read(terms, BandGrid.sf, y[at], bands[at], level)
        size = np.maximum(np.minimum(value, np.maximum(1 - value, 1e-4)), least)
        is_blurred = read(terms, _hidden_jump, y[at], bands[at], level)[0] > 5e-4 * size + 4 * noise
        return Estimate(np.where(is_blurred, np.nan, value), size, noise)

    value, _, noise = settle(estimate, x, "x")
    value = np.where(x - terms.origin + terms.rounding < 0, 1, np.clip(value, 0, 1))
    return Estimate(value, value, np.maximum(noise, terms.least / 1000))


def _hidden_jump(grid: BandGrid, y: Floats) -> Floats:
    """A small line beside an atom of a large one fits within a step, and all such grids agree on half of the jump."""
    near, far = (grid._smooth(y - n * grid.step)[0] - grid._smooth(y + n * grid.step)[0] for n in (2, 8))
    return near - far / 2


def mass(terms: Terms, x: Floats) -> Floats:
    def around(grid: BandGrid, y: Floats) -> Floats:
        slack = terms.rounding + 1e-12 * np.abs(y)
        return grid.above[grid.atoms.searchsorted(y - slack)] - grid.above[grid.atoms.searchsorted(y + slack, "right")]

    return read(terms, around, x - terms.origin, terms.band_of(x - terms.origin), 0)[0]


def density(terms: Terms, x: Floats) -> Floats:
    """One far below its usual size is right only beside that size."""
    y = x - terms.origin
    bands = terms.band_of(y)

    def estimate(level: int, at: Integers) -> Estimate:
        value, noise, step = read(terms, BandGrid.density, y[at], bands[at], level)
        return Estimate(value, np.abs(value), 2 * noise / step)

    value, size, noise = settle(estimate, x, "x")
    demand = "that is too close to the lowest total for the grid to give the density, so enter more"
    checks.require(noise < np.maximum(1e-3 * size, 1e-4 / np.maximum(y, terms.width)), x, "x", demand)
    return np.where(value > noise, value, 0)


def layer(terms: Terms, lower: Floats, upper: Floats, beside: Floats | float = 0.0) -> Estimate:
    """The integral of S from lower to upper, as part of a sum with `beside`. Beyond the grids lies the exact mean."""
    endless, beside = upper == np.inf, np.broadcast_to(beside, lower.shape)
    mean = sum(term.mean for term in terms.each) if endless.any() else np.nan
    start, end = lower - terms.origin, np.where(endless, lower, upper) - terms.origin
    high_bands = terms.band_of(np.where(end > 0, end, terms.width))
    # On one grid, the errors at the two ends of a narrow layer cancel.
    shared = (high_bands - terms.band_of(start) <= 1) | (start <= 0)
    low_bands = np.where(shared, high_bands, terms.band_of(start))

    def estimate(level: int, at: Integers) -> Estimate:
        below, low_noise, _ = read(terms, BandGrid.limited_mean, start[at], low_bands[at], level)
        up_to, high_noise, _ = read(terms, BandGrid.limited_mean, end[at], high_bands[at], level)
        value = np.where(endless[at], mean, up_to) - below
        apart = low_noise * np.maximum(start[at], 0) + _LINE_NOISE * np.abs(below)
        noise = high_noise * (end[at] - start[at]) + np.where((shared & ~endless)[at], 1e-15 * np.abs(below), apart)
        return Estimate(value, np.abs(value) + beside[at], noise)

    value, size, noise = settle(estimate, lower, "the start of the layer")
    if terms.least:
        size = size * survival(terms, lower, least=terms.least).is_resolved
    return Estimate(np.maximum(value, 0), size, noise)


def quantile(terms: Terms, q: Floats) -> Floats:
    """The smallest x with S(x) ≤ q. Near 0, its error counts against the interquartile range."""
    demand = "that is too close to 0 or 1 to give the quantile of this sum to 0.1 %, so enter a less extreme p"
    checks.require(np.minimum(q, 1 - q) >= terms.least, 1 - q, "p", demand)
    bands, latest = np.zeros(q.size, np.intp), np.zeros((4, q.size))

    def estimate(level: int, at: Integers) -> Estimate:
        latest[:, at], bands[at] = _search(terms, q[at], bands[at], level)
        y = latest[0, at]
        spread = np.ptp(_search(terms, _QUARTILES, np.zeros(2, np.intp), level)[0][0]) if terms.origin < 0 else 0.0
        return Estimate(y, np.minimum(y, np.maximum(np.abs(y + terms.origin), spread)), np.full(y.size, terms.rounding))

    extrapolated, size, _ = settle(estimate, 1 - q, "p")
    found, is_atom, noise, doubt = latest
    checks.require(np.minimum(q, 1 - q) > 1000 * noise, 1 - q, "p", demand)
    demand = "the sum has almost no probability near that quantile, so enter a p a little above or below"
    checks.require((doubt <= 1e-3 * size) | (is_atom > 0), 1 - q, "p", demand)
    return terms.origin + np.where(is_atom, found, extrapolated)


def _search(terms: Terms, q: Floats, bands: Integers, level: int) -> tuple[Floats, Integers]:
    """Four rows: the quantile, whether it is an atom, the rounding error of S, and its effect. Then the bands.

    A quantile first rises to a band that holds it, and then sinks as long as the next lower one does.
    """

    def inverse(grid: BandGrid, q: Floats) -> Floats:
        # A q that is on a step of S but for rounding gives the lower end of that step.
        return grid.isf(q + grid.noise + 1e-13 * q)

    above_origin = (1 - terms.at_origin) * (1 - 1e-12)
    rows, bands = np.full((3, q.size), np.inf), np.maximum(bands, terms.lowest_band) - 1
    while (rising := rows[0] > np.ldexp(terms.width, 2 * bands)).any():
        bands[rising] += 1
        rows[:, rising] = read(terms, inverse, q[rising], bands[rising], level)
    sinking = np.flatnonzero(q < above_origin)
    while True:
        is_low = rows[0, sinking] < 0.2 * np.ldexp(terms.width, 2 * bands[sinking])
        sinking = sinking[is_low & (bands[sinking] > terms.lowest_band)]
        if not sinking.size:
            break
        lower = read(terms, inverse, q[sinking], bands[sinking] - 1, level)
        fits = lower[0] <= np.ldexp(terms.width, 2 * bands[sinking] - 2)
        sinking = sinking[fits]
        rows[:, sinking], bands[sinking] = lower[:, fits], bands[sinking] - 1
    found = np.where(q < above_origin, rows[0], 0)
    is_atom = read(terms, BandGrid.mass, found, bands, level)[0] > 0
    doubt = found - read(terms, inverse, q + rows[1], bands, level)[0]
    return np.array([found, is_atom, rows[1], doubt]), bands
