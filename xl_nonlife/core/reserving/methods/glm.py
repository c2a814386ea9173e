"""A generalised linear model of the increments, with a log link and an effect for each origin and age."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember
from xl_nonlife.core.reserving.triangles.amounts import ROUNDING, as_triangle, latest_age, to_incremental
from xl_nonlife.core.reserving.triangles.projection import Projection, follow_pattern

_STEPS, _SETTLED = 200, 1e-10


@dataclass(frozen=True)
class Glm(Projection):
    """`means` has every increment's mean. `pearson` is (increment − mean)/√mean^power, or NaN without a mean."""

    power: float
    means: Floats
    pearson: Floats

    @property
    def dispersion(self) -> float:
        counted = ~np.isnan(self.pearson)
        freedom = counted.sum() - (counted.any(axis=0).sum() + counted.any(axis=1).sum() - 1)
        if not counted.any() or freedom < 1:
            raise NoAnswerError(
                "triangle has no more developing cells than the model has parameters, which leaves no dispersion; "
                "include more origins, or ask for the reserve alone"
            )
        return float(np.nansum(self.pearson**2) / freedom)

    @property
    def residuals(self) -> Floats:
        return self.pearson / (np.sqrt(self.dispersion) or 1.0)

    @property
    def se(self) -> Floats:
        return np.sqrt(np.diag(self._covariance()))

    @property
    def total_se(self) -> float:
        return float(np.sqrt(self._covariance().sum()))

    def _covariance(self) -> Floats:
        """Of the origins' prediction errors: the process variance, and the delta method for the effects."""
        dispersion, rows, columns = self.dispersion, self.means.any(axis=1), self.means.any(axis=0)
        cells = np.ix_(rows, columns)
        means = self.means[cells]
        is_future = (np.arange(self.means.shape[1]) > self.age[:, None])[cells]
        gradients = np.hstack([np.diag((is_future * means).sum(axis=1)), (is_future * means)[:, 1:]])
        information = _information(~np.isnan(self.pearson[cells]) * means ** (2 - self.power))
        process = np.diag((is_future * means**self.power).sum(axis=1))
        covariance = np.zeros((len(self.age), len(self.age)))
        covariance[np.ix_(rows, rows)] = gradients @ np.linalg.solve(information, gradients.T) + process
        return dispersion * covariance


def glm_reserve(triangle: ArrayLike, power: float = 1.0) -> Glm:
    """Quasi-likelihood estimates for the variance dispersion·mean^power (England and Verrall, 2002).

    >>> glm_reserve([[100, 150], [120, None]]).reserve.round(6)
    array([ 0., 60.])
    """
    checks.require(0 <= power <= 3, power, "power", "enter 1 for over-dispersed Poisson, 2 for gamma, or from 0 to 3")
    return _glm(as_triangle(triangle), float(power))


@remember
def _glm(cumulative: Floats, power: float) -> Glm:
    increments = to_incremental(cumulative)
    known, paid = ~np.isnan(increments), np.nan_to_num(increments)
    _refuse_holes(known, latest_age(cumulative).min())
    rows, columns = _developing(paid, power)
    size, shares = np.zeros(len(rows)), np.zeros(len(columns))
    if rows.any() and columns.any():
        cells, unit = np.ix_(rows, columns), np.abs(paid).max()
        sums = paid.sum(axis=1)[rows] / unit, paid.sum(axis=0)[columns] / unit
        size[rows], shares[columns] = _effects(paid[cells] / unit, known[cells], power, sums)
        size *= unit
    means = np.outer(size, shares)
    pearson = (increments - means) / np.where(means > 0, means, np.nan) ** (power / 2)
    pattern = np.cumsum(shares)
    projection = follow_pattern(cumulative, size, pattern, pattern[-1])
    return Glm(**vars(projection), power=power, means=means, pearson=np.where(means > 0, pearson, np.nan))


def _refuse_holes(known: Booleans, youngest: int) -> None:
    lacking = {
        "origin": ~known.any(axis=1),
        "development period": ~known.any(axis=0) & (np.arange(known.shape[1]) > youngest),
    }
    for line, lacks in lacking.items():
        if lacks.any():
            raise NoAnswerError(f"{line} {lacks.argmax() + 1} has no known increment; fill its holes, or use MACK")


def _developing(paid: Floats, power: float) -> list[Booleans]:
    """The origins and the columns whose increments add up to more than 0. The mean of the others is 0."""
    if power != 1 and (paid < 0).any():
        origin, age = np.argwhere(paid < 0)[0] + 1
        raise NoAnswerError(
            f"origin {origin} falls in development period {age}, and only power 1 takes negative increments; "
            "set power to 1, or use MACK"
        )
    developing = []
    for axis, line in ((1, "origin"), (0, "development period")):
        sums, noise = paid.sum(axis=axis), ROUNDING * np.abs(paid).sum(axis=axis)
        if (negative := sums < -noise).any():
            raise NoAnswerError(
                f"the increments of {line} {negative.argmax() + 1} add up to less than 0, which a log link "
                "cannot fit; use MACK or BOOTSTRAP_MACK"
            )
        developing.append(sums > noise)
    return developing


def _effects(paid: Floats, known: Booleans, power: float, sums: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """Newton's method on the logs. Solving for each margin in turn before a step keeps it near the solution.

    At power 1 only the `sums` of the rows and columns matter. They include the lines that cancel to 0.
    """

    def margin(axis: int, others: Floats) -> Floats:
        lines, mask = (paid.T, known.T) if axis else (paid, known)
        return (sums[axis] if power == 1 else lines @ others ** (1 - power)) / (mask @ others ** (2 - power))

    shares = sums[1] / known.sum(axis=0)
    with np.errstate(all="ignore"):
        for _ in range(_STEPS):
            size = margin(0, shares)
            shares = margin(1, size)
            means = np.outer(size, shares)
            expected, observed = known * means ** (2 - power), paid * means ** (1 - power)
            totals = sums if power == 1 else (observed.sum(axis=1), observed.sum(axis=0))
            score = np.concatenate([totals[0] - expected.sum(axis=1), (totals[1] - expected.sum(axis=0))[1:]])
            curvature = np.maximum((2 - power) * expected + (power - 1) * observed, 0.01 * expected)
            try:
                step = np.linalg.solve(_information(curvature), score)
            except np.linalg.LinAlgError:
                break
            if (longest := np.abs(step).max()) < _SETTLED:
                if _is_identified(expected):
                    return size, shares
                break
            shares[1:] *= np.exp(step[len(size) :] / max(longest, 1))
    if power != 1:
        raise NoAnswerError("the model has no best fit at this power, as too many increments are 0; set power to 1")
    raise NoAnswerError(
        "the model has no best fit, as when the amounts that a step starts from add up to 0; "
        "start at a later column, or use BORNHUETTER_FERGUSON"
    )


def _is_identified(weights: Floats) -> bool:
    """Effects that run off to infinity also end with a score of 0, but leave no information on themselves."""
    information = _information(weights)
    scale = np.sqrt(np.diag(information))
    return bool(np.linalg.eigvalsh(information / np.outer(scale, scale))[0] > ROUNDING)


def _information(weights: Floats) -> Floats:
    """X′WX for an effect per origin and per age after the first, without building X."""
    origins = len(weights)
    matrix = np.diag(np.concatenate([weights.sum(axis=1), weights.sum(axis=0)[1:]]))
    matrix[:origins, origins:], matrix[origins:, :origins] = weights[:, 1:], weights[:, 1:].T
    return matrix
