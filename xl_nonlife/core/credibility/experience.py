"""The ratios and weights of a portfolio, checked and brought to a size that is safe to square."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.errors import InputError, NoAnswerError

# Beyond this, sums of weights lose the small ones and the variances lose their digits.
_WEIGHT_SPREAD = 1e12


@dataclass(frozen=True)
class Experience:
    """Ratios from 0 to 1 and weights of at most 1; both are 0 in a period without experience.

    Measuring from the lowest ratio also makes equal ratios give variances of exactly 0.
    """

    ratios: Floats
    weights: Floats
    lowest: float
    unit: float
    weight_unit: float

    def restore(self, ratios: ArrayLike) -> Floats:
        return self.lowest + self.unit * np.asarray(ratios)

    def by_risk(self) -> tuple[Floats, Floats]:
        """Each risk's weighted mean and its weight."""
        weight = row_sums(self.weights)
        return share(np.einsum("ij,ij->i", self.weights, self.ratios), weight), weight

    def within(self, mean: Floats) -> float:
        """The unbiased variance of a period of unit weight around its risk's mean."""
        freedom = np.count_nonzero(self.weights) - np.count_nonzero(row_sums(self.weights))
        if not freedom:
            raise NoAnswerError("no risk has experience in more than one period; put one period in each column")
        squares = self.ratios - mean[:, None]
        squares *= squares
        return float(np.vdot(self.weights, squares) / freedom)


def row_sums(matrix: Floats) -> Floats:
    """Several times as fast as `sum` over many short rows."""
    return matrix @ np.ones(matrix.shape[1])


def share(part: ArrayLike, whole: Floats) -> Floats:
    """part / whole, and 0 where the whole is 0."""
    return np.divide(part, whole, out=np.zeros(whole.shape), where=whole > 0)


def as_experience(ratios: ArrayLike, weights: ArrayLike | None, name: str = "ratios") -> Experience:
    """Without `weights`, every ratio has the weight 1."""
    values = checks.amounts(ratios, name)
    if values.ndim != 2:
        raise InputError(f"{name} must have a row per risk and a column per period")
    known = ~np.isnan(values)
    volumes = known.astype(float) if weights is None else _as_weights(weights, known)
    observed = volumes > 0
    weight = row_sums(volumes)
    if np.count_nonzero(weight) < 2:
        raise NoAnswerError(f"{name} has fewer than 2 risks with experience; put one risk in each row")
    is_full = np.count_nonzero(observed) == observed.size
    seen = values if is_full else values[observed]
    lowest, weight_unit = float(seen.min()), float(volumes.max())
    unit = float(seen.max()) - lowest or 1.0
    if np.partition(weight, -2)[-2] * _WEIGHT_SPREAD < weight_unit:
        raise NoAnswerError("one risk holds practically all the weight; give all weights in the same unit")
    scaled = values - lowest if is_full else np.where(observed, values - lowest, 0.0)
    scaled /= unit
    return Experience(scaled, volumes / weight_unit, lowest, unit, weight_unit)


def _as_weights(weights: ArrayLike, has_ratio: Booleans) -> Floats:
    volumes = checks.amounts(weights, "weights")
    if volumes.shape != has_ratio.shape:
        raise InputError(f"ratios has the shape {has_ratio.shape} but weights {volumes.shape}; give both the same")
    blank = np.isnan(volumes)
    for wrong, fault in (
        (volumes < 0, "a negative weight; enter 0 or more"),
        (has_ratio & blank, "a ratio but no weight; enter the weight, or 0 to leave the period out"),
        (~has_ratio & (volumes > 0), "a weight but no ratio; enter the ratio, or a weight of 0"),
    ):
        if np.count_nonzero(wrong):
            risk, period = np.argwhere(wrong)[0] + 1
            raise InputError(f"risk {risk}, period {period} has {fault}")
    return np.where(blank, 0.0, volumes) if np.count_nonzero(blank) else volumes
