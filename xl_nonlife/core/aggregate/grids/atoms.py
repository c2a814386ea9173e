"""The amounts that a total takes with a probability of their own: sums of limits, or of observed claims.

A grid smears such an atom over a few steps, and would put half of it on the wrong side however fine it was. So the
atoms are worked out exactly, and take the place of their smeared image.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from xl_nonlife.core.aggregate.discretization import ROUNDING
from xl_nonlife.core.aggregate.grids.bands import BandedModel
from xl_nonlife.core.aggregate.grids.lattice import Survival, total_survival
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.generating_functions import ClaimCount, CountTable
from xl_nonlife.core.memo import remember

_LATTICE_POINTS = 2**19
_MOST_SUMS = 300_000
_MOST_CLAIMS = 64
# Sums of more and more claims are listed for fewer and fewer of the likeliest amounts.
_LIKELIEST = (math.inf, 200, 20, 4, 1)
_NEGLIGIBLE = 1e-13
# The sums of a list this long cannot all be listed, so those that are slight are left to the grid.
_LONG_LIST, _SLIGHT = 2000, 2e-4


@dataclass(frozen=True)
class Source:
    """With probability `weight`, the total is the sum of `count` claims that take only these amounts, or 0."""

    weight: float
    count: ClaimCount
    amounts: Floats
    probabilities: Floats

    def claim_survival(self, points: Floats, size: int) -> Floats:
        """P(X > k), where each amount lies at its point and is shared between the two nearest k."""
        points = np.minimum(points, size)
        below = points.astype(np.intp)
        whole = np.bincount(below, self.probabilities, size + 1)[::-1].cumsum()[::-1]
        return whole[1:] + np.bincount(below, self.probabilities * (points - below), size + 1)[:size]

    def smeared(self, step: float, first: int, size: int) -> Survival:
        values, noise = total_survival(self.count, self.claim_survival(self.amounts / step, size), first)
        return Survival(self.weight * values, self.weight * noise)


@dataclass(frozen=True)
class Atoms:
    """Rising `amounts`; `above[j]` is the probability of those from the j-th on, with those beyond the band.

    If they are all of the total within the band, `elsewhere` is the remaining probability.
    """

    amounts: Floats
    above: Floats
    noise: float = 0.0
    sources: tuple[Source, ...] = ()
    elsewhere: float | None = None


NO_ATOMS = Atoms(np.empty(0), np.zeros(1))


@remember
def atoms_in(model: BandedModel, band: int) -> Atoms:
    if model.severity.is_continuous:
        return NO_ATOMS
    # A little beyond the band, so that no atom outside is smeared into it.
    span = 1.1 * model.span(band)
    amounts, probabilities = claim_atoms(model.severity)
    inside = amounts <= span
    amounts, probabilities = amounts[inside], probabilities[inside]
    others = float(
        np.exp(model.severity.logsf(span)) if model.severity.is_discrete else model.paying - probabilities.sum()
    )
    others = min(max(others, 0.0), 1.0)
    log_weight = float(model.count.log_pgf(-others))
    elsewhere = -math.expm1(log_weight) if model.severity.is_discrete else None
    if not amounts.size or others == 1 or log_weight < math.log(_NEGLIGIBLE):
        return replace(NO_ATOMS, elsewhere=elsewhere)
    if (unit := _common_unit(amounts, span / _LATTICE_POINTS)) is None:
        listed = NO_ATOMS if model.floor else _listed_sums(model)
        return listed if listed.amounts.size and listed.amounts[-1] > span / 100 else NO_ATOMS
    source = Source(math.exp(log_weight), model.count.given_none(others), amounts, probabilities / (1 - others))
    first, size = int(model.floor / unit), int(span / unit) + 2
    claims = source.claim_survival(np.rint(amounts / unit), size)
    values, noise = total_survival(source.count, claims, first, model.method)
    return on_lattice(Survival(values, noise), unit, first, source.weight, (source,), elsewhere)


def on_lattice(
    survival: Survival, unit: float, first: int, weight: float, sources: tuple[Source, ...], elsewhere: float | None
) -> Atoms:
    above = weight * np.minimum.accumulate(np.append(1, np.maximum(survival.values, 0)))
    taken = np.flatnonzero(above[1:] < above[:-1])
    return Atoms(
        (first + taken).astype(float) * unit,
        np.append(weight, above[taken + 1]),
        weight * survival.noise,
        sources,
        elsewhere,
    )


@remember
def claim_atoms(severity: Distribution) -> tuple[Floats, Floats]:
    """The atoms of one claim above 0, and their probabilities."""
    amounts = np.unique(severity._nearest_atom(severity._nodes(0, np.inf, 0).x))
    amounts = amounts[(amounts > 0) & (amounts < np.inf)]
    probabilities = severity.mass(amounts)
    return amounts[probabilities > 0], probabilities[probabilities > 0]


def _common_unit(amounts: Floats, smallest: float) -> float | None:
    """The largest amount of which all are multiples, unless that is below `smallest`."""
    unit = float(amounts[0])
    while unit >= smallest:
        multiples = amounts / unit
        off = np.abs(multiples - np.rint(multiples)) > ROUNDING / 2 * multiples
        if not off.any():
            return float(amounts[-1] / np.rint(multiples[-1]))
        parts = Fraction(multiples[off.argmax()]).limit_denominator(int(unit / smallest)).denominator
        if parts == 1:
            break
        unit /= parts
    return None


@remember
def _listed_sums(model: BandedModel) -> Atoms:
    """Without a common unit, the sums of few claims one by one. Sums of more are so many that each is slight."""
    amounts, probabilities = claim_atoms(model.severity)
    chances = model.count.exactly(np.arange(_MOST_CLAIMS + 1.0), model.paying)
    order = np.argsort(-probabilities, kind="stable")
    paid = -math.expm1(model.log_nothing)
    sources, found, done = [], [], 0
    for likeliest in _LIKELIEST:
        kept = np.sort(order[: int(min(likeliest, order.size))])
        share = probabilities[kept].sum()
        weights = chances * min(share / model.paying, 1) ** np.arange(chances.size)
        needed = np.flatnonzero(weights > _NEGLIGIBLE * weights[1:].max()).max(initial=0)
        if needed <= done or weights[done + 1 :].max() < _NEGLIGIBLE * paid:
            break
        if done and amounts.size > _LONG_LIST and _are_slight(model, chances, amounts[kept], probabilities[kept], done):
            break
        sums = _sums(amounts[kept], probabilities[kept] / share, needed)
        if (numbers := np.arange(done + 1, len(sums) + 1)).size and (weight := weights[numbers].sum()) > 0:
            found += [(sums[n - 1][0], sums[n - 1][1] * weights[n]) for n in numbers]
            count = CountTable(numbers.astype(float), weights[numbers] / weight)
            sources.append(Source(float(weight), count, amounts[kept], probabilities[kept] / share))
            done = len(sums)
    if not found:
        return NO_ATOMS
    totals, masses = _merged(*map(np.concatenate, zip(*found, strict=True)))
    above = np.append(masses[::-1].cumsum()[::-1], 0)
    complete = model.severity.is_discrete and paid - above[0] < 10 * _NEGLIGIBLE * paid
    return Atoms(totals, above, 10 * _NEGLIGIBLE * paid * complete, tuple(sources), 0.0 if complete else None)


def _are_slight(model: BandedModel, chances: Floats, amounts: Floats, probabilities: Floats, done: int) -> bool:
    """Whether no sum of more than `done` of these claims shows beside the probability on either side of it."""
    numbers = np.arange(done + 1, chances.size)
    masses = chances[numbers] * np.minimum(
        special.factorial(numbers) * (probabilities.max() / model.paying) ** numbers, 1
    )
    above = -np.expm1(model.count.log_pgf(-np.exp(model.severity.logsf(numbers * amounts.max()))))
    beside = np.minimum(above, max(math.exp(model.log_nothing), 1e-4))
    return bool((masses <= _SLIGHT * beside + _NEGLIGIBLE).all())


def _sums(amounts: Floats, probabilities: Floats, most: int) -> list[tuple[Floats, Floats]]:
    """The distributions of the sums of 1, 2, … claims, as far as they are quick to list."""
    sums, work = [(amounts, probabilities)], 0
    while len(sums) < most and (work := work + sums[-1][0].size * amounts.size) <= _MOST_SUMS:
        totals, masses = sums[-1]
        sums.append(_merged(np.add.outer(amounts, totals).ravel(), np.outer(probabilities, masses).ravel()))
    return sums


def _merged(totals: Floats, masses: Floats) -> tuple[Floats, Floats]:
    order = np.argsort(totals, kind="stable")
    totals = totals[order]
    starts = np.flatnonzero(np.diff(totals, prepend=-np.inf) > ROUNDING / 2 * totals)
    return totals[starts], np.add.reduceat(masses[order], starts)
