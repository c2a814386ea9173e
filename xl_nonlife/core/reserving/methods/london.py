"""The London chain and the London pivot: each column is a straight line in the one before."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember
from xl_nonlife.core.reserving.triangles.amounts import ROUNDING, as_triangle, latest_age, value_at
from xl_nonlife.core.reserving.triangles.factors import Selection, links_in_use, select_factors
from xl_nonlife.core.reserving.triangles.lines import Line, fit_line
from xl_nonlife.core.reserving.triangles.projection import Projection

# In units of the largest amount. Further out, the lines cannot be told from parallel ones.
_FARTHEST_PIVOT = 1e6


@dataclass(frozen=True)
class LondonChain(Projection):
    slopes: Floats
    intercepts: Floats


@dataclass(frozen=True)
class LondonPivot(LondonChain):
    pivot: float


def london_chain(triangle: ArrayLike) -> LondonChain:
    """next = slope·this + intercept, by least squares; a column with one starting amount uses its ratio.

    >>> london_chain([[100, 160], [200, 310], [300, None]]).ultimate
    array([160., 310., 460.])
    """
    cumulative = as_triangle(triangle)
    line = _column_lines(cumulative)
    has_line = line.spread[0] > 0
    slopes = select_factors(cumulative, Selection(factors=np.where(has_line, 1.0, np.nan)))
    slopes = np.where(has_line, line.slope[0], slopes)
    return _project(cumulative, slopes, np.where(has_line, line.at(0.0)[0], 0.0))


def london_pivot(triangle: ArrayLike) -> LondonPivot:
    """next = q·(this − p) + p, with one q per column and the one pivot p that leaves the least squared error.

    >>> round(london_pivot([[100, 160], [200, 310], [300, None]]).pivot, 6)
    -20.0
    """
    return _london_pivot(as_triangle(triangle))


@remember
def _london_pivot(cumulative: Floats) -> LondonPivot:
    unit = np.nanmax(np.abs(cumulative)) or 1.0
    pivot = float(unit * _best_pivot(_column_lines(cumulative / unit)))
    slopes = select_factors((cumulative - pivot) / unit, Selection("regression"))
    return LondonPivot(**vars(_project(cumulative, slopes, pivot * (1 - slopes))), pivot=pivot)


def _column_lines(cumulative: Floats) -> Line:
    return fit_line(cumulative[:, :-1], cumulative[:, 1:], links_in_use(cumulative, Selection()), axis=0)


def _best_pivot(line: Line) -> float:
    """Given p, each q has a closed form, which leaves a search in p alone; it may have several minima."""
    from scipy.optimize import brentq

    develops = (np.abs(line.slope - 1) > ROUNDING) | (np.abs(line.y_mean - line.x_mean) > ROUNDING)
    telling = develops & (line.spread > 0)
    if not telling.any():
        return 0.0
    count, centre, spread = line.count[telling], line.x_mean[telling], line.spread[telling]
    growth, tilt = line.y_mean[telling] - centre, line.slope[telling] - 1

    def cost(pivot: ArrayLike) -> tuple[Floats, Floats]:
        """What forcing the lines through (p, p) adds to their squared errors, and half its derivative."""
        offset = np.asarray(pivot)[..., None] - centre
        miss = growth + tilt * offset
        weighted = miss / (1 / count + offset**2 / spread)
        return (weighted * miss).sum(axis=-1), (weighted * (tilt - weighted * offset / spread)).sum(axis=-1)

    # A column's cost changes fastest among its own amounts, so each column brings trial points of its own.
    fan = np.tan(np.linspace(-1.5, 1.5, max(400 // len(centre), 8)))[:, None]
    far = np.geomspace(1e-6, _FARTHEST_PIVOT, 100)
    trials = np.unique(np.concatenate([(centre + fan * np.sqrt(spread / count)).ravel(), far, -far]))
    costs, slopes = cost(trials)
    dips = ((slopes[:-1] < 0) & (slopes[1:] >= 0)).nonzero()[0]
    minima = [brentq(lambda p: cost(p)[1], trials[at], trials[at + 1], xtol=1e-15, disp=False) for at in dips]
    best = min(minima, key=lambda pivot: float(cost(pivot)[0]), default=None)
    if best is None or cost(best)[0] > min(costs[0], costs[-1]):
        raise NoAnswerError(
            "triangle grows by amounts that do not depend on its level, so the pivot is infinite; use LONDON_CHAIN"
        )
    return best


def _project(cumulative: Floats, slopes: Floats, intercepts: Floats) -> LondonChain:
    age = latest_age(cumulative)
    completed = cumulative.copy()
    for step, (slope, intercept) in enumerate(zip(slopes, intercepts, strict=True)):
        future = age <= step
        completed[future, step + 1] = slope * completed[future, step] + intercept
    return LondonChain(value_at(cumulative, age), age, completed, completed[:, -1], slopes, intercepts)
