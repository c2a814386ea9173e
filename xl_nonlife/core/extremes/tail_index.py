"""Estimators of the Pareto index alpha."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats, Integers, show
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.extremes.piles import ENTER_LIMIT, Pile, censor, check_limit, top_pile
from xl_nonlife.core.memo import remember

HillConvention = Literal["kth", "next"]


@dataclass(frozen=True)
class HillEstimate:
    """Hill's estimates, each array in the shape of `k`. Of the k claims, `censored` reached the limit."""

    k: Integers
    alpha: Floats
    threshold: Floats
    censored: int

    @property
    def xi(self) -> Floats:
        return 1 / self.alpha

    @property
    def se(self) -> Floats:
        exact = self.k - self.censored
        checks.require(exact > 2, self.k, "k", f"a standard error needs k of at least {self.censored + 3:,}")
        return self.alpha * exact / ((exact - 1) * np.sqrt(exact - 2))

    @property
    def lower(self) -> Floats:
        return self.alpha - self.se

    @property
    def upper(self) -> Floats:
        return self.alpha + self.se


@dataclass(frozen=True)
class RankedClaims:
    """The positive claims, largest first; `log_excess[i]` is Σ ln(x / descending[i]) over those before i.

    The first `censored` are cut at the limit. `pile` is one that the limit leaves unexplained.
    """

    descending: Floats
    log_excess: Floats
    count: int
    censored: int
    pile: Pile | None


@remember
def rank_claims(claims: Floats, limit: float = math.inf) -> RankedClaims:
    ordered = np.sort(checks.sample(claims, "claims", at_least=2))
    pile = top_pile(ordered)
    ordered, censored = censor(ordered, limit)
    descending = ordered[ordered > 0][::-1].copy()
    if descending.size < 2:
        raise NoAnswerError("claims holds fewer than 2 amounts above 0; select the claim amounts")
    if censored == descending.size:
        raise NoAnswerError(
            f"every claim is at or above limit = {show(limit)}, which leaves nothing to fit; check limit"
        )
    # A sum of gaps never cancels, so ties give exactly 0 and near ties keep their digits.
    gaps = _log_gap(descending[:-1], descending[1:])
    log_excess = np.concatenate([[0.0], np.cumsum(gaps * np.arange(1, descending.size))])
    return RankedClaims(
        descending, log_excess, ordered.size, censored, pile if pile and pile.is_certain(limit) else None
    )


def hill(
    claims: ArrayLike, k: ArrayLike, convention: HillConvention = "kth", limit: float | None = None
) -> HillEstimate:
    """Hill's (1975) estimator from the `k` largest claims.

    alpha = 1 / (mean log of the k largest − log of the threshold), where the threshold is the k-th largest
    claim, or under the convention "next" the (k+1)-th. Claims at or above `limit` are cut there, and alpha is
    multiplied by the share of the k that lie below it (Beirlant et al. 2007).

    >>> round(float(hill([1, 2, 4, 8], k=3).alpha), 6)  # 1 / ln 2
    1.442695
    """
    ranked = _without_pile(claims, limit)
    return hill_of(ranked, k, int(checks.choice(convention, "convention", get_args(HillConvention)) == "next"))


def hill_of(ranked: RankedClaims, k: ArrayLike, offset: int = 0) -> HillEstimate:
    """`hill` with the (k + `offset`)-th largest claim as the threshold."""
    size, censored = ranked.descending.size, ranked.censored
    k = checks.whole(k, "k", 2 - offset, size - offset, f"as there are {size:,} claims above 0")
    if censored:
        checks.require(k > censored, k, "k", f"the {censored:,} largest claims are censored at limit, so raise k")
    rank = k - 1 + offset
    log_excess = ranked.log_excess[rank]
    checks.require(log_excess > 0, k, "k", "that many largest claims are all equal, so raise k")
    return HillEstimate(k, (k - censored if censored else k) / log_excess, ranked.descending[rank], censored)


def pareto_mle(
    claims: ArrayLike, threshold: ArrayLike | None = None, unbiased: bool = False, limit: float | None = None
) -> Floats:
    """The maximum-likelihood alpha = n / Σ ln(x / threshold), over the n claims at or above the threshold.

    The default threshold is the smallest claim. `unbiased` puts n − 1 in place of n, or n − 2 when the
    threshold is estimated too. Claims at or above `limit` are cut there, and count in the sum but not in n.

    >>> round(float(pareto_mle([1, 2, 4, 8], threshold=2)), 6)  # 1 / ln 2
    1.442695
    """
    ranked = _without_pile(claims, limit)
    lost = 0 if not unbiased else 2 if threshold is None else 1
    if threshold is None:
        if ranked.descending.size < ranked.count:
            raise NoAnswerError("claims holds amounts of 0 or less; give a threshold above 0")
        if ranked.log_excess[-1] == 0:
            raise NoAnswerError("the claims are all equal, so alpha is infinite; give a threshold below them")
        checks.sample(ranked.descending[:3], "claims", at_least=lost + 1)
        threshold = ranked.descending[-1]
    threshold = checks.amounts(checks.positive(threshold, "threshold"), "threshold")
    largest = ranked.descending[0]
    if ranked.censored:
        checks.require(threshold < largest, threshold, "threshold", "enter an amount below limit")
    checks.require(threshold < largest, threshold, "threshold", "no claim is above it, so lower it")
    n = ranked.descending.size - np.searchsorted(ranked.descending[::-1], threshold)
    exact, span = n - ranked.censored, "between there and limit" if ranked.censored else "from there on"
    checks.require(exact > 0, threshold, "threshold", f"no claim is {span}, so lower it")
    checks.require(exact > lost, threshold, "threshold", f"an unbiased alpha needs {lost + 1} claims {span}")
    total = ranked.log_excess[n - 1] + n * _log_gap(ranked.descending[n - 1], threshold)
    _refuse_stray_threshold(ranked, threshold, total)
    return (exact - lost) / total


def _without_pile(claims: ArrayLike, limit: float | None) -> RankedClaims:
    ranked = rank_claims(checks.floats(claims, "claims"), check_limit(limit))
    if ranked.pile:
        raise NoAnswerError(ranked.pile.reason("claims", ENTER_LIMIT))
    return ranked


def _refuse_stray_threshold(ranked: RankedClaims, threshold: Floats, total: Floats) -> None:
    """Refuse a threshold so far below the smallest claim that no Pareto leaves such a gap."""
    smallest = ranked.descending[-1]
    if (far := threshold <= smallest / 10).any():
        # The share of Σ ln(x/threshold) that lies above the smallest claim is a beta variable, whatever alpha.
        chance = np.minimum(ranked.log_excess[-1] / total, 1) ** (ranked.descending.size - ranked.censored - 1)
        cure = f"the claims start far above it, at {show(smallest)}, so enter it in their unit or leave it out"
        checks.require(~far | (chance > 1e-4) | (ranked.log_excess[-1] == 0), threshold, "threshold", cure)


def _log_gap(high: Floats, low: Floats) -> Floats:
    """ln(high/low), without the rounding of a ratio close to 1 or the overflow of a huge one."""
    return np.where(high > 1e9 * low, np.log(high) - np.log(low), np.log1p(np.minimum(high - low, 1e9 * low) / low))
