"""Least-squares lines, many at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core.checks import Booleans, Floats, Integers
from xl_nonlife.core.reserving.triangles.amounts import ROUNDING, divide


@dataclass(frozen=True)
class Line:
    """Every field keeps the axis of the points, with length 1. `spread` is Σ(x − x_mean)²; without it, slope is 0."""

    count: Integers
    x_mean: Floats
    y_mean: Floats
    spread: Floats
    slope: Floats

    def at(self, x: ArrayLike) -> Floats:
        return self.y_mean + self.slope * (np.asarray(x) - self.x_mean)


def fit_line(x: Floats, y: Floats, used: Booleans, axis: int) -> Line:
    """Regress `y` on `x` along `axis`, over the points in use."""

    def total(values: Floats) -> Floats:
        return np.where(used, values, 0.0).sum(axis=axis, keepdims=True)

    count = used.sum(axis=axis, keepdims=True)
    x_mean, y_mean = total(x) / np.maximum(count, 1), total(y) / np.maximum(count, 1)
    spread = total((x - x_mean) ** 2)
    spread[spread <= count * (ROUNDING * x_mean) ** 2] = 0.0
    return Line(count, x_mean, y_mean, spread, divide(total((x - x_mean) * (y - y_mean)), spread))


def log_line(x: Floats, values: Floats) -> Line:
    """The line through the logs of those `values` that are above 0, along the last axis."""
    used = values > 0
    return fit_line(x, np.log(np.where(used, values, 1.0)), used, axis=-1)
