"""A total to be worked out on grids, and the bands of amounts that get a grid each.

No single grid serves both the median and the far tail. Band j reaches from the floor to floor + width·4^j, and a
question goes to the narrowest band that holds it. An answer therefore never depends on what was asked before.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.grids.lattice import Algorithm
from xl_nonlife.core.checks import Floats, Integers
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.generating_functions import ClaimCount, PanjerCount
from xl_nonlife.core.memo import remember

SMALLEST, LARGEST = 1e-290, 1e300
# ln of the probability that may lie below the floor.
_BELOW_FLOOR = -50.0
_FEW_CLAIMS = 200


class Rhythm(NamedTuple):
    """The claims lie near multiples of `period`. With a `strength` near 1, even sums of many of them do."""

    period: float
    strength: float
    typical_claim: float


@dataclass(frozen=True)
class BandedModel:
    """`paying` is P(X > 0). With a `step`, the claims are moved onto its multiples."""

    count: ClaimCount
    severity: Distribution
    method: Algorithm
    step: float | None
    paying: float
    floor: float
    width: float
    rhythm: Rhythm

    @property
    def log_nothing(self) -> float:
        """ln P(S = 0)."""
        return float(self.count.log_pgf(-self.paying))

    def span(self, band: int) -> float:
        span = float(np.ldexp(self.width, 2 * band))
        demand = "that is beyond the amounts that a grid can hold, so choose a less extreme question or severity"
        checks.require(SMALLEST / 16 < span < 16 * LARGEST, np.clip(span, SMALLEST, LARGEST), "the total", demand)
        return span

    def band_of(self, x: Floats) -> Integers:
        bands = np.ceil((np.log2(np.maximum(x - self.floor, SMALLEST)) - math.log2(self.width)) / 2).astype(np.intp)
        return np.maximum(bands, 0) if self.floor or self.step else bands


@remember
def make_model(count: ClaimCount, severity: Distribution, method: Algorithm) -> BandedModel:
    """The bands are measured in typical claims, so that the results scale with the currency unit."""
    level = float(severity.logsf(0))
    paying, claims = math.exp(level), count.mean * math.exp(level)
    typical = min(max(float(severity.inverse_logsf(level - math.log(2))), SMALLEST), LARGEST / max(claims, 1))
    floor, width = 0.0, 3 * typical * max(claims, 1)
    if claims > _FEW_CLAIMS and isinstance(count, PanjerCount):
        floor, width = _window(count, severity, typical) or (floor, width)
    return BandedModel(count, severity, method, None, paying, floor, width, _rhythm(severity, typical, level))


def _rhythm(severity: Distribution, typical: float, log_paying: float) -> Rhythm:
    """The highest peak of the characteristic function, among periods from a typical claim down to an eighth."""
    survival = np.exp(severity.logsf((np.arange(1024) + 0.5) * (typical / 64)) - log_paying)
    peaks = np.fft.rfft(-np.diff(survival, prepend=1), 8192).real
    best = 112 + int(peaks[112:1024].argmax())
    return Rhythm(typical * 128 / best, float(peaks[best]), typical)


def _window(count: PanjerCount, severity: Distribution, typical: float) -> tuple[float, float] | None:
    """A floor and a width for a total of many claims, which keeps far from 0.

    By Chernoff's bound P(S < floor) ≤ exp(t·floor)·E[exp(−tS)], for any t and with the claims capped anywhere.
    """
    caps = typical * 2.0 ** np.arange(-8, 40, 0.25)
    caps = caps[caps < LARGEST]
    layers = severity.layer_mean(np.append(0, caps[:-1]), caps) / typical
    means, squares = layers.cumsum(), (2 * caps / typical * layers).cumsum()
    t = (means / squares) * 2.0 ** -np.arange(0, 24, 0.5)[:, None]
    floors = (_BELOW_FLOOR - count.log_pgf(t * (t * squares / 2 - means))) / t
    best = np.unravel_index(np.where(np.isfinite(floors), floors, 0).argmax(), floors.shape)
    floor, centre = floors[best], count.mean * means[best[1]]
    if not centre / 2 < floor < centre:
        return None
    # Where the claims end, a higher cap changes nothing.
    cap = min(caps[best[1]], severity.support[1])
    return float(floor * typical), float(max(2 * (centre - floor) * typical, min(cap, floor * typical)))
