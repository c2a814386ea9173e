"""The result that all reserving methods share."""

from dataclasses import dataclass

import numpy as np

from xl_nonlife.core.checks import Floats, Integers
from xl_nonlife.core.reserving.triangles.amounts import latest_age, to_incremental, value_at


@dataclass(frozen=True)
class Projection:
    """A triangle carried to its ultimates. A method with more to say adds fields in a subclass.

    `completed` is cumulative and ends at the triangle's last age, so `ultimate` exceeds it by any tail.
    `age` is the column of each origin's `latest` value.

    >>> Projection(np.array([80.0]), np.array([0]), np.array([[80.0, 95.0]]), np.array([100.0])).cashflows
    array([15.,  5.])
    """

    latest: Floats
    age: Integers
    completed: Floats
    ultimate: Floats

    @property
    def reserve(self) -> Floats:
        return self.ultimate - self.latest

    @property
    def total_ultimate(self) -> Floats:
        return self.ultimate.sum(axis=-1)

    @property
    def total_reserve(self) -> Floats:
        return self.reserve.sum(axis=-1)

    @property
    def cashflows(self) -> Floats:
        """The reserve by future calendar period. A tail is paid in the period after the last age."""
        paid = self.completed
        if (self.ultimate != paid[..., -1]).any():
            paid = np.concatenate([paid, self.ultimate[..., None]], axis=-1)
        ages = paid.shape[-1]
        column = self.age[..., None] + np.arange(1, max(ages - self.age.min(), 2))
        payments = np.take_along_axis(to_incremental(paid), np.minimum(column, ages - 1), axis=-1)
        return np.where(column < ages, payments, 0.0).sum(axis=-2)


def follow_pattern(cumulative: Floats, size: Floats, pattern: Floats, end: float = 1.0) -> Projection:
    """Let each origin add its `size` times the growth of a cumulative `pattern`, whose tail leads to `end`."""
    age = latest_age(cumulative)
    latest = value_at(cumulative, age)
    reached = np.take_along_axis(pattern, age, axis=-1)
    projected = latest[..., None] + size[..., None] * (pattern[..., None, :] - reached[..., None])
    completed = np.where(np.arange(pattern.shape[-1]) > age[..., None], projected, cumulative)
    return Projection(latest, age, completed, latest + size * (end - reached))
