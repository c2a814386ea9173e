"""Factors to ultimate at other ages than those that they were selected for."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError
from xl_nonlife.core.reserving.diagnostics.slips import refuse_other_kinds_of_cdf

Interpolation = Literal["linear", "inverse_power"]


def cdf_at(ages: ArrayLike, cdf: ArrayLike, at: ArrayLike, method: Interpolation = "linear") -> Floats:
    """Interpolate 1/cdf in the age, or ln(cdf − 1) in its log (Sherman, 1984).

    >>> cdf_at([12, 24], [4, 2], [6, 18]).round(4)
    array([8.    , 2.6667])
    """
    known, factors, wanted = checks.positive(ages, "ages"), checks.positive(cdf, "cdf"), checks.positive(at, "at")
    if known.shape != factors.shape:
        raise InputError(f"ages holds {checks.show_count(known.size)} but cdf {factors.size}; give one for each age")
    order = np.argsort(known)
    known, factors = known[order], factors[order]
    checks.require(np.diff(known) > 0, known[1:], "ages", "it stands there twice, so give each age once")
    refuse_other_kinds_of_cdf(factors)
    last = checks.show(known[-1])
    checks.require(
        wanted <= known[-1], wanted, "at", f"the pattern ends at age {last}, so add a later age with its cdf"
    )
    linear = 1 / np.interp(wanted, np.r_[0, known], np.r_[0, 1 / factors])
    if checks.choice(method, "method", get_args(Interpolation)) == "linear" or known.size < 2:
        return linear
    low = np.maximum(np.searchsorted(known, wanted) - 1, 0)
    excess = np.log(np.where(factors > 1, factors - 1, np.nan))
    share = np.log(wanted / known[low]) / np.log(known[low + 1] / known[low])
    curved = 1 + np.exp(excess[low] + share * (excess[low + 1] - excess[low]))
    return np.where(np.isnan(curved), linear, curved)
