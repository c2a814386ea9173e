"""When the periods of a risk matrix took place, as far as its header tells."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from xl_nonlife.cells.layout.axes import MONTH_STEPS
from xl_nonlife.cells.values.ages import age_in
from xl_nonlife.cells.values.dates import YEARS, full_year, month_named
from xl_nonlife.cells.values.labels import Label, label_text
from xl_nonlife.cells.values.periods import periods_of
from xl_nonlife.core.checks import Floats

# Unlike t-1, Year-1 is as often the first year as the last.
_HYPHENATED = re.compile(r"(?:year|[qm])(?:-| - )\d+", re.IGNORECASE)
_SPLIT_YEAR = re.compile(r"\d{4} ?[-/–] ?\d\d\b")
_LETTERS = re.compile(r"[^\W\d_]+")
_ROMAN_NUMBERS = ("I", "II", "III", "IV")
_ROMAN = re.compile(r"\b(?:I{1,3}|IV)\b")


def numbers_in(label: Label) -> list[float]:
    """A number as it is, or the whole numbers in a text such as Q3 2024."""
    return list(map(float, re.findall(r"[0-9]{1,15}", label))) if isinstance(label, str) else [label]


def times_of(header: Sequence[Label] | None, count: int) -> Floats:
    """1, 2, … from the oldest of `count` periods. A header of dated periods may run in any order, and may skip some."""
    times = np.arange(1.0, count + 1)
    if not header or count < 2:
        return times
    numbers, starts = [numbers_in(label) for label in header], _starts(header)
    years = [next((int(number) for number in found if int(number) in YEARS), 0) for found in numbers]
    if not any(years) and starts and len({start % 12 for start in starts}) == 1:
        years = [start // 12 for start in starts]
    if all(years) and len(set(years)) == count:
        since = np.array(years) - min(years)
        return since / np.gcd.reduce(since) + 1
    if direction := _direction_in_fiscal_years(starts, header):
        return times[::direction]
    if len(set(starts)) == count:
        steps = np.diff(np.sort(starts))
        is_spaced = np.median(steps) < 2 * (step := np.gcd.reduce(steps))
        return (np.array(starts) - min(starts)) / step + 1 if is_spaced else times[np.argsort(np.argsort(starts))]
    known = [year for year in years if year]
    before_now = [time for label in header if (time := _time_from_now(label)) < 0]
    if known and known[0] != known[-1]:
        backwards = known[0] > known[-1]
    elif starts and starts[0] != starts[-1]:
        backwards = starts[0] > starts[-1]
    elif len(before_now) > 1 and not all(_HYPHENATED.fullmatch(str(label)) for label in header):
        backwards = before_now[0] > before_now[-1]
    else:
        # A countdown in words, such as "Year 3" to "Year 1", may run forwards.
        counts_down = not any(years) and any(isinstance(label, str) for label in header)
        backwards = not counts_down and all(earlier > later for earlier, later in pairwise(numbers))
    return times[::-1] if backwards else times


def are_one_run(labels: Sequence[str]) -> bool:
    """Whether texts differ only in their numbers and the names of months, as periods in any spelling do."""
    numbered = (
        _LETTERS.sub(lambda word: "1" if month_named(word[0].casefold()) else word[0], _ROMAN.sub("1", label))
        for label in labels
    )
    forms = {re.sub("[0-9]+", "#", label) for label in numbered}
    return len(forms) == 1 and forms != {"#"} and len(set(labels)) == len(labels) > 2


def _direction_in_fiscal_years(starts: list[int], header: Sequence[Label]) -> int:
    """1 for Nov-24, Dec-24, Jan-24, whose 24 is a fiscal year, -1 for the reverse, and otherwise 0."""
    steps = {later - earlier for earlier, later in pairwise(starts) if later // 12 == earlier // 12}
    # The months of 2024/25 may lie in either year.
    is_split = _SPLIT_YEAR.search(str(header[0]))
    round_the_year = {(later - earlier) % 12 for earlier, later in pairwise(starts)} if is_split else set()
    for way in (1, -1):
        if steps in ({way, -11 * way}, {3 * way, -9 * way}) or round_the_year in ({way % 12}, {3 * way % 12}):
            return way
    return 0


def _starts(header: Sequence[Label]) -> list[int]:
    """The first month of each period, if the labels are all spelled alike, as FY24, FY25 or Dec-24, Mar-25 are."""
    readings = [{p.spelling: p.start for p in periods_of(label)} if isinstance(label, str) else {} for label in header]
    shared = [spelling for spelling in readings[0] if all(spelling in reading for reading in readings)]
    # 2024/3 does not say whether it is a month or a quarter.
    candidates = [[each[spelling] for each in readings] for spelling in shared if not spelling.startswith("numbered")]
    return max([*candidates, _starts_of_numbered_parts(header)], key=lambda starts: len(set(starts)))


def _starts_of_numbered_parts(header: Sequence[Label]) -> list[int]:
    """Of labels with a year and one more number, such as 2024/3, P07 2024, II/2024 or 202407."""
    parts = [part for label in header if (part := _year_and_part(label))]
    if len(parts) < len(header):
        return []
    most = max(part for _, part in parts)
    if most > 12:
        # Weeks, or thirteen periods a year: only their order is known.
        return list(map(sorted(parts).index, parts))
    months = 12 // most if most <= 4 else 1
    starts = [12 * year + months * (part - 1) for year, part in parts]
    # 03/31 may also be a day, so without a century the periods must run on evenly.
    has_century = len(max(re.findall("[0-9]+", label_text(header[0])), key=len)) >= 4
    return starts if has_century or _run_evenly(starts) else []


def _run_evenly(starts: list[int]) -> bool:
    """In months, quarters, half-years or years, of which one may be missing."""
    steps = np.diff(sorted(starts))
    return bool(steps.min() in MONTH_STEPS and steps.sum() <= steps.min() * (steps.size + (steps.size > 2)))


def _year_and_part(label: Label) -> tuple[int, int] | None:
    text = _ROMAN.sub(lambda found: str(_ROMAN_NUMBERS.index(found[0]) + 1), label_text(label))
    numbers = re.findall(r"[0-9]+", text)
    if len(numbers) == 1 and len(numbers[0]) in (5, 6, 7):
        numbers = [numbers[0][:4], numbers[0][4:]]
    # The number 2024.1 may be January or October.
    if len(numbers) != 2 or not (isinstance(label, str) or label.is_integer()):
        return None
    part, year = sorted(numbers, key=lambda digits: (len(digits) == 4, int(digits)))
    is_year = int(year) in YEARS or (len(year) == 2 and int(part) <= 12 < int(year))
    return (full_year(year), int(part)) if is_year and 0 < int(part) < 54 else None


def _time_from_now(label: Label) -> float:
    """Negative for t-2, "2 years ago" and "2nd prior"."""
    if not isinstance(label, str) or not (age := age_in(label)):
        return 0
    return -abs(age.value) if {"ago", "prior"} & set(age.wording.split()) else age.value
