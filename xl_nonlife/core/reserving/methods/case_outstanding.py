"""Developing the case reserves, after Wiser."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.reserving.diagnostics.slips import refuse_paid_above_incurred
from xl_nonlife.core.reserving.methods.chain_ladder import develop
from xl_nonlife.core.reserving.triangles.amounts import ROUNDING, alike, divide, latest_age, value_at
from xl_nonlife.core.reserving.triangles.factors import Selection, links_in_use, name_step
from xl_nonlife.core.reserving.triangles.projection import Projection


@dataclass(frozen=True)
class CaseOutstanding(Projection):
    """`unforeseen` counts the steps in which something happened without a case reserve before it."""

    paid_ratios: Floats
    case_ratios: Floats
    unforeseen: int


def case_outstanding(paid: ArrayLike, incurred: ArrayLike, periods: int | None = None) -> CaseOutstanding:
    """Each step pays a share of the case reserve, and leaves a share. Both are simple averages (Wiser, 2001).

    >>> case_outstanding([[100, 160], [120, None]], [[200, 180], [170, None]]).ultimate
    array([180., 160.])
    """
    paid, incurred = alike(paid=paid, incurred=incurred)
    refuse_paid_above_incurred(paid, incurred)
    case = np.where(np.abs(incurred - paid) <= ROUNDING * np.abs(paid), 0.0, incurred - paid)
    age, payments = latest_age(paid), np.diff(paid)
    used = links_in_use(case, Selection(periods=periods))
    is_future = np.arange(payments.shape[1]) >= age[:, None]
    if (missing := is_future.any(axis=0) & ~used.any(axis=0)).any():
        raise NoAnswerError(f"no origin has both amounts {name_step(missing.argmax())}; fill the holes there")
    counted = used & (case[:, :-1] != 0)

    def mean_ratio(amounts: Floats, otherwise: float) -> Floats:
        ratios = np.divide(amounts, case[:, :-1], out=np.zeros(amounts.shape), where=counted)
        return divide(ratios.sum(axis=0), counted.sum(axis=0), otherwise)

    # Where no origin had a case reserve to learn from, that of a later one is carried on as it stands.
    paid_ratios, case_ratios = mean_ratio(payments, 0.0), mean_ratio(case[:, 1:], 1.0)
    latest, reserves = value_at(paid, age), develop(case, age, value_at(case, age), case_ratios)
    to_come = np.cumsum(np.where(is_future, reserves[:, :-1] * paid_ratios, 0.0), axis=1)
    completed = paid.copy()
    np.copyto(completed[:, 1:], latest[:, None] + to_come, where=is_future)
    unforeseen = np.count_nonzero(used & ~counted & ((payments != 0) | (case[:, 1:] != 0)))
    ultimate = completed[:, -1] + reserves[:, -1]
    return CaseOutstanding(latest, age, completed, ultimate, paid_ratios, case_ratios, int(unforeseen))
