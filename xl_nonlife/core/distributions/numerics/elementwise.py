"""Working on whole arrays of arguments at once."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Booleans, Floats, Integers
from xl_nonlife.core.errors import NoAnswerError

_MAGNITUDE = np.int64(2**63 - 1)


def elementwise(method: Callable[..., Floats]) -> Callable[..., Floats]:
    """Let a method of flat arrays of one length take numbers and arrays of any shape, without warnings."""
    signature = inspect.signature(method)
    names = list(signature.parameters)[1:]

    @functools.wraps(method)
    def shaped(self: Any, *values: ArrayLike, **named: ArrayLike) -> Floats:
        if named or len(values) != len(names):
            values = signature.bind(self, *values, **named).args[1:]
        arrays = [checks.floats(value, name) for value, name in zip(values, names, strict=True)]
        for array, name in zip(arrays, names, strict=True):
            if np.count_nonzero(np.isnan(array)):
                raise NoAnswerError(f"{name} is not a number; check the inputs for gaps and extreme values")
        if any(array.shape != arrays[0].shape for array in arrays[1:]):
            arrays = list(np.broadcast_arrays(*arrays))
        with np.errstate(all="ignore"):
            return method(self, *(array.ravel() for array in arrays)).reshape(arrays[0].shape)[()]

    return shaped


def fill(otherwise: ArrayLike, where: Booleans, function: Callable[..., Floats], *arrays: Floats) -> Floats:
    """`function` of the flat `arrays`, worked out only `where` it applies."""
    count = np.count_nonzero(where)
    if count and count == where.size:
        return function(*arrays)
    result = np.empty(where.shape)
    result[...] = otherwise
    if count:
        # Positions are several times quicker than a mask that changes at random, as in a simulation.
        at = where.nonzero()
        result[at] = function(*(array[at] for array in arrays))
    return result


def nearer(x: Floats, first: Floats | float, second: Floats | float) -> Floats:
    """Whichever of two candidates is closer to x."""
    return np.where(np.abs(x - second) < np.abs(x - first), second, first)


def bisect(reached: Callable[[Floats], Booleans], low: float, high: float, size: int) -> Floats:
    """For each of `size` rising conditions, the smallest float from low to high at which it is `reached`.

    Halving the floats in their order, not by value, takes 64 steps whatever the scale.
    """
    first, last = _in_order(np.array([low, high], dtype=float).view(np.int64))
    below, above = np.full(size, first - 1), np.full(size, last)
    for _ in range(64):
        middle = (below | above) - ((below ^ above) >> 1)
        passed = reached(_in_order(middle).view(float))
        below, above = np.where(passed, below, middle), np.where(passed, middle, above)
    return _in_order(above).view(float)


def _in_order(bits: np.ndarray) -> np.ndarray:
    """Between the bits of floats and integers that sort like them, in either direction."""
    return bits ^ ((bits >> 63) & _MAGNITUDE)


def running_sums(pieces: Floats) -> Floats:
    """For `sum_between`: the sums of the pieces before each position, and from it on."""
    return np.array([np.append(0, pieces.cumsum()), np.append(pieces[::-1].cumsum()[::-1], 0)])


def sum_between(sums: Floats, start: Integers, stop: Integers) -> Floats:
    """The sums of pieces[start:stop], each from the side that loses fewer digits."""
    before, after = sums
    from_the_left = np.abs(before[stop]) < np.abs(after[start])
    return np.where(from_the_left, before[stop] - before[start], after[start] - after[stop])
