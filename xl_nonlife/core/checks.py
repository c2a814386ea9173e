"""The one way to validate: each check returns the clean value, or raises naming the argument and its value."""

import difflib
import math
from collections.abc import Collection, Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xl_nonlife.core import limits
from xl_nonlife.core.errors import InputError, NoAnswerError

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Booleans = NDArray[np.bool_]


def show(number: Any) -> str:
    """A number as a reason prints it."""
    return f"{float(number):.10g}"


def show_count(count: int) -> str:
    return "1 number" if count == 1 else f"{count} numbers"


def floats(values: ArrayLike, name: str) -> Floats:
    """Any array, Series or DataFrame as an array of floats; NaN stays."""
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold numbers only") from None


def require(holds: ArrayLike, values: ArrayLike, name: str, demand: str) -> None:
    """Raise "`name` is <first offending value>; `demand`" unless `holds` is true everywhere."""
    holds = np.asarray(holds)
    # On the single values of a filled formula, counting takes a fifth of the time of all().
    if np.count_nonzero(holds) < holds.size:
        offender = np.broadcast_to(values, holds.shape)[~holds].flat[0]
        verb = "is" if np.size(values) == 1 else "holds"
        raise NoAnswerError(f"{name} {verb} {show(offender)}; {demand}")


def finite(values: ArrayLike, name: str) -> Floats:
    array = floats(values, name)
    if array.size == 1 and math.isfinite(array.item()):
        return array
    require(np.isfinite(array), array, name, "enter a finite number")
    return array


def positive(values: ArrayLike, name: str) -> Floats:
    array = finite(values, name)
    require(array > 0, array, name, "enter a number above 0")
    return array


def non_negative(values: ArrayLike, name: str) -> Floats:
    array = finite(values, name)
    require(array >= 0, array, name, "enter 0 or more")
    return array


def probability(values: ArrayLike, name: str, *, ends: bool = False) -> Floats:
    """Fractions between 0 and 1; `ends` admits 0 and 1 themselves."""
    array = floats(values, name)
    if array.size == 1 and 0 < array.item() < 1:
        return array
    inside = (array >= 0) & (array <= 1) if ends else (array > 0) & (array < 1)
    span = "from 0 to 1" if ends else "above 0 and below 1"
    require(inside, array, name, f"enter a fraction {span}, such as 0.995 for 99.5 %")
    return array


def whole(values: ArrayLike, name: str, lowest: int, highest: int = 2**53, why: str = "") -> NDArray[np.int64]:
    """Whole numbers from `lowest` to `highest`, in 64 bits on any machine; `why` says where the bounds come from."""
    array = floats(values, name)
    if array.size == 1 and lowest <= (single := array.item()) <= highest and single.is_integer():
        return array.astype(np.int64)
    # A count that a formula worked out, such as 0.07 * 100, is off by a rounding error.
    rounded = np.rint(array)
    fits = (np.abs(array - rounded) <= 1e-9) & (rounded >= lowest) & (rounded <= highest)
    span = f"of at least {lowest:,}" if highest == 2**53 else f"from {lowest:,} to {highest:,}"
    require(fits, array, name, f"enter a whole number {span}{', ' + why if why else ''}")
    return rounded.astype(np.int64)


def amounts(values: ArrayLike, name: str) -> Floats:
    """Data of any shape that is safe to square and cube; NaN, for missing, stays."""
    array = floats(values, name)
    if np.count_nonzero(too_large := np.abs(array) > limits.AMOUNT):
        require(~too_large, array, name, "that is too large to calculate with")
    return array


def sample(values: ArrayLike, name: str, at_least: int = 1) -> Floats:
    """Observations as one flat array, without the missing ones."""
    array = amounts(values, name).ravel()
    array = array[~np.isnan(array)]
    if array.size < at_least:
        raise NoAnswerError(f"{name} holds {show_count(array.size)}; select at least {at_least}")
    return array


def classes(labels: Iterable[Hashable], name: str, cure: str) -> tuple[Integers, list[Hashable]]:
    """Each entry's position among the distinct labels, and those labels in order of first appearance."""
    numbers: dict[Hashable, int] = {}
    positions = np.array([numbers.setdefault(label, len(numbers)) for label in labels], dtype=np.intp)
    if any(label is None or label != label for label in numbers):
        raise InputError(f"{name} has a missing entry; {cure}")
    return positions, list(numbers)


def choice(text: str, name: str, choices: Collection[str]) -> str:
    """The one of `choices` that `text` names, in any letter case and with spaces for underscores."""
    if text in choices:
        return text
    known = {option.lower(): option for option in choices}
    wanted = "_".join(text.lower().replace("-", " ").split())
    if wanted in known:
        return known[wanted]
    close = difflib.get_close_matches(wanted[:40], known, n=1)
    hint = f" (did you mean {known[close[0]]}?)" if close else ""
    raise InputError(f"{name} {quote(text)} is not known{hint}; use one of {', '.join(choices)}")


def quote(text: str) -> str:
    """A user's text as a reason prints it: in quotes, on one line and short."""
    line = " ".join(text[:200].split())
    return f"'{line}'" if len(line) <= 40 else f"'{line[:39]}…'"
