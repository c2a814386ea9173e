"""The claims that stay below a layer, drawn as a year's total so that their number costs no time."""

from dataclasses import dataclass, replace

import numpy as np

from xl_nonlife.core.aggregate.compound import Compound
from xl_nonlife.core.aggregate.grids.grid_method import draw_from_grids
from xl_nonlife.core.aggregate.simulation import draw_totals
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution, Truncated
from xl_nonlife.core.distributions.families.counts import NegativeBinomial, Poisson

# Up to here, drawing each claim is quicker than building the grids.
_FEW_CLAIMS = 2_000_000


@dataclass(frozen=True)
class SmallClaims:
    """All claims number `frequency`. The `share` of them that is large is not among these, which follow `severity`."""

    frequency: Poisson | NegativeBinomial
    severity: Distribution
    share: float

    @classmethod
    def below(cls, cut: float, frequency: Distribution, severity: Distribution) -> "SmallClaims | None":
        """None where the claims cannot be parted in this way."""
        if not isinstance(frequency, (Poisson, NegativeBinomial)) or severity.support[0] < 0:
            return None
        share = float(severity.sf(cut))
        return cls(frequency, Truncated(severity, -1, cut), share) if 0 < share < 1 else None

    @property
    def large_frequency(self) -> Distribution:
        return replace(self.frequency, mean=self.frequency.mean * self.share)

    def totals(self, rng: np.random.Generator, large_counts: Floats) -> Floats:
        """For years with these numbers of large claims."""
        years, mean = large_counts.size, self.frequency.mean * (1 - self.share)
        if isinstance(self.frequency, Poisson):
            return self._draw(Poisson(mean), rng, years)
        # Beside k large claims the count is negative binomial again, with k added to its size. Sizes add up over
        # independent counts, so one grid for each binary digit of k serves all years.
        size, counts = self.frequency.size, large_counts.astype(np.int64)
        mean_per_size = mean / (size + self.frequency.mean * self.share)
        totals = self._draw(NegativeBinomial(size, size * mean_per_size), rng, years)
        for digit in range(int(counts.max()).bit_length()):
            if (at := (counts >> digit & 1).nonzero()[0]).size:
                totals[at] += self._draw(NegativeBinomial(2**digit, 2**digit * mean_per_size), rng, at.size)
        return totals

    def _draw(self, frequency: Distribution, rng: np.random.Generator, years: int) -> Floats:
        if frequency.mean * years <= _FEW_CLAIMS:
            return draw_totals(frequency, self.severity, rng, years).totals
        return draw_from_grids(Compound(frequency, self.severity), rng, years)
