"""The terms of an excess-of-loss layer."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.errors import InputError


@dataclass(frozen=True)
class Terms:
    """`limit` and `reinstatements` are infinite where they are unlimited."""

    attachment: float
    limit: float
    aggregate_deductible: float
    reinstatements: float

    @property
    def annual_limit(self) -> float:
        return (1 + self.reinstatements) * self.limit

    @property
    def are_annual(self) -> bool:
        """Whether what a claim recovers depends on the other claims of its year."""
        return self.aggregate_deductible > 0 or self.annual_limit < math.inf

    def in_layer(self, claims: ArrayLike) -> Floats:
        return np.clip(np.subtract(claims, self.attachment), 0, self.limit)

    def paid(self, sums_in_layer: ArrayLike) -> Floats:
        return np.clip(np.subtract(sums_in_layer, self.aggregate_deductible), 0, self.annual_limit)


def layer_terms(
    attachment: float, limit: float | None = None, aggregate_deductible: float = 0, reinstatements: float | None = None
) -> Terms:
    """Checked terms. None is unlimited."""
    attachment = float(checks.non_negative(attachment, "attachment"))
    deductible = float(checks.non_negative(aggregate_deductible, "aggregate_deductible"))
    count = math.inf if reinstatements is None else float(checks.non_negative(reinstatements, "reinstatements"))
    if limit is not None and limit != math.inf:
        return Terms(attachment, float(checks.amounts(checks.positive(limit, "limit"), "limit")), deductible, count)
    if reinstatements:
        raise InputError(
            f"reinstatements is {show(count)}, but the layer above {show(attachment)} has no limit to reinstate; "
            "enter its limit, or leave out reinstatements"
        )
    return Terms(attachment, math.inf, deductible, math.inf)


def unless_infinite(amount: float) -> float | None:
    """As the text of a distribution has it."""
    return amount if amount < math.inf else None
