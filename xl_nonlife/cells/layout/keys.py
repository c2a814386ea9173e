"""What a column of numbers is, if it is not amounts: years, dates, running numbers, references or probabilities."""

from enum import StrEnum

import numpy as np

from xl_nonlife.cells.values import words
from xl_nonlife.cells.values.periods import periods_of
from xl_nonlife.core.checks import Floats

_SERIALS_1970_TO_2050 = 25_569, 54_789


class Key(StrEnum):
    YEARS = "years"
    RUNNING = "running numbers"
    DATES = "dates"
    REFERENCES = "reference numbers"


def key_of(numbers: Floats, heading: str = "") -> Key | None:
    """`numbers` has no blanks. A heading decides where it can, and the numbers where it cannot."""
    heading = words.spaced(heading)
    # "AY 2020" heads the claims of that year.
    says_key = (words.mentions_key(heading) or "#" in heading) and not periods_of(heading)
    says_quantity = words.mentions_quantity(heading)
    if says_quantity and not says_key:
        return None
    key = _by_numbers(numbers)
    if key is None and says_key and not says_quantity:
        return _by_heading(numbers, heading)
    # "Number of claims" may happen to run 1, 2, 3, but "Date paid" holds dates.
    return None if says_quantity and key in (Key.RUNNING, Key.REFERENCES) else key


def _by_numbers(numbers: Floats) -> Key | None:
    if len(numbers) < 2:
        return None
    low, high = numbers.min(), numbers.max()
    if not is_whole(numbers):
        return Key.DATES if len(numbers) > 7 and _within(low, high, _SERIALS_1970_TO_2050) else None
    steps = np.diff(numbers)
    is_even = bool(steps[0]) and bool((steps == steps[0]).all())
    if _within(low, high, (1900, 2100)) and (len(numbers) > 2 or high - low == 1):
        is_round = not (numbers % 50).any() and (low < high or low == 2000)
        return Key.YEARS if high - low <= 3 * len(numbers) + 20 and not is_round else None
    if is_even and len(numbers) > (3 if abs(steps[0]) == 1 else 5) and (abs(steps[0]) == 1 or low > 10 * abs(steps[0])):
        return Key.RUNNING
    if len(numbers) > 2 and _are_period_codes(numbers[:100]):
        return Key.DATES
    if len(numbers) < 5 or not (numbers % 10).any():
        return None
    if _within(low, high, _SERIALS_1970_TO_2050):
        return Key.DATES
    is_distinct = len(np.unique(numbers)) == len(numbers)
    # A filtered or sorted list keeps its running numbers, with gaps or out of order.
    if is_distinct and len(numbers) > 7 and low >= 0 and high - low < 1.5 * len(numbers):
        return Key.RUNNING
    return Key.REFERENCES if is_distinct and low >= 1000 and high - low < 0.1 * low else None


def _by_heading(numbers: Floats, heading: str) -> Key | None:
    """Amounts may be headed "Loss to date" or "No.", so the numbers must bear the heading out."""
    low, high = numbers.min(), numbers.max()
    if _within(low, high, (1900, 2100)) or _within(low, high, _SERIALS_1970_TO_2050):
        return Key.DATES
    if not is_whole(numbers) or low < 0:
        return None
    if words.is_calendar_unit(heading) and high < 100:
        return Key.RUNNING
    is_rising = bool((np.diff(numbers) >= 0).all()) and len(numbers) > 4 and not words.mentions_time(heading)
    return Key.REFERENCES if is_rising or could_be_references(numbers) else None


def could_be_references(numbers: Floats) -> bool:
    """Whole numbers with the same count of digits, of which no more are round than chance would have."""
    if not is_whole(numbers) or numbers.min() < 100 or int(np.log10(numbers.min())) != int(np.log10(numbers.max())):
        return False
    return bool(np.mean(numbers % 10 == 0) < 0.5)


def _are_period_codes(numbers: Floats) -> bool:
    """Codes such as 20191, 201903 or 20190331, within a few decades."""
    readings = [[p for p in periods_of(number) if "code" in p.spelling] for number in np.unique(numbers).tolist()]
    return all(readings) and len(readings) > 2 and readings[-1][0].start - readings[0][0].start < 12 * 40


def _within(low: float, high: float, bounds: tuple[int, int]) -> bool:
    return bounds[0] <= low and high <= bounds[1]


def is_whole(numbers: Floats) -> bool:
    return not (numbers % 1).any()


def are_probabilities(numbers: Floats) -> bool:
    """Fractions or percentages that add up to the whole, or that climb to it."""
    if len(numbers) < 2 or numbers.min() < 0:
        return False
    climbs = numbers[-1] == 1 and len(numbers) > 2 and bool((np.diff(numbers) > 0).all())
    return climbs or bool(abs(numbers.sum() - 1) < 0.005 and numbers.max() < 1)


def stands_apart(numbers: Floats, others: Floats, factor: float) -> bool:
    """Whether every number is `factor` times as large as all the others, or as small. Zeros and blanks do not count."""
    numbers, others = (np.abs(values[np.abs(values) > 0]) for values in (numbers, others))
    if len(numbers) < 2 or not len(others):
        return False
    return bool(numbers.min() > factor * others.max() or factor * numbers.max() < others.min())
