"""Development beyond the last column of a triangle."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.reserving.diagnostics.slips import refuse_curve_after_stop, refuse_tail_as_percentage
from xl_nonlife.core.reserving.triangles.amounts import ROUNDING
from xl_nonlife.core.reserving.triangles.lines import Line, log_line

TailCurve = Literal["exponential", "inverse_power"]
EXTENSION_PERIODS = 100
_MOST_PERIODS = 10_000
_LEVEL = 1e-9


@dataclass(frozen=True)
class TailFit:
    """ln(f − 1) = intercept + slope·x. `used` marks the factors behind it, and `fitted` has one for each given."""

    tail: float
    fitted: Floats
    intercept: float
    slope: float
    r_squared: float
    used: Booleans


def fit_tail(
    factors: ArrayLike,
    curve: TailCurve = "exponential",
    first: int = 1,
    last: int | None = None,
    periods: int = EXTENSION_PERIODS,
) -> TailFit:
    """The curve through the steps `first` to `last`, counted from 1, and its product over `periods` more steps.

    >>> round(fit_tail([1.4, 1.2, 1.1], periods=1).tail, 6)
    1.05
    """
    given = checks.amounts(factors, "factors").ravel()
    why = "as steps are counted, not months"
    start = checks.whole(first, "first", 1, len(given), why)
    end = len(given) if last is None else checks.whole(last, "last", int(start), len(given), why)
    step = np.arange(1.0, len(given) + int(checks.whole(periods, "periods", 0, _MOST_PERIODS)) + 1)
    x = step if checks.choice(curve, "curve", get_args(TailCurve)) == "exponential" else np.log(step)
    checks.require(~(np.fmin.reduce(given) >= 50), given[0], "factors", "enter factors such as 1.05, not percentages")
    used = (given > 1 + ROUNDING) & ((step >= start) & (step <= end))[: len(given)]
    line = log_excess_line(x[: len(given)], np.where(used, given, 1.0))
    if line.count < 2:
        raise NoAnswerError("a tail curve needs at least 2 factors above 1; widen the steps from first to last")
    if line.slope > -_LEVEL:
        raise NoAnswerError("the factors do not decline, so no tail curve fits; choose other steps in first and last")
    with np.errstate(over="ignore"):
        curve_factors = 1 + np.exp(line.at(x))
        tail = float(curve_factors[len(given) :].prod())
    if tail > limits.AMOUNT:
        raise NoAnswerError("the factors decline too slowly for a tail curve; choose other steps, or fewer periods")
    r_squared = (line.slope**2 * line.spread).item() / (np.log(given[used] - 1).var() * used.sum())
    return TailFit(tail, curve_factors[: len(given)], line.at(0).item(), line.slope.item(), float(r_squared), used)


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
