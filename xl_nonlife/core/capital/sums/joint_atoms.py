"""The amounts that a sum takes with a probability of their own: an atom of every line, added up."""

import math
from typing import NamedTuple

import numpy as np

from xl_nonlife.core.aggregate.grids.atoms import _common_unit, _merged
from xl_nonlife.core.aggregate.grids.lattice import _quick_length
from xl_nonlife.core.capital.sums.terms import Masses, Terms
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.memo import remember

_MOST_PAIRS = 1_000_000
_LATTICE_POINTS = 2**20
# Where there are too many sums to list, less likely ones stay smeared.
_SLIGHT = 1e-7


class Stage(NamedTuple):
    """Adding one more line: the atoms so far and those of the line that are paired, and all their sums."""

    earlier: Masses
    added: Masses
    sums: Masses
    is_complete: bool


@remember
def stages(terms: Terms, reach: float) -> tuple[Stage, ...]:
    """A stage for each line after the first, or none if the sum has no atoms to list."""
    if any(term.dist.is_continuous for term in terms.each):
        return ()
    found, sums = [], terms.each[0].atoms(reach)
    floors = [term.factor * term.floor for term in terms.each]
    for number, term in enumerate(terms.each[1:], 1):
        stage = _paired(sums, term.atoms(reach), (sum(floors[:number]), floors[number]))
        if not stage.sums.amounts.size:
            return ()
        found.append(stage)
        sums = stage.sums.take(stage.sums.amounts <= reach)
    return tuple(found)


def convolved(first: Floats, second: Floats) -> Floats:
    size = first.size + second.size - 1
    length = _quick_length(size)
    return np.fft.irfft(np.fft.rfft(first, length) * np.fft.rfft(second, length), length)[:size]


def _paired(earlier: Masses, added: Masses, floors: tuple[float, float]) -> Stage:
    is_complete = earlier.amounts.size * added.amounts.size <= _MOST_PAIRS
    if not is_complete:
        if unit := _lattice_unit(earlier.amounts + floors[0], added.amounts + floors[1]):
            return Stage(earlier, added, _on_lattice(earlier, added, unit), True)
        earlier, added = _notable(earlier, added), _notable(added, earlier)
        earlier = _likeliest(earlier, max(_MOST_PAIRS // max(added.amounts.size, 1), math.isqrt(_MOST_PAIRS)))
        added = _likeliest(added, _MOST_PAIRS // max(earlier.amounts.size, 1))
    sums = np.add.outer(earlier.amounts, added.amounts).ravel()
    chances = np.outer(earlier.probabilities, added.probabilities).ravel()
    return Stage(earlier, added, Masses(*_merged(sums, chances)) if sums.size else Masses(sums, chances), is_complete)


def _lattice_unit(first: Floats, second: Floats) -> float | None:
    """The amount of which both lists hold only multiples, unless they span too many of them."""
    amounts = np.union1d(np.abs(first), np.abs(second))
    # Beside the largest, small amounts have lost digits on their way through the floors.
    unit = _common_unit(amounts[amounts > amounts[-1] / 100], max(np.ptp(first), np.ptp(second)) / _LATTICE_POINTS)
    return unit if unit and np.allclose(amounts / unit, np.rint(amounts / unit), 1e-12, 1e-6) else None


def _on_lattice(earlier: Masses, added: Masses, unit: float) -> Masses:
    def by_point(atoms: Masses) -> Floats:
        points = np.rint((atoms.amounts - atoms.amounts[0]) / unit).astype(np.intp)
        return np.bincount(points, atoms.probabilities).astype(float)

    chances = convolved(by_point(earlier), by_point(added))
    amounts = earlier.amounts[0] + added.amounts[0] + unit * np.arange(chances.size, dtype=float)
    return Masses(amounts, chances).take(chances > 1e-15 * chances.max())


def _notable(atoms: Masses, partners: Masses) -> Masses:
    return atoms.take(atoms.probabilities * partners.probabilities.max() > _SLIGHT)


def _likeliest(atoms: Masses, count: int) -> Masses:
    return atoms.take(np.sort(np.argsort(-atoms.probabilities, kind="stable")[:count]))
