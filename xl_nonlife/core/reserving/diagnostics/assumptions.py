"""Mack's two tests of the chain ladder's assumptions."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.reserving.triangles.amounts import as_triangle, calendar_periods, link_ratios


@dataclass(frozen=True)
class AssumptionTest:
    """A statistic with its mean and variance under the assumption, which stands within the range of `confidence`."""

    statistic: float
    expected: float
    variance: float
    confidence: float

    @property
    def bounds(self) -> tuple[float, float]:
        margin = float(special.ndtri(0.5 + self.confidence / 2)) * math.sqrt(self.variance)
        return self.expected - margin, self.expected + margin

    @property
    def reject(self) -> bool:
        lower, upper = self.bounds
        return not lower <= self.statistic <= upper


def calendar_test(triangle: ArrayLike) -> AssumptionTest:
    """Z = Σ min(S, L), where S and L count a diagonal's link ratios below and above their column's median (Mack, 1994).

    >>> calendar_test([[10, 20, 22, 23], [10, 30, 36, None], [10, 15, None, None], [10, None, None, None]]).statistic
    2.0
    """
    cumulative = as_triangle(triangle)
    ratios, diagonal = _comparable_ratios(cumulative), calendar_periods(cumulative)[:, 1:]
    medians = [np.median(known) if (known := column[~np.isnan(column)]).size else np.nan for column in ratios.T]
    small, large = (
        np.bincount(diagonal[side], minlength=diagonal.max() + 1) for side in (ratios < medians, ratios > medians)
    )
    expected = variance = 0.0
    for n in (small + large)[small + large > 1].tolist():
        shortfall = n * math.comb(n - 1, (n - 1) // 2) / 2**n
        mean = n / 2 - shortfall
        expected += mean
        variance += n * (n - 1) / 4 - shortfall * (n - 1) + mean - mean**2
    if not variance:
        raise NoAnswerError("no diagonal has 2 link ratios that differ from their column's median; add origins")
    return AssumptionTest(float(np.minimum(small, large).sum()), expected, variance, confidence=0.95)


def correlation_test(triangle: ArrayLike) -> AssumptionTest:
    """The mean of Spearman's correlations of adjacent columns of link ratios, weighted by pairs − 1 (Mack, 1994).

    >>> correlation_test([[10, 20, 22], [10, 30, 36], [10, 15, None]]).statistic
    1.0
    """
    ratios = _comparable_ratios(as_triangle(triangle))
    total, weight = 0.0, 0
    for step in range(ratios.shape[1] - 1):
        pairs = ratios[:, step : step + 2]
        first, second = map(_centred_ranks, pairs[~np.isnan(pairs).any(axis=1)].T)
        if first.any() and second.any():
            total += (len(first) - 1) * float(first @ second) / math.sqrt((first @ first) * (second @ second))
            weight += len(first) - 1
    if not weight:
        raise NoAnswerError("no two adjacent columns have 2 pairs of link ratios that vary; add origins")
    return AssumptionTest(total / weight, 0.0, 1 / weight, confidence=0.5)


def _comparable_ratios(cumulative: Floats) -> Floats:
    """Link ratios that are equal but for rounding become ties."""
    return link_ratios(cumulative).round(12)


def _centred_ranks(values: Floats) -> Floats:
    ordered = np.sort(values)
    return (ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right") - len(values)) / 2
