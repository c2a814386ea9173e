"""The Munich chain ladder: paid and incurred triangles that correct each other's factors."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.reserving.diagnostics.slips import refuse_paid_above_incurred
from xl_nonlife.core.reserving.triangles.amounts import as_triangle, divide, latest_age, value_at
from xl_nonlife.core.reserving.triangles.factors import Selection, links_in_use, select_factors
from xl_nonlife.core.reserving.triangles.projection import Projection
from xl_nonlife.core.reserving.uncertainty.sigmas import fill_sigmas, scatter


@dataclass(frozen=True)
class Munich:
    """The lambdas are the slopes of each side's link-ratio residuals on those of the other side's ratio to it."""

    paid: Projection
    incurred: Projection
    paid_lambda: float
    incurred_lambda: float

    @property
    def ratio(self) -> Floats:
        """Paid over incurred ultimate; NaN where the latter is 0."""
        return divide(self.paid.ultimate, self.incurred.ultimate, np.nan)


@dataclass(frozen=True)
class _Side:
    factors: Floats
    usual_ratios: Floats
    corrections: Floats
    slope: float

    def advance(self, own: Floats, other: Floats, step: int) -> Floats:
        # In amounts rather than ratios, this also serves an origin that has case reserves but no payment.
        return self.factors[step] * own + self.corrections[step] * (other - self.usual_ratios[step] * own)


def munich_chain_ladder(paid: ArrayLike, incurred: ArrayLike) -> Munich:
    """The paid factor is f + lambda·(sigma/rho)·(incurred/paid − its mean), and vice versa (Quarg and Mack, 2004).

    >>> fit = munich_chain_ladder([[40, 90], [60, 95], [50, None]], [[100, 98], [100, 102], [100, None]])
    >>> fit.paid.ultimate.round(2)
    array([90. , 95. , 92.5])
    """
    paid, incurred = as_triangle(paid, "paid"), as_triangle(incurred, "incurred")
    age = latest_age(paid)
    if paid.shape != incurred.shape or (age != latest_age(incurred)).any():
        raise InputError("paid and incurred differ in shape; select the same origins and diagonals in both")
    refuse_paid_above_incurred(paid, incurred)
    paid_side, incurred_side = _fit_side(paid, incurred, "paid"), _fit_side(incurred, paid, "incurred")
    both = np.stack([paid, incurred])
    for step in range(paid.shape[1] - 1):
        future = age <= step
        paid_now, incurred_now = both[:, future, step]
        both[0, future, step + 1] = paid_side.advance(paid_now, incurred_now, step)
        both[1, future, step + 1] = incurred_side.advance(incurred_now, paid_now, step)
    projections = [Projection(value_at(side, age), age, side, side[:, -1]) for side in both]
    _refuse_overshoot(projections, paid_side, incurred_side)
    return Munich(projections[0], projections[1], paid_side.slope, incurred_side.slope)


def _fit_side(own: Floats, other: Floats, name: str) -> _Side:
    this, beside = own[:, :-1], other[:, :-1]
    used, paired = links_in_use(own, Selection()), ~np.isnan(this + beside)
    usual_ratios = divide(np.where(paired, beside, 0.0).sum(axis=0), np.where(paired, this, 0.0).sum(axis=0))
    ratio_residuals, rho = scatter(this, beside, paired, usual_ratios)
    try:
        factors = select_factors(own, Selection())
        link_residuals, sigma = scatter(this, own[:, 1:], used, factors)
        ratio_of_spreads = divide(fill_sigmas(sigma), fill_sigmas(rho))
    except NoAnswerError as error:
        raise NoAnswerError(f"in {name}, {error}") from None
    # A column without variation has no standardised residuals, so it says nothing about the slope.
    telling = used & (sigma > 0) & (rho > 0)
    x, y = divide(ratio_residuals, rho)[telling], divide(link_residuals, sigma)[telling]
    slope = float(divide(x @ y, x @ x))
    return _Side(factors, usual_ratios, slope * ratio_of_spreads, slope)


def _refuse_overshoot(projections: list[Projection], *sides: _Side) -> None:
    """Where rho is tiny the corrections overshoot, and can carry an origin's amounts below 0."""
    sound = np.all([projection.latest >= 0 for projection in projections], axis=0)
    for projection, side in zip(projections, sides, strict=True):
        if (side.factors > 0).all() and (sound & (projection.latest > 0) & (projection.ultimate < 0)).any():
            raise NoAnswerError(
                "the Munich corrections turn an ultimate negative, as the ratios of paid to incurred are too "
                "irregular; use CHAINLADDER on each triangle"
            )
