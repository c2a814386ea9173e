"""Development beyond the last column of a triangle."""

from typing import Literal, get_args

import numpy as np

from xl_nonlife.core import checks, limits
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.reserving.diagnostics.slips import refuse_curve_after_stop, refuse_tail_as_percentage
from xl_nonlife.core.reserving.triangles.amounts import ROUNDING
from xl_nonlife.core.reserving.triangles.lines import Line, log_line

TailCurve = Literal["exponential", "inverse_power"]
EXTENSION_PERIODS = 100
_LEVEL = 1e-9


def tail_factor(factors: Floats, tail: float | TailCurve) -> Floats:
    """The given factor, or that of a curve: ln(f − 1) regressed on the period or on its log."""
    if not isinstance(tail, str):
        if tail != 1:
            refuse_tail_as_percentage(factors, float(checks.positive(tail, "tail")))
        return np.full(factors.shape[:-1], tail, dtype=float)
    curve = checks.choice(tail, "tail", get_args(TailCurve))
    steps = factors.shape[-1]
    period = np.arange(1.0, steps + EXTENSION_PERIODS + 1)
    x = period if curve == "exponential" else np.log(period)
    line = log_excess_line(x[:steps], factors)
    if (line.count < 2).any():
        raise NoAnswerError("a tail curve needs at least 2 factors above 1; give the tail as a number")
    if (line.slope > -_LEVEL).any():
        raise NoAnswerError("the factors do not decline, so no tail curve fits; give the tail as a number")
    with np.errstate(over="ignore"):
        factor = np.prod(1 + np.exp(line.at(x[steps:])), axis=-1)
    if (factor > limits.AMOUNT).any():
        raise NoAnswerError("the factors decline too slowly for a tail curve; give the tail as a number")
    refuse_curve_after_stop(factors, factor)
    return factor


def log_excess_line(x: Floats, factors: Floats) -> Line:
    """ln(f − 1) on `x`. A factor that is above 1 by rounding alone would enter at ln(1e-16), so it is left out."""
    return log_line(x, np.where(factors > 1 + ROUNDING, factors - 1, 0.0))


def tail_position(factors: Floats, tail: float) -> float | None:
    """The step, counted from 0, at which the factors' exponential decline reaches `tail`, if they decline."""
    line = log_excess_line(np.arange(len(factors), dtype=float), factors)
    if line.slope > -_LEVEL:
        return None
    return (line.x_mean + (np.log(abs(tail - 1)) - line.y_mean) / line.slope).item()
