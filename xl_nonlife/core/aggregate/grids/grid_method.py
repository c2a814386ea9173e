"""The total by `fft` and `panjer`: each question is put to finer and finer grids until its answer settles."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.base_method import BaseMethod
from xl_nonlife.core.aggregate.discretization import ROUNDING, require_no_gains, unbiased_survival
from xl_nonlife.core.aggregate.grids.band_grid import COARSEST_STEPS, BandGrid
from xl_nonlife.core.aggregate.grids.bands import BandedModel, make_model
from xl_nonlife.core.aggregate.grids.lattice import Algorithm
from xl_nonlife.core.aggregate.grids.refinement import TOO_FAR, Estimate, grids, read
from xl_nonlife.core.aggregate.grids.settled_answers import density, layer, quantile, survival
from xl_nonlife.core.aggregate.grids.weighted_points import weighted_points
from xl_nonlife.core.aggregate.simulation import draw_totals, is_quick_to_draw, work_per_year
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.generating_functions import PanjerCount, claim_count
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import elementwise, fill
from xl_nonlife.core.distributions.numerics.nodes import Nodes
from xl_nonlife.core.errors import InputError


def draw_from_grids(total: Distribution, rng: np.random.Generator, n: int) -> Floats:
    """The levels stay within those that a grid resolves."""
    return total.isf(np.clip(rng.random(n), 1e-7, 1 - 1e-5))


@dataclass(frozen=True)
class GridMethod(BaseMethod):
    """With a `step`, the claims are moved onto its multiples by the unbiased method, and the total lies on them."""

    method: Algorithm
    step: float | None

    def __post_init__(self) -> None:
        require_no_gains(self.severity, "severity", "cut them off with DIST_LAYER, or use the method simulation")
        if not isinstance(claim_count(self.frequency), PanjerCount) and self.method == "panjer":
            raise InputError("the recursion needs a poisson, binomial or negbinomial frequency; use the method fft")

    @property
    def _model(self) -> BandedModel:
        model = make_model(claim_count(self.frequency), self.severity, self.method)
        if self.step is None:
            return model
        paying = float(unbiased_survival(self.severity, self.step, 1)[0])
        return replace(model, step=self.step, paying=paying, floor=0.0, width=COARSEST_STEPS * self.step)

    @cached_property
    def support(self) -> tuple[float, float]:
        low, high = np.maximum(self.severity.support, 0)
        if self.step is not None:
            low = np.floor(low / self.step * (1 + ROUNDING)) * self.step
            high = np.ceil(high / self.step * (1 - ROUNDING)) * self.step
        fewest, most = self.frequency.support
        return float(fewest * low), float(most * high)

    @property
    def is_discrete(self) -> bool:
        return self.step is not None or super().is_discrete

    @property
    def is_continuous(self) -> bool:
        return self.step is None and super().is_continuous

    @property
    def is_count(self) -> bool:
        return super().is_count if self.step is None else self.step % 1 == 0

    @property
    def _paid_mean(self) -> float:
        return self.frequency.mean * float(self.severity.stop_loss(0))

    def _cdf(self, x: Floats) -> Floats:
        model = self._model
        nothing, estimate = math.exp(model.log_nothing), survival(model, x, least=1e-4)
        below = 1 - estimate.value
        return np.where((x > 0) & (below - nothing > estimate.noise + 1e-10), below, nothing)

    def _sf(self, x: Floats) -> Floats:
        estimate = survival(self._model, x)
        checks.require(estimate.is_resolved, x, "x", f"{TOO_FAR}, or use 1 − DIST_CDF")
        return estimate.value

    def _logsf(self, x: Floats) -> Floats:
        """This serves sums over the whole range, so a probability lost in rounding is that of one large claim."""

        def on_grids(x: Floats, by_one_claim: Floats) -> Floats:
            value, _, noise = survival(model, x, least=1e-10)
            return np.where(value > 3 * noise, np.log(value), by_one_claim)

        model = self._model
        by_one_claim = np.log(self.frequency.mean) + self.severity.logsf(x)
        is_remote = (x > 1e7 * (model.floor + model.width)) & (by_one_claim < -45) & (self.severity.tail.rate == 0)
        return fill(by_one_claim, ~is_remote, on_grids, x, by_one_claim)

    def _log_mass(self, x: Floats) -> Floats:
        model = self._model

        def above_zero(x: Floats) -> Floats:
            mass, noise, _ = read(model, BandGrid.mass, x, model.band_of(x), 0)
            return np.log(np.where(mass > noise, mass, 0))

        has_atoms = self.step is not None or not self.severity.is_continuous
        return fill(np.where(x == 0, model.log_nothing, -np.inf), (x > 0) & has_atoms, above_zero, x)

    def _logpdf(self, x: Floats) -> Floats:
        model, log_mass = self._model, self._log_mass(x)
        if not self.is_discrete:
            return fill(log_mass, (log_mass == -np.inf) & (x > 0), lambda x: np.log(density(model, x)), x)
        demand = "the claims have too many different sums to list, so use DIST_CDF, or give COMPOUND a step"
        for grid, served in grids(model, model.band_of(x[x > 0]), 0):
            checks.require(grid.exact, x[x > 0][served][0], "x", demand)
        return log_mass

    def _hazard(self, x: Floats) -> Floats:
        return np.exp(self._logpdf(x)) / (self.sf(x) + np.exp(self._log_mass(x)))

    def _nearest_atom(self, x: Floats) -> Floats:
        """An atom is found in spite of rounding anyway."""
        return np.maximum(x, 0) if self.is_discrete or not self.severity.is_continuous else super()._nearest_atom(x)

    def _inverse_logsf(self, level: Floats) -> Floats:
        model, q = self._model, np.exp(level)
        if self.step is None:
            return quantile(model, q)
        true = quantile(replace(self, step=None, method="fft")._model, q)
        on_steps = quantile(model, q, true)
        demand = "that is too coarse for these claims, so enter less or leave it out"
        checks.require((np.abs(on_steps - true) <= 1.001 * self.step + 1e-3 * true).all(), self.step, "step", demand)
        return on_steps

    def _draws_claims(self, years: int) -> bool:
        return self.step is None and is_quick_to_draw(self.frequency, years)

    def _draw_work(self, n: int) -> float:
        return work_per_year(self.frequency, self.severity) if self._draws_claims(n) else 1.0

    def _sample(self, rng: np.random.Generator, n: int) -> ArrayLike:
        if self._draws_claims(n):
            return np.maximum(draw_totals(self.frequency, self.severity, rng, n).totals, 0)
        return draw_from_grids(self, rng, n)

    @elementwise
    def tvar(self, p: Floats) -> Floats:
        def above(var: Floats, p: Floats) -> Floats:
            estimate = layer(self._model, var, np.full(var.shape, np.inf), self._paid_mean, beside=var * (1 - p))
            checks.require(estimate.is_resolved, p, "p", TOO_FAR)
            return np.minimum(var + estimate.value / (1 - p), self.support[1])

        self._require_moment(1)
        var = self.quantile(p)
        return fill(var, p < 1, above, var, p)

    def _area(self, lower: Floats, upper: Floats) -> Estimate:
        return layer(self._model, lower, upper, self._paid_mean if (upper == np.inf).any() else math.nan)

    def _layer_mean(self, lower: Floats, upper: Floats) -> Floats:
        estimate = self._area(lower, upper)
        # The far layers of a series that starts within reach add nothing to it.
        checks.require(estimate.is_resolved.any(), lower.min(), "the start of the layer", TOO_FAR)
        return estimate.value

    def _limited_excess(self, u: Floats, upper: Floats) -> Floats:
        area = self._area(u, upper)
        checks.require(area.is_resolved, u, "u", TOO_FAR)
        return area.value / self._sf(u)

    def _partial_mean(self, lower: Floats, upper: Floats) -> Floats:
        start = np.maximum(lower, self.support[0])
        first, last = start * np.exp(self.logsf(lower)), np.where(upper < np.inf, upper * np.exp(self.logsf(upper)), 0)
        result = first - last + self.layer_mean(start, upper)
        cancelled = result < 0.2 * (first + last)
        return fill(result, cancelled, partial(nodes.each, self._sum_between), lower, upper)

    def _sum_between(self, lower: float, upper: float) -> float:
        return self._nodes(lower, upper, 1).power(1)

    def _nodes(self, lower: float, upper: float, order: float) -> Nodes:
        return weighted_points(self._model, lower, min(upper, self.support[1]), order)

    def _capped_nodes(self, lower: float, upper: float, order: float) -> Nodes:
        if not max(lower, 0) < upper < self.support[1]:
            return super()._capped_nodes(lower, upper, order)
        return weighted_points(self._model, lower, upper, order, is_capped=True)
