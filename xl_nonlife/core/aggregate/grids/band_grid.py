"""The distribution of a total across one band, at one fineness."""

import math
from dataclasses import dataclass

import numpy as np

from xl_nonlife.core import limits
from xl_nonlife.core.aggregate.discretization import ROUNDING, unbiased_survival
from xl_nonlife.core.aggregate.grids.atoms import NO_ATOMS, Atoms, atoms_in, on_lattice
from xl_nonlife.core.aggregate.grids.bands import BandedModel
from xl_nonlife.core.aggregate.grids.lattice import total_survival
from xl_nonlife.core.checks import Floats, Integers
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember

# Each level of fineness halves the step.
COARSEST_STEPS = 1024
LEVELS = 11
# The steps across which a corner is rounded off.
_CORNER = 4


@dataclass(frozen=True)
class BandGrid:
    """S(x) is the sum of a smooth part and of the atoms above x.

    The smooth part is a straight line between its values at start + step/2, start + 3·step/2, …
    The `area` fields are running integrals from `start`. An `exact` grid has no smooth part within its band.
    """

    start: float
    step: float
    smooth: Floats
    smooth_area: Floats
    atoms: Floats
    above: Floats
    atom_area: Floats
    noise: float
    exact: bool

    def sf(self, x: Floats) -> Floats:
        smooth, atoms = self._smooth(x)[0], self.above[self._atoms_up_to(x)]
        if self.atoms.size and not self.exact:
            # The smooth part has a corner at a large atom, which the grid rounds off, so it is read from the right.
            at_corner = self.mass(x) > 0.01 * (smooth + atoms)
            near, far = (self._smooth(x[at_corner] + n * _CORNER * self.step)[0] for n in (1, 2))
            smooth[at_corner] = 2 * near - far
        return smooth + atoms

    def mass(self, x: Floats) -> Floats:
        return self.above[self.atoms.searchsorted(x * (1 - ROUNDING))] - self.above[self._atoms_up_to(x)]

    def density(self, x: Floats) -> Floats:
        return (self._smooth(x - self.step / 2)[0] - self._smooth(x + self.step / 2)[0]) / self.step

    def limited_mean(self, x: Floats) -> Floats:
        """E[min(S, x)], which leaves out what lies beyond the grid and so is right for any tail."""
        inside = np.maximum(x, self.start)
        passed = self.atoms.searchsorted(inside, "right")
        atoms = self.atom_area[passed] + self.above[passed] * (inside - self.start)
        return np.minimum(x, self.start) + self._smooth(inside)[1] + atoms

    def isf(self, q: Floats) -> Floats:
        """The smallest x with S(x) ≤ q; infinite if that lies beyond the grid."""
        after_atom = self._smooth(self.atoms)[0] + self.above[1:]
        passed = (-after_atom).searchsorted(-q)
        target = q - self.above[passed]
        reached = self.smooth.size - self.smooth[::-1].searchsorted(target, "right")
        higher, lower = self.smooth.take(reached - 1, mode="clip"), self.smooth.take(reached, mode="clip")
        x = self.start + self.step * (reached - 0.5 + (higher - target) / (higher - lower))
        x = np.where(reached == 0, self.start, np.where(reached == self.smooth.size, np.inf, x))
        bounds = np.concatenate([[0], self.atoms, [np.inf]])
        return np.clip(x, bounds[passed], bounds[passed + 1])

    def _atoms_up_to(self, x: Floats) -> Integers:
        return self.atoms.searchsorted(x * (1 + ROUNDING), "right")

    def _smooth(self, x: Floats) -> tuple[Floats, Floats]:
        """Its value and its integral."""
        position = (x - self.start) / self.step - 0.5
        cell = np.clip(position, 0, self.smooth.size - 2).astype(np.intp)
        left, across = self.smooth[cell], position - cell
        value = left + (self.smooth[cell + 1] - left) * np.clip(across, 0, 1)
        return value, self.smooth_area[cell] + self.step * across * (left + value) / 2


@remember
def make_grid(model: BandedModel, band: int, level: int) -> BandGrid:
    span = model.span(band)
    if model.step is not None and not _is_remote(model, model.step, span):
        return make_grid(model, band, 0) if level else _with_given_step(model, model.step, span)
    atoms = atoms_in(model, band) if model.step is None else NO_ATOMS
    if atoms.elsewhere is not None:
        return make_grid(model, band, 0) if level else _exact(atoms, model.floor, span)
    steps = COARSEST_STEPS << (level + _levels_to_skip(model, span))
    if steps > COARSEST_STEPS << LEVELS:
        raise NoAnswerError("these claims are too nearly equal for the grid to answer to 0.1 %; use simulation")
    step = span / steps
    first = max(int(model.floor / step) - _margin(model), 0)
    size = math.ceil(model.floor / step) - first + steps + 2 * _CORNER + 2
    limits.refuse_above(limits.COMPOUND_POINTS, size, "grid points", "lower the frequency, or use the method gamma")
    smooth, noise = total_survival(model.count, unbiased_survival(model.severity, step, size), first, model.method)
    for source in atoms.sources:
        smeared = source.smeared(step, first, size)
        smooth, noise = smooth - smeared.values, noise + smeared.noise
    return _assembled(first * step, step, smooth, atoms, noise, exact=False)


def _levels_to_skip(model: BandedModel, span: float) -> int:
    """Nearly equal claims make a total that rises in stairs, and all grids that blur them agree on a wrong slope."""
    period, strength, typical_claim = model.rhythm
    lowest = model.floor or span / 4
    claims = lowest / typical_claim
    if period < 2e-4 * lowest or max(strength, 0) ** max(claims, 1) < 1e-3:
        return 0
    blur = span / COARSEST_STEPS * math.sqrt(2 * claims) / 2
    return math.ceil(math.log2(max(blur / (0.8 * period), 1)))


def _margin(model: BandedModel) -> int:
    """The steps by which sharing each claim between two points can take the total below the floor (Hoeffding)."""
    return int(5 * math.sqrt(model.count.mean * model.paying))


def _is_remote(model: BandedModel, step: float, span: float) -> bool:
    """Whether a band lies so far beyond the usual totals and the step that the step no longer shows."""
    return span > 2**17 * step and span > 4000 * model.rhythm.typical_claim * max(model.count.mean, 1)


def _with_given_step(model: BandedModel, step: float, span: float) -> BandGrid:
    cure = "enter a larger step, or leave it out"
    limits.refuse_above(limits.COMPOUND_POINTS, span / step - 1, "grid points", cure)
    claims = unbiased_survival(model.severity, step, round(span / step) + 1)
    return _exact(on_lattice(total_survival(model.count, claims, 0, model.method), step, 0, 1.0, (), 0.0), 0.0, span)


def _exact(atoms: Atoms, start: float, span: float) -> BandGrid:
    return _assembled(start, span, np.full(2, atoms.elsewhere), atoms, 0.0, exact=True)


def _assembled(start: float, step: float, smooth: Floats, atoms: Atoms, noise: float, *, exact: bool) -> BandGrid:
    # The areas come first: forcing the rounding errors into a falling line would bias their sum.
    smooth_area = step * (smooth.cumsum() - smooth / 2)
    falling = np.maximum(np.minimum.accumulate(smooth), 0)
    atom_area = np.append(0, (np.diff(atoms.above) * (start - atoms.amounts)).cumsum())
    return BandGrid(
        start, step, falling, smooth_area, atoms.amounts, atoms.above, atom_area, noise + atoms.noise, exact
    )
