"""The sum across one band, at one step.

Each line is cut off at the end of the band. That is exact for any tail, because no term is negative: a line beyond the
band takes the sum beyond it.
"""

import numpy as np

from xl_nonlife.core.aggregate.grids.atoms import NO_ATOMS, Atoms
from xl_nonlife.core.aggregate.grids.band_grid import COARSEST_STEPS, BandGrid, _assembled
from xl_nonlife.core.capital.sums.joint_atoms import Stage, convolved, stages
from xl_nonlife.core.capital.sums.terms import Terms
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.memo import remember

# Answers at the end of a band look a few steps further.
_SPARE_STEPS = 12


@remember
def sum_grid(terms: Terms, band: int, level: int) -> BandGrid:
    span, steps = terms.span(band), COARSEST_STEPS << level
    step, size, reach = span / steps, steps + _SPARE_STEPS, span * (1 + (_SPARE_STEPS + 1) / COARSEST_STEPS)
    paired = stages(terms, reach)
    is_exact = bool(paired) and all(stage.is_complete for stage in paired)
    is_exact = is_exact and all(term.is_listed(reach) for term in terms.each)
    if is_exact and level:
        return sum_grid(terms, band, 0)
    total, noise = terms.each[0].survival(step, size, reach, level)
    for number, term in enumerate(terms.each[1:]):
        line = term.survival(step, size, reach, level)
        total, noise = _added(total, 1.0, line.values, 1.0), noise + line.noise
        if paired:
            total += _sharpening(paired[number], step, size)
    if not paired:
        return _assembled(0.0, step, total, NO_ATOMS, noise, exact=False)
    sums = paired[-1].sums
    smooth = total - sums.smeared(step, size)
    atoms = Atoms(sums.amounts, np.append(sums.probabilities[::-1].cumsum()[::-1], 0))
    # What is left where an atom was taken out is the rounding of its place on the grid.
    noise += 1e-15 * steps * float(sums.probabilities.max()) + 1e-14
    return _assembled(0.0, step, smooth, atoms, noise, exact=is_exact)


def _added(first: Floats, first_weight: float, second: Floats, second_weight: float) -> Floats:
    """P(A + B > k) = P(A > k) + Σ P(A = j)·P(B > k − j), for parts of distributions with these total probabilities."""
    return first * second_weight + convolved(-np.diff(first, prepend=first_weight), second)[: first.size]


def _sharpening(stage: Stage, step: float, size: int) -> Floats:
    """What replaces the sum of two smeared atoms by their exact sum, smeared once."""
    earlier, added = (part.smeared(step, size) for part in (stage.earlier, stage.added))
    blurred = _added(earlier, stage.earlier.probabilities.sum(), added, stage.added.probabilities.sum())
    return stage.sums.smeared(step, size) - blurred
