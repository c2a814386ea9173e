"""The lines of a sum as the grids see them. Each is measured from its floor, so that it starts at 0."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.grids.atoms import Source
from xl_nonlife.core.aggregate.grids.band_grid import BandGrid, make_grid
from xl_nonlife.core.aggregate.grids.bands import LARGEST, SMALLEST, BandedModel
from xl_nonlife.core.aggregate.grids.grid_method import GridMethod
from xl_nonlife.core.aggregate.grids.lattice import Survival
from xl_nonlife.core.aggregate.simulation import SimulationMethod
from xl_nonlife.core.checks import Floats, Integers
from xl_nonlife.core.distributions import Distribution, Scale, Shift
from xl_nonlife.core.distributions.combinations.alias import Alias
from xl_nonlife.core.distributions.generating_functions import CountTable
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember

# The probability that is raised to a line's floor.
_BELOW_FLOOR = 1e-15
_FEWEST_YEARS = 100
_LOWEST_BAND = -60
_ONCE = CountTable(np.ones(1), np.ones(1))


class Masses(NamedTuple):
    """Rising amounts with their probabilities, which may add up to less than 1."""

    amounts: Floats
    probabilities: Floats

    def take(self, chosen: np.ndarray) -> "Masses":
        return Masses(self.amounts[chosen], self.probabilities[chosen])

    def smeared(self, step: float, size: int) -> Floats:
        """The probability above each step, where an amount is shared between the two nearest."""
        return Source(1.0, _ONCE, *self).claim_survival(self.amounts / step, size)


@dataclass(frozen=True)
class Term:
    """factor·max(X − floor, 0). A compound X has a `model`, whose grids are refined along with those of the sum."""

    dist: Distribution
    factor: float
    floor: float
    typical: float
    model: BandedModel | None = None

    @property
    def mean(self) -> float:
        if self.model:
            return self.factor * (self.model.count.mean * float(self.model.severity.stop_loss(0)) - self.floor)
        return self.factor * float(self.dist.stop_loss(self.floor))

    @property
    def large_losses(self) -> tuple[Distribution, float]:
        """Far out the term is one large loss: its distribution, and ln of the number of chances for it."""
        if self.model:
            return Scale(self.model.severity, self.factor), math.log(self.model.count.mean)
        return Scale(Shift(self.dist, -self.floor), self.factor), 0.0

    def survival(self, step: float, size: int, reach: float, level: int) -> Survival:
        """The mean of S across each step, which shares each amount between two steps and keeps the mean."""
        edges = self.floor + np.arange(size + 1) * (step / self.factor)
        if not self.model and self.is_listed(reach):
            return Survival(self.atoms(reach).smeared(step, size) + self._beyond(reach), 1e-14)
        if not self.model:
            return Survival(self.dist.layer_mean(edges[:-1], edges[1:]) / np.diff(edges), 1e-15)
        grid = self._grid(self.model, reach, level)
        areas = np.append(self.floor, grid.limited_mean(edges[1:]))
        means = np.diff(areas) / np.diff(edges)
        if self.floor:
            # A coarse grid smears the total below its floor. Levelling the first steps keeps the mean, and S falling.
            levelled = 1 + int((means.cumsum() / np.arange(1, size + 1)).argmax())
            means[:levelled] = means[:levelled].mean()
        return Survival(means, grid.noise + 4e-16 * areas[-1] * self.factor / step)

    def atoms(self, reach: float) -> Masses:
        if self.model:
            grid = self._grid(self.model, reach, 0)
            paid = Masses(grid.atoms, -np.diff(grid.above)).take(grid.atoms > 0)
            found = Masses(np.append(0, paid.amounts), np.append(math.exp(self.model.log_nothing), paid.probabilities))
        else:
            found = _atoms_of(self.dist)
        amounts = (found.amounts - self.floor) * self.factor
        return Masses(amounts, found.probabilities).take((amounts >= 0) & (amounts <= reach) & (found[1] > 0))

    def is_listed(self, reach: float) -> bool:
        """Whether the term has nothing within reach but its listed atoms."""
        if self.model:
            return self._grid(self.model, reach, 0).exact
        return self.dist.is_discrete and abs(self.atoms(reach).probabilities.sum() + self._beyond(reach) - 1) < 1e-11

    def _beyond(self, reach: float) -> float:
        return math.exp(self.dist.logsf(self.floor + reach / self.factor))

    def _grid(self, model: BandedModel, reach: float, level: int) -> BandGrid:
        return make_grid(model, int(model.band_of(np.array([self.floor + reach / self.factor]))[0]), level)


@dataclass(frozen=True)
class Terms:
    """The sum is `origin` plus the terms, which are all 0 with the probability `at_origin`.

    Band j reaches from 0 to width·4^j. With a simulated line, probabilities below `least` are out of reach.
    """

    each: tuple[Term, ...]
    origin: float
    at_origin: float
    width: float
    rounding: float
    least: float

    def span(self, band: int) -> float:
        span = float(np.ldexp(self.width, 2 * band))
        demand = "that is beyond the amounts that a grid can hold, so choose a less extreme question"
        checks.require(SMALLEST < span < LARGEST, np.clip(span, SMALLEST, LARGEST), "the total", demand)
        return span

    @property
    def lowest_band(self) -> int:
        """Below it, the steps would be lost in the rounding of the floors."""
        return max(math.ceil(math.log2(max(1e9 * self.rounding / self.width, SMALLEST)) / 2), _LOWEST_BAND)

    def band_of(self, x: Floats) -> Integers:
        bands = np.ceil((np.log2(np.maximum(x, SMALLEST)) - math.log2(self.width)) / 2).astype(np.intp)
        return np.maximum(bands, self.lowest_band)


@remember
def make_terms(lines: tuple[Distribution, ...]) -> Terms:
    terms, floors, years = [], [], math.inf
    for line in lines:
        dist, factor, amount = _unwrapped(line)
        terms.append(_term(dist, factor))
        floors.append(factor * terms[-1].floor + amount)
        years = min(years, dist.years) if isinstance(dist, SimulationMethod) else years
    width, rounding = 3 * sum(term.typical for term in terms), 4e-16 * sum(map(abs, floors))
    at_origin = math.prod(float(term.dist.mass(term.floor)) for term in terms)
    return Terms(tuple(terms), math.fsum(floors), at_origin, width, rounding, _FEWEST_YEARS / years)


def _unwrapped(line: Distribution) -> tuple[Distribution, float, float]:
    """The line as factor·X + amount."""
    if isinstance(line, Alias):
        return _unwrapped(line._law)
    if not isinstance(line, (Scale, Shift)):
        return line, 1.0, 0.0
    (inner, inner_factor, inner_amount), (factor, amount) = _unwrapped(line.dist), line._line
    return inner, factor * inner_factor, factor * inner_amount + amount


def _term(dist: Distribution, factor: float) -> Term:
    if isinstance(dist, GridMethod):
        model = dist._model
        return Term(dist, factor, model.floor, factor * model.width / 3, model)
    floor = _floor(dist)
    halfway = float(dist.inverse_logsf(dist.logsf(floor) - math.log(2)))
    return Term(dist, factor, floor, factor * (halfway - floor if halfway < math.inf else 1.0))


def _floor(dist: Distribution) -> float:
    lowest = dist.support[0]
    if isinstance(dist, SimulationMethod):
        return min(dist._sampled.support[0], 0.0) if lowest == -math.inf else lowest
    if lowest == -math.inf:
        return float(dist.quantile(_BELOW_FLOOR))
    # A line that keeps far from its lowest value would leave most of a grid empty.
    with suppress(NoAnswerError):
        floor = float(dist.quantile(_BELOW_FLOOR))
        if floor - lowest > (dist.quantile(0.5) - lowest) / 2:
            return floor
    return lowest


@remember
def _atoms_of(dist: Distribution) -> Masses:
    amounts = np.unique(dist._nearest_atom(dist._nodes(-np.inf, np.inf, 0).x))
    amounts = amounts[np.isfinite(amounts)]
    return Masses(amounts, dist.mass(amounts))
