"""The number of claims N through its probability generating function."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import limits
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.combinations.mixture import Mixture
from xl_nonlife.core.distributions.combinations.truncation import Truncated, ZeroModified
from xl_nonlife.core.distributions.families.counts import Binomial, NegativeBinomial, Poisson
from xl_nonlife.core.distributions.numerics.special import log_binomial_term
from xl_nonlife.core.memo import remember

_NEGLIGIBLE = -45.0
# A table has no cancellation, but beyond this length a formula is much quicker.
_SHORT_TABLE = 200


@dataclass(frozen=True)
class PanjerCount:
    """The variance is mean + contagion·mean²: the contagion is 0, 1/size or −1/n for the three families."""

    mean: float
    contagion: float

    def log_pgf(self, u: ArrayLike) -> np.ndarray:
        """ln E[(1 + u)^N], which keeps its digits for a small u."""
        linear = np.multiply(u, self.mean)
        if not self.contagion:
            return linear
        inner = -self.contagion * linear
        logarithm = special.log1p(inner if np.iscomplexobj(inner) else np.maximum(inner, -1))
        return logarithm / -self.contagion

    def given_none(self, chance: float) -> "PanjerCount":
        """N given that none of the claims is of a kind that has this chance."""
        return PanjerCount(self.mean * (1 - chance) / (1 + self.contagion * self.mean * chance), self.contagion)

    def exactly(self, numbers: Floats, chance: float) -> Floats:
        """The probabilities of these numbers of claims of a kind that has this chance."""
        mean = self.mean * chance
        if self.contagion < 0:
            trials = round(-1 / self.contagion)
            return Binomial(trials, min(mean / trials, 1)).pdf(numbers)
        return (NegativeBinomial(1 / self.contagion, mean) if self.contagion else Poisson(mean)).pdf(numbers)


@dataclass(frozen=True)
class CountTable:
    """Any other count: its rising values and their probabilities."""

    values: Floats
    probabilities: Floats

    @property
    def mean(self) -> float:
        return float(self.values @ self.probabilities)

    def log_pgf(self, u: ArrayLike) -> np.ndarray:
        u = np.asarray(u)
        if not np.iscomplexobj(u):
            return np.reshape([self._log_pgf_at(each) for each in u.flat], u.shape)
        # A transform has many points, so it goes through the values instead.
        log_base, power, total = special.log1p(u), np.zeros_like(u), np.zeros_like(u)
        for gap, probability in zip(np.diff(self.values, prepend=0), self.probabilities, strict=True):
            if gap:
                # `power` is (1 + u)^value − 1.
                power = power + (1 + power) * (u if gap == 1 else special.expm1(gap * log_base))
                total = total + probability * power
        return special.log1p(total)

    def _log_pgf_at(self, u: float) -> float:
        log_powers = special.xlog1py(self.values, u)
        less_one = self.probabilities @ np.expm1(log_powers)
        if less_one > -0.5:
            return math.log1p(less_one)
        return np.logaddexp.reduce(log_powers + np.log(self.probabilities))

    def given_none(self, chance: float) -> "CountTable":
        log_shares = special.xlog1py(self.values, -chance) - self.log_pgf(-chance)
        return CountTable(self.values, self.probabilities * np.exp(log_shares))

    def exactly(self, numbers: Floats, chance: float) -> Floats:
        wanted, others = np.broadcast_arrays(numbers[:, None], self.values - numbers[:, None])
        terms = np.exp(log_binomial_term(wanted.ravel(), np.maximum(others, 0).ravel(), chance, 1 - chance))
        return np.where(others >= 0, terms.reshape(others.shape), 0) @ self.probabilities


@dataclass(frozen=True)
class MixedCount:
    """A weighted sum of generating functions. A negative weight takes away what a truncation cuts off."""

    parts: tuple["ClaimCount", ...]
    weights: Floats

    @property
    def mean(self) -> float:
        return float(self.weights @ [part.mean for part in self.parts])

    def log_pgf(self, u: ArrayLike) -> np.ndarray:
        logs = np.array([part.log_pgf(u) for part in self.parts])
        less_one = np.tensordot(self.weights, special.expm1(logs), 1)
        if np.iscomplexobj(less_one):
            return special.log1p(less_one)
        whole = np.maximum(np.tensordot(self.weights, np.exp(logs), 1), 0)
        return np.where(less_one > -0.5, np.log1p(less_one), np.log(whole))

    def given_none(self, chance: float) -> "MixedCount":
        weights = self.weights * np.exp([part.log_pgf(-chance) for part in self.parts])
        kept = np.flatnonzero(weights)
        return MixedCount(tuple(self.parts[at].given_none(chance) for at in kept), weights[kept] / weights.sum())

    def exactly(self, numbers: Floats, chance: float) -> Floats:
        return np.maximum(self.weights @ [part.exactly(numbers, chance) for part in self.parts], 0)


ClaimCount = PanjerCount | CountTable | MixedCount


def panjer_count(frequency: Distribution) -> PanjerCount | None:
    """None for a count outside the three families."""
    if isinstance(frequency, Poisson) or frequency.support[1] == 0:
        return PanjerCount(frequency.mean, 0.0)
    if isinstance(frequency, NegativeBinomial):
        return PanjerCount(frequency.mean, 1 / frequency.size)
    if isinstance(frequency, Binomial):
        return PanjerCount(frequency.mean, -1 / frequency.n)
    return None


@remember
def claim_count(frequency: Distribution) -> ClaimCount:
    """The count for the grids, whose every transform goes through all the values of a table."""
    if count := panjer_count(frequency):
        return count
    points = frequency._nodes(-np.inf, np.inf, 1)
    likely = points.log_weight > _NEGLIGIBLE
    values, positions = np.unique(np.rint(points.x[likely]), return_inverse=True)
    if values.size > _SHORT_TABLE and (mixed := _mixed_count(frequency)):
        return mixed
    cure = "fit a poisson or negbinomial with FREQUENCY_FIT"
    limits.refuse_above(limits.COUNT_VALUES, values.size, "different counts in frequency", cure)
    probabilities = np.bincount(positions, np.exp(points.log_weight[likely]))
    return CountTable(values, probabilities / probabilities.sum())


def _mixed_count(frequency: Distribution) -> MixedCount | None:
    if isinstance(frequency, ZeroModified):
        frequency = frequency._law
    if isinstance(frequency, Mixture):
        return MixedCount(tuple(map(claim_count, frequency.dists)), frequency.shares)
    if isinstance(frequency, Truncated) and frequency.upper is None:
        whole, kept = frequency.dist, float(frequency.dist.sf(frequency.lower))
        if kept == 1:
            return MixedCount((claim_count(whole),), np.ones(1))
        # Taking away nearly everything would leave too few digits.
        if kept > 0.01:
            parts = claim_count(whole), claim_count(Truncated(whole, -1, frequency.lower))
            return MixedCount(parts, np.array([1 / kept, 1 - 1 / kept]))
    return None
