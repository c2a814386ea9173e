"""Choosing development factors: which link ratios count, and how they are averaged."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.reserving.diagnostics.slips import refuse_factors_in_reverse, refuse_other_kinds_of_factors
from xl_nonlife.core.reserving.triangles.tails import TailCurve

Average = Literal["volume", "simple", "regression", "geometric", "medial"]


@dataclass(frozen=True)
class Selection:
    """How to choose the factors.

    `periods` keeps the latest n link ratios of each column. `exclude`, shaped like the triangle, then drops
    the link ratios that start at its true cells. `factors` replaces the estimates where it is not NaN.

    >>> Selection("simple", periods=5, tail="exponential").periods
    5
    """

    average: Average = "volume"
    periods: int | None = None
    tail: float | TailCurve = 1.0
    exclude: ArrayLike | None = None
    factors: ArrayLike | None = None


def links_in_use(triangle: Floats, selection: Selection) -> Booleans:
    """Which link ratios count, marked at the cell where each starts."""
    known = ~np.isnan(triangle)
    used = known[..., :-1] & known[..., 1:]
    if selection.periods is not None:
        from_latest = np.cumsum(used[..., ::-1, :], axis=-2)[..., ::-1, :]
        used &= from_latest <= checks.whole(selection.periods, "periods", 1)
    if selection.exclude is not None:
        exclude = np.nan_to_num(checks.floats(selection.exclude, "exclude")) != 0
        if exclude.shape[-2:] != triangle.shape[-2:]:
            raise InputError("exclude differs in shape from triangle; give a mark or a blank for each cell")
        used &= ~exclude[..., :-1]
    return used


def links_behind_factors(triangle: Floats, selection: Selection) -> Booleans:
    """The link ratios that tell how uncertain each factor is: those in use, or all of a column that has none in use."""
    used = links_in_use(triangle, selection)
    return used if used.any(axis=0).all() else np.where(used.any(axis=0), used, links_in_use(triangle, Selection()))


def average_links(triangle: Floats, used: Booleans, average: Average) -> Floats:
    """One factor per step; not finite where the links in use give none."""
    this = np.where(used, triangle[..., :-1], 0.0)
    following = np.where(used, triangle[..., 1:], 0.0)
    with np.errstate(divide="ignore", invalid="ignore"):
        if average == "volume":
            factors = following.sum(axis=-2) / this.sum(axis=-2)
        elif average == "regression":
            factors = (this * following).sum(axis=-2) / (this * this).sum(axis=-2)
        else:
            factors = _average_ratios(following / this, this != 0, average)
    if np.isfinite(factors).all():
        return factors
    stays_at_zero = used.any(axis=-2) & ~this.any(axis=-2) & ~following.any(axis=-2)
    return np.where(stays_at_zero, 1.0, factors)


def _average_ratios(ratios: Floats, defined: Booleans, average: Average) -> Floats:
    count = defined.sum(axis=-2)
    if average == "geometric":
        logs = np.where(defined, np.log(np.where(ratios > 0, ratios, np.nan)), 0.0)
        return np.exp(logs.sum(axis=-2) / count)
    if average == "medial":
        ratios = np.sort(np.where(defined, ratios, np.nan), axis=-2)
        rank, dropped = np.arange(ratios.shape[-2])[:, None], (count > 2)[..., None, :]
        defined = (rank >= dropped) & (rank < count[..., None, :] - dropped)
    return np.where(defined, ratios, 0.0).sum(axis=-2) / defined.sum(axis=-2)


def select_factors(triangle: Floats, selection: Selection) -> Floats:
    """The factors, without the tail; an error where one can be neither estimated nor taken as given."""
    checks.choice(selection.average, "average", get_args(Average))
    used = links_in_use(triangle, selection)
    factors = average_links(triangle, used, selection.average)
    if selection.factors is not None:
        given = checks.floats(selection.factors, "factors")
        if given.shape[-1:] != factors.shape[-1:]:
            raise InputError(f"factors has the wrong length; give {factors.shape[-1]} values, one per development step")
        checks.positive(given[~np.isnan(given)], "factors")
        refuse_other_kinds_of_factors(given, factors)
        refuse_factors_in_reverse(given, factors)
        factors = np.where(np.isnan(given), factors, given)
    if not np.isfinite(factors).all():
        *stack, step = np.argwhere(~np.isfinite(factors))[0]
        cause = _why_no_factor(triangle[(*stack,)][:, step], used[(*stack,)][:, step], selection.average)
        raise NoAnswerError(f"there is no factor {name_step(step)}: {cause}")
    return factors


def name_step(step: int | np.integer) -> str:
    return f"from development period {step + 1} to {step + 2}"


def _why_no_factor(starts: Floats, used: Booleans, average: Average) -> str:
    if not used.any():
        return "every link ratio is missing or excluded; keep one, or give CHAINLADDER that factor"
    if average == "geometric" and starts[used].any():
        return "a geometric average needs link ratios above 0; exclude the others, or change the average"
    return "the amounts that it starts from add up to 0; start at a later column, or give CHAINLADDER that factor"


def factors_to_ultimate(factors: Floats, tail: Floats) -> Floats:
    """The product of the factors from each age on, tail included."""
    with_tail = np.concatenate([factors, tail[..., None]], axis=-1)
    return np.cumprod(with_tail[..., ::-1], axis=-1)[..., ::-1]
