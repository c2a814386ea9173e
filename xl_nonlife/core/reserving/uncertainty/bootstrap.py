"""The bootstrap of the over-dispersed Poisson model, whose best estimate is the chain ladder."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember
from xl_nonlife.core.reserving.methods.chain_ladder import project
from xl_nonlife.core.reserving.triangles.amounts import as_triangle, divide
from xl_nonlife.core.reserving.triangles.factors import Selection
from xl_nonlife.core.reserving.uncertainty.odp import OdpModel, fit_odp

LEVELS = (0.5, 0.75, 0.9, 0.95, 0.99, 0.995)
_CELLS_PER_BATCH = 2**16
# A run whose factor starts from less than this share of the fitted sum is close to dividing by 0.
_SHAKY_SHARE = 0.1


@dataclass(frozen=True)
class Bootstrap:
    """The simulated reserves: `samples` holds each run's total, and `percentiles` a column for each of `LEVELS`.

    `dispersion` is None where each development period needed its own.
    """

    latest: Floats
    mean: Floats
    se: Floats
    percentiles: Floats
    samples: Floats
    dispersion: float | None
    shaky_runs: int

    @property
    def total_mean(self) -> float:
        return float(self.samples.mean())

    @property
    def total_se(self) -> float:
        return float(self.samples.std(ddof=1))

    @property
    def total_percentiles(self) -> Floats:
        return _percentiles(self.samples)


def bootstrap_odp(triangle: ArrayLike, simulations: int = 10_000, seed: int = 1) -> Bootstrap:
    """Resample Pearson residuals, refit the chain ladder, and add gamma process error (England and Verrall, 2002).

    >>> fit = bootstrap_odp([[100, 150, 160], [110, 160, None], [120, None, None]])
    >>> round(fit.total_mean, -1)
    80.0
    """
    cumulative = as_triangle(triangle)
    runs = int(checks.whole(simulations, "simulations", 2, limits.SIMULATIONS))
    cells = int(np.isfinite(cumulative).sum())
    limits.refuse_above(limits.BOOTSTRAP_CELLS, runs * cells, "simulated cells", "lower simulations")
    limits.refuse_above(limits.BOOTSTRAP_RESERVES, runs * len(cumulative), "simulated reserves", "lower simulations")
    return _bootstrap(cumulative, runs, int(checks.whole(seed, "seed", 0)))


@remember
def _bootstrap(cumulative: Floats, runs: int, seed: int) -> Bootstrap:
    ladder = project(cumulative, Selection())
    model = fit_odp(cumulative, ladder)
    random = np.random.default_rng(seed)
    reserves, shaky = np.empty((len(cumulative), runs)), np.empty(runs, dtype=bool)
    batch = _CELLS_PER_BATCH // max(cumulative.shape)
    for start in range(0, runs, batch):
        part = slice(start, min(start + batch, runs))
        latest, factors, shaky[part] = _resample(model, random, part.stop - start)
        reserves[:, part] = _future_payments(model, random, latest, factors)
    samples = reserves.sum(axis=0)
    if shaky.any():
        _refuse_unstable(samples, shaky)
    se = np.array([origin.std(ddof=1) for origin in reserves])
    percentiles = np.array([_percentiles(origin) for origin in reserves])
    return Bootstrap(ladder.latest, reserves.mean(axis=1), se, percentiles, samples, model.dispersion, int(shaky.sum()))


def _resample(model: OdpModel, random: np.random.Generator, runs: int) -> tuple[Floats, Floats, Booleans]:
    """The latest amounts and factors of pseudo-triangles, a column per run, and which of the runs are shaky.

    The triangles grow one development period at a time, so only their running totals are ever held.
    """
    origins, ages = model.fitted.shape
    totals, expected = np.zeros((origins, runs)), np.zeros(origins)
    factors, shaky = np.ones((ages - 1, runs)), np.zeros(runs, dtype=bool)
    for column, means in enumerate(model.fitted.T):
        if not means.any():
            continue
        rows = means.nonzero()[0][-1] + 1
        drawn = random.integers(len(model.residuals), size=(rows, runs))
        paid = model.residuals.take(drawn.astype(np.intp, copy=False))
        paid *= model.spread[:rows, column, None]
        paid += means[:rows, None]
        if column and (links := model.used[:rows, column - 1].astype(float)) @ np.abs(expected[:rows]):
            starts = links @ totals[:rows]
            with np.errstate(divide="ignore", invalid="ignore"):
                factors[column - 1] += np.where(starts == 0, 0.0, links @ paid / starts)
                shaky |= starts / (links @ expected[:rows]) < _SHAKY_SHARE
        totals[:rows] += paid
        expected += means
    return totals, factors, shaky


def _future_payments(model: OdpModel, random: np.random.Generator, latest: Floats, factors: Floats) -> Floats:
    """Gammas of one scale add up to a gamma, so an origin needs one draw for its payments and one for its refunds."""
    net, gross = np.zeros((2, len(factors) + 1, factors.shape[1]))
    for step in reversed(range(len(factors))):
        factor = factors[step]
        net[step] = (factor - 1) + factor * net[step + 1]
        gross[step] = np.abs(factor - 1) + np.abs(factor) * gross[step + 1]
    mean, turnover = latest * net[model.age], np.abs(latest) * gross[model.age]
    variance = model.future_variance[:, None] if model.dispersion is None else model.dispersion * turnover
    scale = divide(variance, turnover)
    shapes = divide(np.maximum([turnover + mean, turnover - mean], 0) / 2, scale)
    payments, refunds = random.standard_gamma(shapes)
    return np.where(scale > 0, scale * (payments - refunds), mean)


def _refuse_unstable(samples: Floats, shaky: Booleans) -> None:
    """Dividing by nearly 0 makes a few runs outweigh all others, and the figures then depend on the seed alone."""
    squares = (samples - np.median(samples)) ** 2
    wildest = np.sort(squares[shaky])[-max(len(samples) // 200, 1) :]
    if not wildest.sum() <= 0.5 * squares.sum():
        raise NoAnswerError(
            "triangle is too thin or erratic to bootstrap, as resampled columns add up to nearly 0 and a few runs "
            "outweigh all others; use MACK, or longer periods"
        )


def _percentiles(samples: Floats) -> Floats:
    """Lower quantiles; the margin keeps 0.995 · 10,000 from rounding up to the next rank."""
    return np.sort(samples)[np.ceil(np.multiply(LEVELS, len(samples)) - 1e-9).astype(int) - 1]
