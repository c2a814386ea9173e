"""Correlation matrices: whether one is possible, and the nearest one that is."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.errors import InputError, NoAnswerError

LINES = 200
_ROUNDING = 1e-9
_MOST_PROJECTIONS = 5000
_FRACTION = "enter a fraction from -1 to 1, such as 0.25 for 25 %"


def correlation_matrix(correlation: ArrayLike, size: int | None = None) -> Floats:
    """A valid matrix for `size` lines, from a matrix or from one number for all pairs."""
    given = checks.finite(correlation, "correlation")
    checks.require(np.abs(given) <= 1 + _ROUNDING, given, "correlation", _FRACTION)
    if given.ndim == 0:
        size = size or 2
        least = -1 / max(size - 1, 1)
        demand = f"{size} lines cannot all be so opposed to each other, so enter at least {show(least)}"
        checks.require(given >= least - _ROUNDING, given, "correlation", demand)
        return np.where(np.eye(size, dtype=bool), 1.0, given)
    matrix = symmetric(given, "correlation")
    if size is not None and len(matrix) != size:
        raise InputError(f"correlation has {len(matrix)} rows for {size} lines; give a row and a column for each line")
    _require_diagonal(matrix, "correlation", highest=1)
    if (lowest := np.linalg.eigvalsh(matrix)[0]) < -_ROUNDING:
        raise NoAnswerError(
            f"correlation is not positive semi-definite (it has the eigenvalue {lowest:.3g}), so no lines can have all "
            "these correlations at once; correct them, or put NEAREST_CORRELATION around the matrix"
        )
    return matrix


def symmetric(matrix: Floats, name: str, labels: Sequence[str] = ()) -> Floats:
    """The matrix, if it is square and equal to its mirror image."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise InputError(f"{name} is not a square; give a row and a column for each line")
    limits.refuse_above(LINES, len(matrix), f"rows in {name}", "combine some lines")
    if (differing := np.argwhere(np.abs(matrix - matrix.T) > _ROUNDING)).size:
        row, column = differing[0]
        pair = f"{labels[row]} and {labels[column]}" if labels else f"lines {row + 1} and {column + 1}"
        raise InputError(
            f"{name} is not symmetric, since it has both {show(matrix[row, column])} and {show(matrix[column, row])} "
            f"for {pair}; make them equal, or leave one triangle empty"
        )
    return matrix / 2 + matrix.T / 2


def nearest_correlation(matrix: ArrayLike) -> Floats:
    """The correlation matrix with the least sum of squared differences, by the projections of Higham (2002).

    >>> nearest_correlation([[1, 1, 0], [1, 1, 1], [0, 1, 1]])[0].round(4).tolist()
    [1.0, 0.7607, 0.1573]
    """
    current = symmetric(checks.finite(matrix, "matrix"), "matrix")
    # A stressed matrix may overshoot 1, but percentages and covariances must not pass.
    checks.require(np.abs(current) <= 2, current, "matrix", _FRACTION)
    _require_diagonal(current, "matrix", highest=2)
    np.fill_diagonal(current, 1)
    if np.linalg.eigvalsh(current)[0] >= -_ROUNDING:
        return current
    correction = np.zeros_like(current)
    for _ in range(_MOST_PROJECTIONS):
        possible = positive_part(current - correction)
        correction += possible - current
        current = possible.copy()
        np.fill_diagonal(current, 1)
        if np.abs(possible.diagonal() - 1).max() < 1e-11:
            # Scaling, unlike setting the diagonal, cannot make an eigenvalue negative.
            scaled = possible / np.sqrt(np.outer(possible.diagonal(), possible.diagonal()))
            return np.where(np.eye(len(scaled), dtype=bool), 1.0, np.clip((scaled + scaled.T) / 2, -1, 1))
    raise NoAnswerError("matrix is too far from any correlation matrix to find the nearest; check its entries")


def positive_part(matrix: Floats, power: float = 1.0) -> Floats:
    """A symmetric matrix without its negative eigenvalues, to a power."""
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.where(values > 1e-13 * values[-1], values, 0) ** power) @ vectors.T


def _require_diagonal(matrix: Floats, name: str, highest: float) -> None:
    diagonal = matrix.diagonal()
    demand = "a line has the correlation 1 with itself, so enter 1 there, and divide covariances by both lines' sd"
    fits = (diagonal >= 1 - _ROUNDING) & (diagonal <= highest + _ROUNDING)
    checks.require(fits, diagonal, f"the diagonal of {name}", demand)
