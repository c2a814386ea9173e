"""Triangles of every shape, and ways to call every method on them."""

import numpy as np

from tests.support import array
from xl_nonlife import udfs

PLAIN = ["CHAINLADDER", "LONDON_CHAIN", "LONDON_PIVOT", "D_CHAINLADDER", "DE_VYLDER", "MARGINAL_SUMS", "GLM_RESERVE"]

WITH_COLUMN = ["BORNHUETTER_FERGUSON", "BENKTANDER", "CAPE_COD", "ADDITIVE"]
PROJECTIONS = [*PLAIN, "MACK", "MERZ_WUTHRICH", "CLARK", *WITH_COLUMN]
# Origins, ages, the newest origin's length, and ages per origin
SHAPES = {
    "square": (7, 7, 1, 1),
    "trapezoid": (9, 5, 1, 1),
    "no newest origin": (6, 8, 3, 1),
    "quarterly ages": (5, 18, 2, 4),
}


def cut(full, newest=1, step=1):
    """Blank the future of a full rectangle."""
    origins, ages = full.shape
    lengths = newest + step * np.arange(origins)[::-1, None]
    return np.where(np.arange(ages) < lengths, full, np.nan)


def proportional(origins, ages):
    """A full rectangle without noise."""
    return np.outer(1000 + 90.0 * np.arange(origins), 1 - np.exp(-3 * np.arange(1, ages + 1) / ages))


def noisy(origins, ages, newest=1, step=1):
    means = np.diff(proportional(origins, ages), prepend=0)
    return cut(np.cumsum(means * np.random.default_rng(7).gamma(30, 1 / 30, means.shape), axis=1), newest, step)


def settled(name, from_age):
    """A data set that does not develop after a column."""
    triangle = array(name)
    triangle[:, from_age:] = triangle[:, from_age:] * 0 + triangle[:, [from_age - 1]]
    return triangle


def project(name, triangle, output="table", column=None, **named):
    """Call a projection; those that need a prior or a premium get twice the largest amount."""
    if name not in WITH_COLUMN:
        return getattr(udfs, name)(triangle, output, **named)
    if column is None:
        column = np.full(len(triangle), 2 * np.nanmax(triangle))
    return getattr(udfs, name)(triangle, column, output, **named)


def numbers(cells):
    """A result as an array, flat if it is a row or column, with NaN for empty cells."""
    values = np.array(cells, dtype=object)
    return np.where(values == "", np.nan, values).astype(float).squeeze()
