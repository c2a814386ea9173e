"""A distribution: its text in one cell, or a range of observations."""

from dataclasses import dataclass

from xl_nonlife.cells.layout.reading import Note, by_content
from xl_nonlife.cells.shapes.lists import read_noted_list
from xl_nonlife.cells.values.given import Given, unreadable
from xl_nonlife.cells.values.kinds import NUMBER, NUMBER_TEXT, classify
from xl_nonlife.cells.values.scalars import read_number, read_text
from xl_nonlife.core.distributions import Distribution, Empirical, parse
from xl_nonlife.core.distributions.families.counts import as_frequency
from xl_nonlife.core.distributions.text import EXAMPLE
from xl_nonlife.core.errors import NonlifeError

_CURE = f"enter a distribution such as {EXAMPLE}, or select a range of numbers"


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
    is_mean = given.is_single() and _is_number(given)
    return as_frequency(read_number(given) if is_mean else read_distribution(given), given.name)


def _is_number(given: Given) -> bool:
    return classify(given.cell())[0] in (NUMBER, NUMBER_TEXT)


@dataclass(frozen=True)
class _Observed:
    distribution: Distribution
    notes: tuple[Note, ...]


@by_content
def _read_observations(given: Given) -> _Observed:
    listed = read_noted_list(given)
    return _Observed(Empirical(listed.values), listed.notes)
