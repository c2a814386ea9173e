"""The bootstrap of Mack's model, which also suits triangles that fall."""

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.memo import remember
from xl_nonlife.core.reserving.triangles.amounts import as_triangle, divide
from xl_nonlife.core.reserving.triangles.factors import Selection, links_behind_factors
from xl_nonlife.core.reserving.uncertainty import runs
from xl_nonlife.core.reserving.uncertainty.mack import VARIANCE_POWERS, Mack, mack

# Below the first shape nearly every draw is 0, and the runs miss the variance. The second is as good as normal.
_GAMMA_SHAPES = 0.01, 1e12


def bootstrap_mack(
    triangle: ArrayLike,
    simulations: int = 10_000,
    seed: int = 1,
    selection: Selection | None = None,
    horizon: int | None = None,
) -> runs.Bootstrap:
    """Resample the link ratios' residuals for the factors, and add gamma process error (England and Verrall, 2006).

    >>> round(bootstrap_mack([[100, 140], [100, 160], [200, None]]).total_mean, -1)
    100.0
    """
    cumulative = as_triangle(triangle)
    count, diagonals = runs.count_runs(cumulative, simulations), runs.diagonals_in_year(cumulative, horizon)
    return _bootstrap(cumulative, count, int(checks.whole(seed, "seed", 0)), selection or Selection(), diagonals)


@remember
def _bootstrap(cumulative: Floats, count: int, seed: int, selection: Selection, diagonals: int) -> runs.Bootstrap:
    fit = mack(cumulative, selection)
    power, used = VARIANCE_POWERS[selection.average], links_behind_factors(cumulative, selection)
    starts = np.where(used, cumulative[:, :-1], 0.0)
    # What each link ratio's residual adds to its factor.
    pull = np.sign(starts) * np.abs(starts) ** (1 - power / 2)
    pull *= divide(fit.factor_se, np.sqrt((pull**2).sum(axis=0))) * np.where(starts.sum(axis=0) < 0, -1, 1)
    pool = fit.residuals[~np.isnan(fit.residuals)]
    pool = (pool - pool.mean()) / pool.std() if pool.size and pool.std() else np.array([-1.0, 1.0])
    sigma = np.append(fit.sigma, fit.tail_sigma)[:, None]

    random = np.random.default_rng(seed)
    reserves, changes = np.empty((2, len(cumulative), count))
    for part in runs.batches(cumulative, count):
        factors = _factors(fit, pull, pool, random, part.stop - part.start)
        year = runs.NextYear(fit, starts.sum(axis=0), factors.shape[1])
        for _ in range(diagonals):
            for origin, step in year.developing():
                amounts = year.amounts[origin]
                year.advance(
                    origin, _draw(random, amounts * factors[step], sigma[step] ** 2 * np.abs(amounts) ** power)
                )
        changes[:, part] = year.changes()
        reserves[:, part] = _ultimates(random, year, factors, sigma, power) - fit.latest[:, None]
    return runs.Bootstrap(fit, reserves, changes)


def _factors(fit: Mack, pull: Floats, pool: Floats, random: np.random.Generator, count: int) -> Floats:
    factors = np.repeat(runs.steps_of(fit)[:, None], count, axis=1)
    for step, column in enumerate(pull.T):
        weights = column[column != 0]
        drawn = random.integers(len(pool), size=(len(weights), count))
        factors[step] += weights @ pool.take(drawn.astype(np.intp, copy=False))
    if fit.tail != 1:
        factors[-1] += fit.tail_se * random.standard_normal(count)
    return factors


def _ultimates(random: np.random.Generator, year: runs.NextYear, factors: Floats, sigma: Floats, power: int) -> Floats:
    """All the steps after the year in one draw, with the mean and the variance of Mack's recursion."""
    growth = runs.products_from(factors)
    variance = np.zeros(growth.shape)
    for step in reversed(range(len(factors))):
        variance[step] = (sigma[step] * growth[step + 1]) ** 2 + np.abs(factors[step]) ** power * variance[step + 1]
    return _draw(random, year.amounts * growth[year.age], np.abs(year.amounts) ** power * variance[year.age])


def _draw(random: np.random.Generator, mean: Floats, variance: Floats) -> Floats:
    """Gammas with these moments, mirrored where the mean is negative."""
    shape = np.clip(divide(mean**2, variance, 1.0), *_GAMMA_SHAPES)
    return mean + np.copysign(np.sqrt(variance / shape), mean) * (random.standard_gamma(shape) - shape)
