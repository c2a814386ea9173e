"""The chain ladder."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, Integers
from xl_nonlife.core.reserving.diagnostics.slips import refuse_loading_as_percentage
from xl_nonlife.core.reserving.triangles.amounts import as_triangle, latest_age, value_at
from xl_nonlife.core.reserving.triangles.factors import Selection, factors_to_ultimate, select_factors
from xl_nonlife.core.reserving.triangles.projection import Projection
from xl_nonlife.core.reserving.triangles.tails import tail_factor


@dataclass(frozen=True)
class ChainLadder(Projection):
    factors: Floats
    tail: Floats

    @property
    def cdf(self) -> Floats:
        return factors_to_ultimate(self.factors, self.tail)


def chain_ladder(triangle: ArrayLike, selection: Selection | None = None, loading: float = 0.0) -> ChainLadder:
    """Carry each origin's latest value forward by the selected factors; `loading` raises all future payments.

    The volume-weighted factor is Σ next / Σ this (Mack, 1993). Leading axes stack triangles.

    >>> float(chain_ladder([[100, 150], [120, None]]).total_reserve)
    60.0
    """
    return project(as_triangle(triangle, stacks=True), selection or Selection(), loading)


def project(cumulative: Floats, selection: Selection, loading: float = 0.0) -> ChainLadder:
    """The chain ladder of a triangle that is checked already."""
    factors = select_factors(cumulative, selection)
    tail = tail_factor(factors, selection.tail)
    age = latest_age(cumulative)
    latest = value_at(cumulative, age)
    completed = develop(cumulative, age, latest, factors[..., None, :])
    ultimate = completed[..., -1] * tail[..., None]
    if loading:
        checks.require(loading > -1, loading, "loading", "enter a fraction above −1, such as 0.1 for 10 %")
        refuse_loading_as_percentage(loading)
        future = np.arange(cumulative.shape[-1]) > age[..., None]
        completed = np.where(future, completed + loading * (completed - latest[..., None]), completed)
        ultimate = ultimate + loading * (ultimate - latest)
    return ChainLadder(latest, age, completed, ultimate, factors, tail)


def develop(triangle: Floats, age: Integers, latest: Floats, ratios: Floats) -> Floats:
    """Fill the future from `latest` by link `ratios` that broadcast to (..., origins, ages − 1)."""
    future = np.arange(triangle.shape[-1] - 1) >= age[..., None]
    projected = latest[..., None] * np.cumprod(np.where(future, ratios, 1.0), axis=-1)
    completed = triangle.copy()
    np.copyto(completed[..., 1:], projected, where=future)
    return completed
