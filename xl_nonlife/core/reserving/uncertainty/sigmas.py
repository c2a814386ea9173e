"""The variance parameters of Mack's model: Var(next | this) = sigma²·|this|^power."""

from typing import Literal

import numpy as np

from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.reserving.triangles.amounts import ROUNDING
from xl_nonlife.core.reserving.triangles.factors import name_step
from xl_nonlife.core.reserving.triangles.lines import log_line
from xl_nonlife.core.reserving.triangles.tails import tail_position

SigmaRule = Literal["mack", "loglinear"]


def scatter(this: Floats, following: Floats, used: Booleans, slopes: Floats, power: int = 1) -> tuple[Floats, Floats]:
    """The residuals (following − slope·this)/|this|^(power/2), 0 where there is none, and each column's sigma.

    A column that stays at 0 has sigma 0. Otherwise it takes two residuals, and sigma is NaN without them.
    """
    counted = used & (this != 0) if power else used
    miss = following - slopes * this
    telling = counted & (np.abs(miss) > ROUNDING * np.abs(following))
    residuals = np.divide(miss, np.abs(this) ** (power / 2), out=np.zeros(miss.shape), where=telling)
    count = counted.sum(axis=0)
    sigma = np.sqrt((residuals * residuals).sum(axis=0) / np.where(count > 1, count - 1, np.nan))
    if not count.all():
        sigma[used.any(axis=0) & ~(used & ((this != 0) | (following != 0))).any(axis=0)] = 0.0
    return residuals, sigma


def fill_sigmas(sigma: Floats, rule: str = "mack") -> Floats:
    """Extrapolate the sigmas that are NaN. A log-linear fit that lacks two points gives way to Mack's rule."""
    missing = np.isnan(sigma)
    if rule == "loglinear" and np.count_nonzero(sigma > 0) > 1:
        steps = np.arange(len(sigma), dtype=float)
        return np.where(missing, np.exp(log_line(steps, sigma).at(steps)), sigma)
    if missing[0]:
        raise NoAnswerError(
            f"sigma {name_step(0)} needs 2 link ratios that start from an amount other than 0; "
            "include more origins, or start at a later column"
        )
    filled = sigma.tolist()
    for step in missing.nonzero()[0].tolist():
        earlier, last = filled[max(step - 2, 0)], filled[step - 1]
        filled[step] = last * (last / earlier) if last < earlier else earlier
    return np.array(filled)


def at_tail(values: Floats, factors: Floats, tail: float) -> float:
    """Read the sigmas, or the factors' standard errors, log-linearly at the step where a factor of `tail` belongs.

    Where the lines cannot place it, the step whose factor is nearest to the tail lends its value.
    """
    position = tail_position(factors, tail)
    line = log_line(np.arange(len(values), dtype=float), values)
    if position is None or line.count < 2:
        distance = np.where(values > 0, np.abs(np.abs(factors - 1) - abs(tail - 1)), np.inf)
        return float(values[distance.argmin()])
    # Factors that barely decline place the tail hundreds of steps away, where the line means nothing.
    return float(np.exp(min(line.at(position).item(), np.log(values.max()))))
