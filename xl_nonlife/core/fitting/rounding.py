"""Whether the Pareto wins a comparison only because the claims are rounded.

Its threshold is the smallest claim, so rounding puts a heap of claims where its density is highest. The fair
comparison gives each claim the probability of all the amounts that round to it.
"""

import contextlib
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.families.pareto import Pareto
from xl_nonlife.core.errors import NonlifeError
from xl_nonlife.core.fitting.observations import Observations
from xl_nonlife.core.fitting.severity import fit_observed

# In AIC. Among rounded Pareto claims, another family seldom leads by as much.
_CLEAR_LEAD = 6
# Where the rounding puts alpha off by more than this share, the Pareto as fitted is no loss, and less lead will do.
_DISTORTED, _SLIGHT_LEAD = 0.05, 2
_LOWEST_AMOUNTS = 10


@dataclass(frozen=True)
class Upset:
    """Another family leads the Pareto once the rounding is allowed for, clearly or not."""

    is_clear: bool
    reason: str


def pareto_upset(data: Observations, alpha: float, rivals: Iterable[str]) -> Upset | None:
    """`alpha` is that of the Pareto fitted to the rounded claims."""
    step = _rounding_step(data.exact[0])
    # Starting half a step late gains the Pareto n·alpha·step/threshold in AIC.
    if data.count * alpha * step < data.exact[0][0]:
        return None
    bands = _Bands.around(data, step)
    if bands is None:
        return None
    spread, ranking = bands.spread(), [(math.inf, "")]
    for family in rivals:
        with contextlib.suppress(NonlifeError):
            fitted = fit_observed(spread, family)
            ranking.append((2 * len(fitted.names) - 2 * bands.loglik(fitted.dist), family))
    aic, rival = min(ranking)
    loglik, fair_alpha = _best_pareto(bands)
    if not (lead := 4 - 2 * loglik - aic) > 1:
        return None
    if lead < (_SLIGHT_LEAD if abs(alpha / fair_alpha - 1) > _DISTORTED else _CLEAR_LEAD):
        return Upset(False, f"the rounding to {show(step)} favours the pareto; allowing for it, the {rival} is as good")
    start, cure = data.exact[0][0] - step / 2, "leave pareto out of families"
    if start - step < data.deductibles.min() == data.deductibles.max() < start:
        cure += f" and enter {show(start)} as deductible"
    return Upset(
        True,
        f"the pareto leads only because the claims are rounded to {show(step)} and tied at its threshold, "
        f"and allowing for that the {rival} fits better; {cure}, or use FIT for the pareto all the same",
    )


def _rounding_step(exact: Floats) -> float:
    """The step of the grid on which the smallest claims lie, or 0 unless they do and some of them are tied."""
    lowest, counts = (part[:_LOWEST_AMOUNTS] for part in np.unique(exact, return_counts=True))
    if lowest.size < 4 or counts[:3].max() < 2:
        return 0.0
    step = float(np.diff(lowest).min())
    steps = (lowest - lowest[0]) / step
    return step if step > 1e-6 * lowest[0] and np.abs(steps - np.rint(steps)).max() < 1e-6 else 0.0


@dataclass(frozen=True)
class _Bands:
    """`counts` claims between `lower` and `upper`, recorded from `start` on. A censored band has no upper end."""

    lower: Floats
    upper: Floats
    start: Floats
    counts: Floats

    @classmethod
    def around(cls, data: Observations, step: float) -> "_Bands | None":
        # A claim that equals its deductible may stand for half a band or a whole one, so it is left out.
        kept = data.amounts > data.deductibles
        rows, counts = np.unique(
            [data.amounts[kept], data.deductibles[kept], data.censored[kept]], axis=1, return_counts=True
        )
        amounts, deductibles, censored = rows
        if np.count_nonzero(censored == 0) < 3:
            return None
        origin = data.exact[0][0]
        start = origin + step * (np.floor((deductibles - origin) / step + 1e-6) + 0.5)
        start = np.where(deductibles > 0, np.clip(start, 0, amounts), 0)
        upper = np.where(censored == 1, np.inf, amounts + step / 2)
        return cls(np.maximum(amounts - step / 2, start), upper, start, counts.astype(float))

    def loglik(self, dist: Distribution) -> float:
        closed, lower = np.isfinite(self.upper), dist.logsf(self.lower)
        with np.errstate(all="ignore"):
            inside = np.log(-np.expm1(dist.logsf(self.upper[closed]) - lower[closed]))
            total = self.counts @ (lower - dist.logsf(self.start)) + self.counts[closed] @ inside
        return float(total) if math.isfinite(total) else -math.inf

    def spread(self) -> Observations:
        """The claims evenly over their bands: a fit to these is close to the best for the bands."""
        counts = self.counts.astype(np.intp)
        band = np.repeat(np.arange(counts.size), counts)
        place = (np.arange(band.size) - (np.cumsum(counts) - counts)[band] + 0.5) / counts[band]
        censored = np.isinf(self.upper)
        amounts = self.lower[band] + place * np.where(censored, 0, self.upper - self.lower)[band]
        order = np.argsort(amounts, kind="stable")
        starts = np.where(self.start > 0, self.start, -np.inf)
        return Observations(amounts[order], censored[band][order], starts[band][order], np.ones(band.size))


def _best_pareto(bands: _Bands) -> tuple[float, float]:
    """The highest log-likelihood and the alpha of a Pareto, whose threshold lies in the lowest band."""
    from scipy.optimize import minimize_scalar

    def at_threshold(threshold: float) -> tuple[float, float]:
        def loss(log_alpha: float) -> float:
            return min(-bands.loglik(Pareto(math.exp(log_alpha), threshold)), 1e100)

        best = minimize_scalar(loss, bounds=(-5, 8), options={"xatol": 1e-4})
        return -float(best.fun), math.exp(best.x)

    low, high = float(bands.lower[np.isfinite(bands.upper)].min()), float(bands.upper.min())
    options = {"xatol": 1e-5 * (high - low)}
    return at_threshold(minimize_scalar(lambda at: -at_threshold(at)[0], bounds=(low, high), options=options).x)
