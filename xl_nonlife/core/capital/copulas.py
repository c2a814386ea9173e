"""Drawing from copulas.

A draw is a score that rises with the line's probability, on a scale that spreads out both tails. Quantiles are smooth
in it, so they can be tabulated, and most scores never need to be turned into probabilities.
"""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.capital.correlation import correlation_matrix, positive_part
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.numerics.special import log1mexp
from xl_nonlife.core.errors import InputError

CopulaName = Literal["gaussian", "t", "gumbel", "clayton", "survival_clayton"]
# Lines times runs, at 8 bytes each.
DRAWS = 50_000_000
_BLOCK = 8192
# Keeps these random numbers apart from those that other functions draw with the same seed.
_STREAM = 17


class Scores(NamedTuple):
    """A row for each line and a column for each run. `log_survival` turns a score into ln(1 − U)."""

    values: Floats
    log_survival: Callable[[Floats], Floats]


def copula_sample(
    correlation: ArrayLike, n: int, copula: CopulaName = "gaussian", df: float = 4.0, seed: int = 1
) -> Floats:
    """n rows of uniforms, with a column for each row of the matrix, or two for one number.

    >>> first, second = copula_sample(1, 3, "clayton").T
    >>> bool(np.allclose(first, second))
    True
    """
    matrix, n = correlation_matrix(correlation), int(checks.whole(n, "n", 1, limits.SIMULATIONS))
    limits.refuse_above(limits.RANGE_CELLS, n * len(matrix), "uniforms", "lower n")
    scores = draw_scores(matrix, n, copula, df, generator(seed))
    return np.clip(-np.expm1(scores.log_survival(scores.values.T)), 1e-300, 1 - 1e-15)


def generator(seed: int) -> np.random.Generator:
    return np.random.default_rng([int(checks.whole(seed, "seed", 0)), _STREAM])


def draw_scores(matrix: Floats, runs: int, copula: CopulaName, df: float, rng: np.random.Generator) -> Scores:
    """The Archimedean copulas get the Kendall's tau of the others, (2/π)·asin ρ."""
    name = checks.choice(copula, "copula", get_args(CopulaName))
    limits.refuse_above(DRAWS, len(matrix) * runs, "draws (lines times simulations)", "lower simulations")
    if name == "t":
        demand = "enter degrees of freedom from 1 to 1,000,000, such as 4"
        checks.require(1 <= df <= 1e6, df, "df", demand)
        return _student(matrix, runs, df, rng)
    tau = 0.0 if name == "gaussian" else 2 / math.pi * math.asin(_common_correlation(matrix, name))
    # Independent lines, and lines that move as one, are the same under all of these.
    if not 1e-9 < tau < 1 - 1e-9:
        return Scores(_normals(matrix, runs, rng), lambda score: special.log_ndtr(-score))
    if name == "gumbel":
        return Scores(_gumbel(len(matrix), runs, 1 - tau, rng), _above_gumbel_score)
    scores = _clayton(len(matrix), runs, 2 * tau / (1 - tau), rng)
    if name == "clayton":
        return Scores(scores, _above_gumbel_score)
    return Scores(np.negative(scores, out=scores), lambda score: -np.exp(score))


def _common_correlation(matrix: Floats, copula: str) -> float:
    pairs = matrix[np.triu_indices(len(matrix), 1)]
    demand = f"the {copula} copula has no negative dependence, so enter 0 or more, or use gaussian or t"
    checks.require(pairs >= 0, pairs, "correlation", demand)
    if pairs.size and np.ptp(pairs) > 1e-9:
        raise InputError(
            f"correlation differs from pair to pair, but the {copula} copula has one for all; enter one number, or "
            "use gaussian or t"
        )
    return min(float(pairs.max(initial=0)), 1.0)


def _stratified(runs: int, rng: np.random.Generator) -> Floats:
    """One uniform from each of `runs` equal intervals, in random order: a column of a Latin hypercube."""
    return np.clip((rng.permutation(runs) + rng.random(runs)) / runs, 1e-16, 1 - 1e-16)


def _normals(matrix: Floats, runs: int, rng: np.random.Generator) -> Floats:
    normals = np.empty((len(matrix), runs))
    for line in normals:
        special.ndtri(_stratified(runs, rng), out=line)
    # Unlike Cholesky's factor, the symmetric root exists for a singular matrix.
    root = positive_part(matrix, 0.5)
    for start in range(0, runs, _BLOCK):
        normals[:, start : start + _BLOCK] = root @ normals[:, start : start + _BLOCK]
    return normals


def _student(matrix: Floats, runs: int, df: float, rng: np.random.Generator) -> Scores:
    """The score is asinh T."""

    def log_survival(score: Floats) -> Floats:
        smaller = special.stdtr(df, -np.abs(np.sinh(score)))
        return np.where(score > 0, np.log(smaller), np.log1p(-smaller))

    scores = _normals(matrix, runs, rng)
    scores *= np.sqrt(df / rng.chisquare(df, runs))
    return Scores(np.arcsinh(scores, out=scores), log_survival)


def _above_gumbel_score(score: Floats) -> Floats:
    """ln(1 − U) for the score −ln(−ln U)."""
    return log1mexp(-np.exp(-score))


def _gumbel(lines: int, runs: int, alpha: float, rng: np.random.Generator) -> Floats:
    """−ln U = (E/V)^α (Marshall and Olkin 1988), with V positive stable by the formula of Kanter (1975)."""
    angle, waiting = np.pi * _stratified(runs, rng), -np.log(_stratified(runs, rng))
    shared = alpha * np.log(np.sin(alpha * angle)) - np.log(np.sin(angle))
    shared += (1 - alpha) * np.log(np.sin((1 - alpha) * angle) / waiting)
    scores = np.empty((lines, runs))
    for line in scores:
        line[:] = shared - alpha * np.log(-np.log(_stratified(runs, rng)))
    return scores


def _clayton(lines: int, runs: int, theta: float, rng: np.random.Generator) -> Floats:
    """−ln U = ln(1 + E/V)/θ, with V gamma of shape 1/θ, whose logarithm is drawn since V itself can underflow."""
    log_shared = np.log(rng.standard_gamma(1 / theta + 1, runs)) + theta * np.log(_stratified(runs, rng))
    scores = np.empty((lines, runs))
    for line in scores:
        line[:] = -np.log(np.logaddexp(0, np.log(-np.log(_stratified(runs, rng))) - log_shared) / theta)
    return scores
