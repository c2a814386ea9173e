"""The D-chain ladder: link ratios that follow a trend over the origins."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.reserving.methods.chain_ladder import develop
from xl_nonlife.core.reserving.triangles.amounts import as_triangle, latest_age, link_ratios, value_at
from xl_nonlife.core.reserving.triangles.factors import Selection, name_step, select_factors
from xl_nonlife.core.reserving.triangles.lines import fit_line
from xl_nonlife.core.reserving.triangles.projection import Projection


@dataclass(frozen=True)
class DChainLadder(Projection):
    """`ratios` holds the observed link ratios, NaN where there is none, and the extended ones."""

    ratios: Floats


def d_chain_ladder(triangle: ArrayLike) -> DChainLadder:
    """Extend each column of link ratios along its least-squares line; one of 1 or 2 ratios by their mean.

    >>> d_chain_ladder([[100, 110], [100, 120], [100, 130], [100, None]]).ultimate.round(6)
    array([110., 120., 130., 140.])
    """
    cumulative = as_triangle(triangle)
    age = latest_age(cumulative)
    latest = value_at(cumulative, age)
    observed = link_ratios(cumulative)
    origin = np.arange(len(cumulative), dtype=float)[:, None]
    line = fit_line(origin, observed, ~np.isnan(observed), axis=0)
    extended = np.where(line.count > 2, line.at(origin), select_factors(cumulative, Selection("simple")))
    future = np.arange(observed.shape[1]) >= age[:, None]
    overshoots = (future & (extended <= 0) & (latest != 0)[:, None]).any(axis=0) & ~(observed <= 0).any(axis=0)
    if overshoots.any():
        raise NoAnswerError(
            f"the trend of the link ratios {name_step(overshoots.argmax())} falls below 0; use CHAINLADDER"
        )
    completed = develop(cumulative, age, latest, extended)
    return DChainLadder(latest, age, completed, completed[:, -1], np.where(future, extended, observed))
