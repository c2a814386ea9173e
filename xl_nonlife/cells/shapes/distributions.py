"""A distribution: its text in one cell, or a range of observations."""

import re
from dataclasses import dataclass

import numpy as np

from xl_nonlife.cells.layout.grid import Grid, columns_with, read_grid, rows_with
from xl_nonlife.cells.layout.reading import Note, by_content
from xl_nonlife.cells.shapes.lists import read_noted_list
from xl_nonlife.cells.shapes.records import read_line
from xl_nonlife.cells.spills import read_numbers
from xl_nonlife.cells.values.given import Given, unreadable
from xl_nonlife.cells.values.kinds import NUMBER, NUMBER_TEXT, TEXT, classify
from xl_nonlife.cells.values.scalars import read_number, read_text
from xl_nonlife.cells.values.words import is_total
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution, Empirical, parse, slips
from xl_nonlife.core.distributions.families.by_name import FAMILIES
from xl_nonlife.core.distributions.families.counts import as_frequency
from xl_nonlife.core.distributions.forms import FORMS
from xl_nonlife.core.distributions.text import EXAMPLE
from xl_nonlife.core.errors import InputError, NonlifeError

_CURE = f"enter a distribution such as {EXAMPLE}, or select a range of numbers"
_FEW_OBSERVATIONS = 40


def read_distribution(given: Given) -> Distribution:
    if not given.is_single():
        return _read_observations(given).distribution
    # A lone number is far more often a slip, such as swapped arguments, than a certain loss.
    if _is_number(given):
        raise unreadable(given.name, given.cell(), f"{_CURE}; a fixed amount is written like empirical(1000)")
    text = read_text(given, _CURE)
    try:
        return parse(text)
    except NonlifeError as error:
        if given.name == "dist":
            raise
        raise type(error)(f"in {given.name}, {error}") from None


def read_frequency(given: Given) -> Distribution:
    """A distribution of counts; a single number is a Poisson mean."""
    if given.is_single() and _is_number(given):
        return as_frequency(read_number(given), given.name)
    frequency = read_distribution(given)
    slips.refuse_scaled_count(frequency, given.name)
    if isinstance(frequency, Empirical) and not given.is_single():
        slips.refuse_years_as_counts(frequency.values, given.name)
    return as_frequency(frequency, given.name)


def read_texts(given: Given) -> dict[int, Distribution]:
    """The distributions in a column or row by their positions, without its heading, its blanks and a Total."""
    line = read_line(given)
    filled = np.flatnonzero(line.kinds).tolist()
    if not filled:
        raise InputError(f"{given.name} is empty; select cells with texts such as {EXAMPLE}")
    labels = [at for at in (filled[0], filled[-1]) if _is_label(line.cell(at, 0), is_first=at < filled[-1])]
    return {at: read_distribution(Given(line.place(at, 0), line.cell(at, 0))) for at in filled if at not in labels}


def read_one_or_several(given: Given, rows: int) -> list[Distribution]:
    """One distribution for all of so many `rows`, which may be a range of observations, or a range of texts."""
    if given.is_single() or read_grid(given).numeric.any():
        return [read_distribution(given)]
    found = list(read_texts(given).values())
    if len(found) == 1 < rows:
        raise InputError(
            f"{given.name} has several cells but only one distribution; select that cell alone if it goes for all "
            f"{rows:,} rows, or give one for each"
        )
    return found


def read_weighted_texts(dists: Given, weights: Given) -> tuple[list[Distribution], Floats]:
    """Distributions, and the number beside each."""
    found, line = read_texts(dists), read_line(weights)
    texts = read_line(dists)
    if texts.shape == line.shape:
        is_listed = np.isin(np.arange(line.shape[0]), list(found))[:, None]
        line.refuse(is_listed & ~line.numeric, "enter the weight of the distribution beside it")
        is_lost = ~is_listed & ~texts.where(is_total) & line.numeric
        texts.refuse(is_lost, "enter a distribution, or leave out the weight beside it")
        return list(found.values()), line.numbers(skip=~is_listed)[is_listed]
    numbers = read_numbers(weights)
    return list(found.values()), numbers[~np.isnan(numbers)]


def starts_with_family(text: str) -> bool:
    """Whether a text is a family alone, or with parameters that lack their round brackets."""
    plain = text[:200].strip().lower()
    match = re.match(r"(\w+)[\s\[{:=-]+\.?\d", plain)
    # "Net 2026" and "Layer 1" are headings.
    return plain in FORMS.keys() - {"sum"} or (match is not None and match[1] in FAMILIES)


def _is_label(cell: object, *, is_first: bool) -> bool:
    if not isinstance(cell, str) or classify(cell)[0] != TEXT:
        return False
    # A distribution that is mistyped still starts with a family or has a number in brackets.
    is_heading = (
        is_first
        and cell.partition("(")[0].strip().lower() not in FORMS
        and not starts_with_family(cell)
        and not re.search(r"\(.*\d", cell)
    )
    return is_heading or is_total(cell)


def _is_number(given: Given) -> bool:
    return classify(given.cell())[0] in (NUMBER, NUMBER_TEXT)


@dataclass(frozen=True)
class _Observed:
    distribution: Distribution
    notes: tuple[Note, ...]


@by_content
def _read_observations(given: Given) -> _Observed:
    listed = read_noted_list(given)
    if listed.values.size <= _FEW_OBSERVATIONS:
        _refuse_event_table(read_grid(given), listed.values.size)
    return _Observed(Empirical(listed.values), listed.notes)


def _refuse_event_table(grid: Grid, pooled: int) -> None:
    """Rates beside losses, in a table too short for the list reader to tell its two columns apart."""
    block = grid.take(rows_with(grid.numeric), columns_with(grid.numeric))
    if np.count_nonzero(block.numeric) != pooled or not block.numeric.all() or min(block.shape) < 2:
        return
    for pair in (lines for lines in (block, block.turned()) if lines.shape[1] == 2):
        values = pair.rough_numbers()
        at = int(values[0].argmin())
        rates, losses = values[:, at], values[:, 1 - at]
        if 0 < rates.min() < 1 and losses.min() > 3 * rates.max() and np.median(losses) > 20 * np.median(rates):
            raise InputError(
                f"{pair.turned().row_place(at)} looks like the rates of the losses beside it, but a list has no "
                "weights; give both to DIST_TABLE, or put them in one column if all are amounts"
            )
