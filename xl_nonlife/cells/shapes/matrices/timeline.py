"""When the periods of a risk matrix took place, as far as its header tells."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from xl_nonlife.cells.values.ages import age_in
from xl_nonlife.cells.values.dates import YEARS, full_year
from xl_nonlife.cells.values.labels import Label
from xl_nonlife.cells.values.periods import periods_of
from xl_nonlife.core.checks import Floats

# Unlike t-1, Year-1 is as often the first year as the last.
_HYPHENATED = re.compile(r"(?:year|[qm])(?:-| - )\d+", re.IGNORECASE)
_MONTH_AND_YEAR = re.compile(r"(0?[1-9]|1[0-2])/(\d\d)")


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
    if direction := _direction_in_fiscal_years(starts):
        return times[::direction]
    if len(set(starts)) == count:
        steps = np.diff(np.sort(starts))
        is_spaced = np.median(steps) < 2 * (step := np.gcd.reduce(steps))
        return (np.array(starts) - min(starts)) / step + 1 if is_spaced else times[np.argsort(np.argsort(starts))]
    known = [year for year in years if year]
    before_now = [time for label in header if (time := _time_from_now(label)) < 0]
    if known and known[0] != known[-1]:
        backwards = known[0] > known[-1]
    elif starts:
        backwards = starts[0] > starts[-1]
    elif len(before_now) > 1 and not all(_HYPHENATED.fullmatch(str(label)) for label in header):
        backwards = before_now[0] > before_now[-1]
    else:
        # A countdown in words, such as "Year 3" to "Year 1", may run forwards.
        counts_down = not any(years) and any(isinstance(label, str) for label in header)
        backwards = not counts_down and all(earlier > later for earlier, later in pairwise(numbers))
    return times[::-1] if backwards else times


def _direction_in_fiscal_years(starts: list[int]) -> int:
    """1 for Nov-24, Dec-24, Jan-24, whose 24 is a fiscal year, -1 for the reverse, and otherwise 0."""
    steps = {later - earlier for earlier, later in pairwise(starts) if later // 12 == earlier // 12}
    return next((way for way in (1, -1) if steps in ({way, -11 * way}, {3 * way, -9 * way})), 0)


def _starts(header: Sequence[Label]) -> list[int]:
    """The first month of each period, if the labels are all spelled alike, as FY24, FY25 or Dec-24, Mar-25 are."""
    readings = [{p.spelling: p.start for p in periods_of(label)} if isinstance(label, str) else {} for label in header]
    shared = (spelling for spelling in readings[0] if all(spelling in reading for reading in readings))
    months = [match for label in header if (match := _MONTH_AND_YEAR.fullmatch(str(label)))]
    by_month = [12 * full_year(match[2]) + int(match[1]) - 1 for match in months if len(months) == len(header)]
    # 03/24 may also be a day, so the months must run on evenly.
    is_even = set(np.diff(by_month).tolist()) in ({-1}, {-3}, {-6}, {-12})
    return next(([reading[spelling] for reading in readings] for spelling in shared), by_month * is_even)


def _time_from_now(label: Label) -> float:
    """Negative for t-2, "2 years ago" and "2nd prior"."""
    if not isinstance(label, str) or not (age := age_in(label)):
        return 0
    return -abs(age.value) if {"ago", "prior"} & set(age.wording.split()) else age.value
