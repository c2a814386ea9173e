"""Methods that run off an expected ultimate along the chain ladder's pattern. Leading axes stack triangles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.reserving.diagnostics.slips import refuse_prior_out_of_scale
from xl_nonlife.core.reserving.methods.chain_ladder import ChainLadder, project
from xl_nonlife.core.reserving.triangles.amounts import as_triangle
from xl_nonlife.core.reserving.triangles.factors import Selection, name_step
from xl_nonlife.core.reserving.triangles.projection import follow_pattern


@dataclass(frozen=True)
class CapeCod(ChainLadder):
    """`loss_ratio` has a value for each origin; without decay they are all the same."""

    loss_ratio: Floats


def bornhuetter_ferguson(triangle: ArrayLike, prior: ArrayLike, selection: Selection | None = None) -> ChainLadder:
    """reserve = prior·(1 − 1/cdf) (Bornhuetter and Ferguson, 1972).

    >>> bornhuetter_ferguson([[100, 200], [0, None]], [200, 300]).reserve
    array([  0., 150.])
    """
    return benktander(triangle, prior, selection, iterations=1)


def benktander(
    triangle: ArrayLike, prior: ArrayLike, selection: Selection | None = None, iterations: int = 2
) -> ChainLadder:
    """Bornhuetter–Ferguson, repeated with its own ultimates as the prior (Benktander, 1976; Mack, 2000).

    >>> benktander([[100, 200], [0, None]], [200, 300]).reserve
    array([ 0., 75.])
    """
    cumulative = as_triangle(triangle, stacks=True)
    expected = per_origin(prior, "prior", cumulative)
    repeats = float(checks.whole(iterations, "iterations", 1) - 1)
    ladder, developed = _developed(cumulative, selection)
    refuse_prior_out_of_scale(expected, ladder.latest, ladder.ultimate)
    if repeats > 1 and ((developed > 2) | (developed < 0)).any():
        raise NoAnswerError("the iterations diverge, as a factor to ultimate is below 0.5; set iterations to 1 or 2")
    weight = (1 - developed) ** repeats
    return _run_off(cumulative, ladder, weight * expected + (1 - weight) * ladder.ultimate)


def cape_cod(
    triangle: ArrayLike, premium: ArrayLike, selection: Selection | None = None, decay: float = 1.0
) -> CapeCod:
    """Bornhuetter–Ferguson on premium·loss_ratio, with loss_ratio = Σ w·latest / Σ w·premium/cdf.

    An origin that is n periods away has the weight w = decay^n (Gluck, 1997).

    >>> cape_cod([[100, 200], [40, None]], [200, 200]).loss_ratio
    array([0.8, 0.8])
    """
    cumulative = as_triangle(triangle, stacks=True)
    volume = per_origin(premium, "premium", cumulative)
    checks.require(0 <= decay <= 1, decay, "decay", "enter a fraction from 0 to 1, such as 0.75")
    ladder, developed = _developed(cumulative, selection)
    origin = np.arange(cumulative.shape[-2])
    weights = float(decay) ** np.abs(origin - origin[:, None])
    used_up = (volume * developed) @ weights
    if (used_up <= 0).any():
        raise NoAnswerError("no premium is used up, so there is no loss ratio; check premium, decay and the factors")
    loss_ratio = ladder.latest @ weights / used_up
    return CapeCod(**vars(_run_off(cumulative, ladder, loss_ratio * volume)), loss_ratio=loss_ratio)


def per_origin(values: ArrayLike, name: str, cumulative: Floats) -> Floats:
    """One amount of 0 or more for each origin."""
    array = np.atleast_1d(checks.non_negative(checks.amounts(values, name), name))
    origins = cumulative.shape[-2]
    if array.shape == (origins, 1) and cumulative.ndim == 2:
        return array[:, 0]
    if array.shape not in ((origins,), cumulative.shape[:-1]):
        count = checks.show_count(array.size)
        raise InputError(f"{name} holds {count} but triangle has {origins} origins; give one amount for each origin")
    return array


def _developed(cumulative: Floats, selection: Selection | None) -> tuple[ChainLadder, Floats]:
    """The chain ladder, and the share of each origin's ultimate that has emerged."""
    ladder = project(cumulative, selection or Selection())
    if not ladder.factors.all():
        step = np.argwhere(ladder.factors == 0)[0, -1]
        raise NoAnswerError(f"the factor {name_step(step)} is 0, which leaves no pattern; give your own in factors")
    return ladder, 1 / np.take_along_axis(ladder.cdf, ladder.age, axis=-1)


def _run_off(cumulative: Floats, ladder: ChainLadder, expected: Floats) -> ChainLadder:
    projection = follow_pattern(cumulative, expected, 1 / ladder.cdf)
    return ChainLadder(**vars(projection), factors=ladder.factors, tail=ladder.tail)
