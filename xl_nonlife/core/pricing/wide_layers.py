"""A layer far wider than a year's usual loss, as when 999999 stands for unlimited.

No grid can tell the usual claims apart at the top of such a layer. So the moments are taken without the annual limit,
where they are exact, and one coarse grid gives the little that the limit takes away.
"""

import math

import numpy as np

from xl_nonlife.core.aggregate.compound import Compound
from xl_nonlife.core.aggregate.discretization import unbiased_survival
from xl_nonlife.core.aggregate.grids.lattice import Survival, total_survival
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions import Distribution, Table
from xl_nonlife.core.distributions.families.counts import Binomial, NegativeBinomial, Poisson
from xl_nonlife.core.distributions.generating_functions import claim_count
from xl_nonlife.core.pricing.terms import Terms

_WIDE = 200
_STEPS = 4096
# The claims of a year reach so many limits too rarely to matter.
_LIMITS = 4


def is_wide(year: Compound, terms: Terms) -> bool:
    """`year` is the sum in the layer before the annual terms."""
    return terms.annual_limit < math.inf and terms.limit > _WIDE * max(year.mean, terms.aggregate_deductible) > 0


def wide_sd(year: Compound, terms: Terms, mean: float) -> float | None:
    """The sd of what is paid, which has this mean. None where the deductible leaves too few digits."""
    deductible, step = terms.aggregate_deductible, terms.limit / _STEPS
    whole = year.variance + year.mean**2
    square = whole
    if deductible:
        square -= float(year.limited_moment(deductible, 2) + 2 * deductible * year.stop_loss(deductible))
    survival = _coarse(year, terms)
    edges = np.maximum(np.arange(survival.values.size + 1) * step - deductible, terms.annual_limit)
    square -= float(np.diff(edges**2) @ np.where(survival.values > survival.noise, survival.values, 0))
    variance = square - mean**2
    return math.sqrt(variance) if variance > whole / 20 else None


def wide_exhaustion(year: Compound, terms: Terms) -> float | None:
    """The chance of paying the annual limit. None where the ordinary grids can tell it."""
    losses, deductible = 1 + terms.reinstatements, terms.aggregate_deductible
    if losses % 1 or deductible > terms.limit / _STEPS:
        return None
    total_loss, count = float(year.severity.mass(terms.limit)), claim_count(year.frequency)
    just_enough, *more = count.exactly(losses + np.arange(_LIMITS, dtype=float), total_loss).tolist()
    values, noise = _coarse(year, terms)
    reaching = float(values[int(losses) * _STEPS - 1]) if losses <= _LIMITS else 0.0
    reaching = reaching if reaching > 1000 * noise else just_enough + sum(more)
    if not deductible or not just_enough:
        return reaching
    # With just enough total losses, the other claims of the year must still fill the deductible.
    others = _other_claims(year.frequency, losses)
    rest = Compound(others, year.severity)
    too_little = (rest.cdf(deductible) - rest.mass(deductible)) / np.exp(claim_count(others).log_pgf(-total_loss))
    return max(reaching - just_enough * float(too_little), 0.0)


def _coarse(year: Compound, terms: Terms) -> Survival:
    claims = unbiased_survival(year.severity, terms.limit / _STEPS, _STEPS)
    return total_survival(claim_count(year.frequency), np.pad(claims, (0, (_LIMITS - 1) * _STEPS)), 0)


def _other_claims(frequency: Distribution, known: float) -> Distribution:
    """The number of further claims in a year that is known to have so many of a rare kind."""
    if isinstance(frequency, NegativeBinomial):
        return NegativeBinomial(frequency.size + known, frequency.mean * (1 + known / frequency.size))
    if isinstance(frequency, Binomial):
        return Binomial(frequency.n - known, frequency.p)
    if isinstance(frequency, Poisson):
        return frequency
    counts, log_weights = frequency._nodes(known - 0.5, math.inf, 1)
    return Table(np.rint(counts) - known, np.exp(log_weights) * special.comb(counts, known))
