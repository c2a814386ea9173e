"""Standard errors of the chain ladder: to ultimate after Mack, and over one year after Merz and Wüthrich."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.reserving.diagnostics.slips import refuse_tail_se_as_percentage
from xl_nonlife.core.reserving.methods.chain_ladder import ChainLadder, project
from xl_nonlife.core.reserving.triangles.amounts import ages_per_origin, as_triangle, divide, link_ratios
from xl_nonlife.core.reserving.triangles.factors import Selection, average_links, links_behind_factors, name_step
from xl_nonlife.core.reserving.uncertainty.sigmas import SigmaRule, at_tail, fill_sigmas, scatter

# Each average is the best estimate where the variance grows with this power of the starting amount.
VARIANCE_POWERS = {"regression": 0, "volume": 1, "simple": 2}


@dataclass(frozen=True)
class Mack(ChainLadder):
    """`sigma` and `factor_se` go with `factors`; `tail_sigma` and `tail_se` with `tail`.

    `residuals` is shaped like the triangle. Each stands where its step ends, and is NaN without a sigma of its own.
    """

    sigma: Floats
    factor_se: Floats
    tail_sigma: float
    tail_se: float
    process_se: Floats
    parameter_se: Floats
    total_parameter_se: float
    residuals: Floats

    @property
    def se(self) -> Floats:
        return np.hypot(self.process_se, self.parameter_se)

    @property
    def total_process_se(self) -> float:
        return float(np.sqrt(self.process_se @ self.process_se))

    @property
    def total_se(self) -> float:
        return float(np.hypot(self.total_process_se, self.total_parameter_se))


@dataclass(frozen=True)
class MerzWuthrich(ChainLadder):
    se: Floats
    total_se: float
    mack_se: Floats
    total_mack_se: float


def mack(
    triangle: ArrayLike,
    selection: Selection | None = None,
    sigma: SigmaRule = "mack",
    tail_sigma: float | None = None,
    tail_se: float | None = None,
) -> Mack:
    """The chain ladder with its prediction error (Mack, 1993 and 1999).

    Each future step adds (sigma²·amount + factor_se²·amount²)·(later factors)² to an origin's variance.
    Given factors enter this recursion, but neither the sigmas nor the factors' standard errors.

    >>> mack([[100, 140], [100, 160], [200, None]]).se.round(3)
    array([ 0.   ,  0.   , 28.284])
    """
    cumulative = as_triangle(triangle)
    selection = selection or Selection()
    rule = checks.choice(sigma, "sigma", get_args(SigmaRule))
    if (power := VARIANCE_POWERS.get(selection.average)) is None:
        raise InputError(f"Mack's model has no {selection.average} average; use volume, simple or regression")
    ladder = project(cumulative, selection)
    sigmas, factor_se, residuals = _step_errors(cumulative, selection, ladder.factors, power, rule)
    tail = float(ladder.tail)
    tail_sigma = _tail_error(tail_sigma, "tail_sigma", sigmas, ladder.factors, tail)
    tail_se = _tail_error(tail_se, "tail_se", factor_se, ladder.factors, tail)
    refuse_tail_se_as_percentage(tail_se, tail, factor_se)

    # The tail is one more step, so every column starts one.
    future = np.arange(cumulative.shape[1]) >= ladder.age[:, None]
    starts = np.where(future, ladder.completed, 0.0)
    later = np.concatenate([ladder.cdf[1:], [1.0]])
    process = (np.concatenate([sigmas, [tail_sigma]]) * later) ** 2
    parameter = (np.concatenate([factor_se, [tail_se]]) * later) ** 2
    return Mack(
        **vars(ladder),
        sigma=sigmas,
        factor_se=factor_se,
        tail_sigma=tail_sigma,
        tail_se=tail_se,
        process_se=np.sqrt((np.abs(starts) ** power if power else future) @ process),
        parameter_se=np.sqrt(starts**2 @ parameter),
        total_parameter_se=float(np.sqrt(starts.sum(axis=0) ** 2 @ parameter)),
        residuals=residuals,
    )


def _step_errors(
    cumulative: Floats, selection: Selection, factors: Floats, power: int, rule: str
) -> tuple[Floats, Floats, Floats]:
    """Each step's sigma, the standard error of its factor, and the residuals in sigmas."""
    used = links_behind_factors(cumulative, selection)
    this = np.where(used, cumulative[:, :-1], 0.0)
    if selection.factors is not None:
        estimates = average_links(cumulative, used, selection.average)
        factors = np.where(np.isfinite(estimates), estimates, factors)
    misses, measured = scatter(this, cumulative[:, 1:], used, factors, power)
    if np.isnan(measured[0]):
        _refuse_narrow_selection(cumulative, selection)
    sigma, residuals = fill_sigmas(measured, rule), np.full(cumulative.shape, np.nan)
    np.divide(misses, measured, out=residuals[:, 1:], where=(this != 0 if power else used) & (measured > 0))
    if power == 1:
        # This is 1/√Σ amounts, unless some are negative.
        return sigma, sigma * divide(np.sqrt(np.abs(this).sum(axis=0)), np.abs(this.sum(axis=0))), residuals
    return sigma, divide(sigma, np.sqrt((this != 0 if power else this**2).sum(axis=0))), residuals


def _refuse_narrow_selection(cumulative: Floats, selection: Selection) -> None:
    """Where the triangle has the link ratios for a first sigma, the selection is what lacks them."""
    if np.count_nonzero(~np.isnan(link_ratios(cumulative)[:, 0])) > 1:
        cures = ["raise periods"] * (selection.periods is not None) + ["exclude fewer"] * (
            selection.exclude is not None
        )
        raise NoAnswerError(
            f"sigma {name_step(0)} needs 2 link ratios, and the selection leaves fewer; {' or '.join(cures)}"
        )


def _tail_error(given: float | None, name: str, by_step: Floats, factors: Floats, tail: float) -> float:
    if given is not None:
        return float(checks.non_negative(given, name))
    return 0.0 if tail == 1 else at_tail(by_step, factors, tail)


def merz_wuthrich(triangle: ArrayLike, horizon: int | None = None, selection: Selection | None = None) -> MerzWuthrich:
    """The standard error of the claims development result, in the linear form of Merz and Wüthrich (2008).

    New diagonals move an ultimate through the origin's own next steps, and through the factors of its later
    steps, which are estimated anew. `horizon` counts the diagonals; by default they span one origin period.

    >>> merz_wuthrich([[100, 140], [100, 160], [200, None]]).se.round(3)
    array([ 0.   ,  0.   , 28.284])
    """
    cumulative = as_triangle(triangle)
    selection = selection or Selection()
    if selection.average != "volume":
        raise InputError(
            f"the formula of Merz and Wüthrich has no {selection.average} average; "
            "use volume, and give the factors of the other average in factors"
        )
    if selection.tail != 1:
        raise InputError("the formula of Merz and Wüthrich has no tail; leave tail out, or use BOOTSTRAP_MACK")
    fit = mack(cumulative, selection)
    diagonals = ages_per_origin(fit.age) if horizon is None else checks.whole(horizon, "horizon", 1)
    ahead = np.arange(len(fit.factors)) - fit.age[:, None]
    known = np.where(links_behind_factors(cumulative, selection), cumulative[:, :-1], 0.0).sum(axis=0)
    new = np.where((ahead >= 0) & (ahead < diagonals), fit.completed[:, :-1], 0.0)
    waiting = np.where(ahead >= diagonals, fit.completed[:, :-1], 0.0)
    process, parameter = (fit.sigma * fit.cdf[1:]) ** 2, (fit.factor_se * fit.cdf[1:]) ** 2
    # The variance of what the new link ratios of a step bring beyond their forecast, carried to ultimate.
    surprise = process * np.abs(new).sum(axis=0) + parameter * new.sum(axis=0) ** 2
    volume = known + new.sum(axis=0)
    if (undefined := (volume == 0) & (surprise > 0) & waiting.any(axis=0)).any():
        raise NoAnswerError(f"next year's factor {name_step(undefined.argmax())} starts from a sum of 0; use MACK")
    share = divide(waiting, volume)
    se = np.sqrt(np.abs(new) @ process + new**2 @ parameter + share**2 @ surprise)
    total_se = float(np.sqrt((1 + share.sum(axis=0)) ** 2 @ surprise))
    ladder = fit.latest, fit.age, fit.completed, fit.ultimate, fit.factors, fit.tail
    return MerzWuthrich(*ladder, se, total_se, fit.se, fit.total_se)
