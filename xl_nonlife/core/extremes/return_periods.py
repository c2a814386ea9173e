"""How often claims exceed a level."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution, Empirical
from xl_nonlife.core.distributions.families.counts import as_frequency
from xl_nonlife.core.distributions.generating_functions import CountTable, panjer_count

# The reciprocal of a smaller probability is beyond what a cell holds.
NEVER = 1e-307


@dataclass(frozen=True)
class Exceedance:
    """`share` is the probability that one claim exceeds `level`. The results have the shape of `level`."""

    counts: Distribution
    level: Floats
    share: Floats

    @property
    def frequency(self) -> Floats:
        return self.counts.mean * self.share

    @property
    def probability(self) -> Floats:
        """1 − E[(1 − share)^N]."""
        count = panjer_count(self.counts) or _table(self.counts, self.share.size)
        with np.errstate(divide="ignore"):
            return 0.0 - np.expm1(count.log_pgf(-self.share))

    @property
    def return_period(self) -> Floats:
        probability = self.probability
        cure = "no claim exceeds it, so the return period is infinite; lower the level"
        checks.require(probability > NEVER, self.level, "level", cure)
        return 1 / probability


def exceedance(frequency: Distribution | float, severity: Distribution, level: ArrayLike) -> Exceedance:
    """The claims above `level` in a period with N claims; a number for `frequency` is a Poisson mean.

    Their `frequency` is E[N]·S(level), the `probability` of at least one is 1 − E[(1 − S(level))^N], and the
    `return_period` is its reciprocal. This follows from the independence of the claims.

    >>> from xl_nonlife.core.distributions import parse
    >>> round(float(exceedance(4, parse("pareto(2, 50)"), level=100).probability), 6)  # 1 − 1/e
    0.632121
    """
    level = checks.finite(level, "level")
    return Exceedance(as_frequency(frequency), level, severity.sf(level))


def _table(counts: Distribution, levels: int) -> CountTable:
    k = _likely_counts(counts)
    limits.refuse_above(limits.EXCEEDANCE_TERMS, k.size * levels, "terms to add up", "select fewer cells in level")
    return CountTable(k, counts.mass(k))


def _likely_counts(counts: Distribution) -> Floats:
    if isinstance(counts, Empirical):
        return np.unique(counts.values)
    first, last = counts.support[0], float(counts.isf(1e-30))
    cure = "use a poisson, negbinomial or binomial for frequency"
    limits.refuse_above(limits.LIST_VALUES, last - first, "possible numbers of claims", cure)
    return np.arange(first, last + 1)
