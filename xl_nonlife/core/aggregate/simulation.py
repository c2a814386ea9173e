"""The total from simulated years, which answers only what its sample can."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.aggregate.base_method import BaseMethod
from xl_nonlife.core.aggregate.discretization import ROUNDING
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution, Empirical, Excess, Layer, Net, Scale, Shift, Splice
from xl_nonlife.core.distributions.numerics.elementwise import fill
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.memo import remember

_USUAL_CLAIMS = 20_000_000
_FEWEST_YEARS = 10_000
_CHUNK, _LONG_CHUNK = 2**16, 2**20
_LARGEST_KEPT = 1000
# An answer needs this many years beyond it, and a standard error within this share.
_FEWEST_BEYOND, _STANDARD_ERROR = 20, 0.1
_CURE = "use the method fft"


@dataclass(frozen=True)
class Draw:
    counts: Floats
    totals: Floats
    largest_claims: Floats


def is_quick_to_draw(frequency: Distribution, years: int) -> bool:
    return frequency.mean * years <= _USUAL_CLAIMS


def work_per_year(frequency: Distribution, severity: Distribution) -> float:
    return 1 + frequency.mean * severity._draw_work(_CHUNK)


def draw_totals(frequency: Distribution, severity: Distribution, rng: np.random.Generator, years: int) -> Draw:
    """The claims of all years are drawn as one stream, a chunk at a time."""
    counts = frequency.sample(rng, years)
    limits.refuse_above(2 * limits.SIMULATED_CLAIMS, counts.sum(), "claims to simulate", _CURE)
    with_claims = np.flatnonzero(counts)
    starts = (counts.cumsum() - counts)[with_claims].astype(np.intp)
    totals, largest, claims = np.zeros(years), np.empty(0), int(counts.sum())
    if severity._draw_work(min(claims, _CHUNK)) * claims > limits.SIMULATION_WORK:
        raise InputError(f"simulating {claims:,} claims of this severity would take minutes; {_CURE}")
    size = _chunk_size(severity)
    for done in range(0, claims, size):
        chunk = severity.sample(rng, min(size, claims - done))
        touched = slice(starts.searchsorted(done, "right") - 1, starts.searchsorted(done + chunk.size))
        totals[with_claims[touched]] += np.add.reduceat(chunk, np.maximum(starts[touched] - done, 0))
        contenders = chunk[chunk > largest[0]] if largest.size == _LARGEST_KEPT else chunk
        largest = np.sort(np.append(largest, contenders))[-_LARGEST_KEPT:]
    if not (np.abs(totals) <= limits.AMOUNT).all():
        raise NoAnswerError(f"some simulated years are too large to calculate with; {_CURE}")
    return Draw(counts, totals, largest)


def _chunk_size(severity: Distribution) -> int:
    """Each search for quantiles has a high fixed cost. Only draws by inversion are the same in chunks of any size."""
    while isinstance(severity, (Layer, Net, Scale, Shift)):
        severity = severity.dist
    return _LONG_CHUNK if isinstance(severity, (Splice, Excess)) and severity._inverse_work() > 1 else _CHUNK


@remember
def _simulate(frequency: Distribution, severity: Distribution, years: int, seed: int) -> tuple[Empirical, Floats]:
    draw = draw_totals(frequency, severity, np.random.default_rng(seed), years)
    return Empirical(draw.totals), draw.largest_claims


@dataclass(frozen=True)
class SimulationMethod(BaseMethod):
    seed: int
    _cure: ClassVar[str] = _CURE

    def __post_init__(self) -> None:
        limits.refuse_above(limits.SIMULATED_CLAIMS, self.years * self.frequency.mean, "claims to simulate", _CURE)

    @property
    def years(self) -> int:
        return max(int(_USUAL_CLAIMS / max(self.frequency.mean, _USUAL_CLAIMS / limits.SIMULATIONS)), _FEWEST_YEARS)

    @property
    def _claim(self) -> Distribution:
        """What a large claim adds to the total."""
        return self.severity

    def _simulated(self) -> tuple[Empirical, Floats]:
        """The totals, and the largest values of `_claim` within them."""
        return _simulate(self.frequency, self.severity, self.years, self.seed)

    @property
    def _sampled(self) -> Empirical:
        return self._simulated()[0]

    def _require(self, holds: ArrayLike, values: ArrayLike, name: str) -> None:
        demand = f"{self.years:,} simulated years are too few to answer that, so {self._cure}"
        checks.require(holds, values, name, demand)

    def _beyond(self, x: ArrayLike) -> Floats:
        return self.years * self._sampled.sf(_past_rounding(x))

    def _cdf(self, x: Floats) -> Floats:
        return self._sampled.cdf(_past_rounding(x))

    def _logsf(self, x: Floats) -> Floats:
        return self._sampled.logsf(_past_rounding(x))

    def _sf(self, x: Floats) -> Floats:
        beyond = self._beyond(x)
        self._require(beyond >= _STANDARD_ERROR**-2, x, "x")
        return beyond / self.years

    def _log_mass(self, x: Floats) -> Floats:
        share = self._cdf(x) - self._sampled.cdf(np.nextafter(x - ROUNDING * np.abs(x), -np.inf))
        # A total that occurs once need not be an atom.
        return np.log(np.where(share * self.years > 1.5, share, 0))

    def _logpdf(self, x: Floats) -> Floats:
        demand = f"a simulation has no density, and too few of its years are exactly that, so {self._cure}"
        checks.require((x == 0) | (not self._claim.is_continuous), x, "x", demand)
        log_mass = self._log_mass(x)
        checks.require(np.exp(log_mass) * self.years >= _STANDARD_ERROR**-2, x, "x", demand)
        return log_mass

    def _nearest_atom(self, x: Floats) -> Floats:
        return self._sampled._nearest_atom(x)

    def _inverse_logsf(self, level: Floats) -> Floats:
        p = -np.expm1(level)
        self._require(np.minimum(p, 1 - p) * self.years > _FEWEST_BEYOND - 0.5, p, "p")
        sampled, shift = self._sampled, np.sqrt(p * (1 - p) / self.years)
        below, found, above = sampled.quantile([p - shift, p, p + shift])
        size = np.abs(found) if self.support[0] >= 0 else np.maximum(np.abs(found), sampled.sd)
        is_sharp = (above - below) / 2 <= _STANDARD_ERROR * size
        is_at_jump = ~is_sharp & np.isfinite(self._log_mass(below) + self._log_mass(above))
        jump = (
            "the quantile jumps near that level, and a simulation cannot tell on which side it lies, so move p a little"
        )
        checks.require(~is_at_jump, p, "p", jump)
        self._require(is_sharp, p, "p")
        return found

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        return draw_totals(self.frequency, self.severity, rng, n).totals

    def _draw_work(self, n: int) -> float:
        return work_per_year(self.frequency, self.severity)

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        self._require(self._beyond(lower.min()) > _FEWEST_BEYOND - 1.5, lower.min(), "the start of the layer")
        sampled, largest = self._simulated()
        area = sampled.layer_mean(lower, upper)
        if self._claim.tail.rate or not largest.size:
            return area

        # A sample mostly lacks the rare claims that make up the mean of a heavy tail, so what the largest claims
        # put into the layer is replaced by its exact expectation.
        def missing(start: Floats, end: Floats) -> Floats:
            drawn = Empirical(largest).layer_mean(start, end) * largest.size / self.years
            return self.frequency.mean * self._claim.layer_mean(start, end) - drawn

        start = np.maximum(lower, largest[0])
        return np.maximum(area + fill(0.0, start < upper, missing, start, upper), 0)

    def _limited_excess(self, u: Floats, upper: Floats) -> Floats:
        return self._layer_mean(u, upper) / self._sf(u)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        if order and not self._claim.tail.rate and (upper == math.inf or self._beyond(upper) < _FEWEST_BEYOND):
            raise NoAnswerError(f"with a heavy tail this rests on years too rare to simulate; {self._cure}")
        self._require(self._beyond(lower) >= _STANDARD_ERROR**-2, lower, "the start of the layer")
        return self._sampled._nodes(float(_past_rounding(lower)), float(_past_rounding(upper)), order)


def _past_rounding(x: ArrayLike) -> Floats:
    return np.multiply(x, 1 + ROUNDING * np.sign(x))
