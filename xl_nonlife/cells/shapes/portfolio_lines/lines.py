"""The lines as read, whichever way they were given."""

from dataclasses import dataclass

from xl_nonlife.cells.layout.grid import Grid
from xl_nonlife.cells.layout.reading import Note
from xl_nonlife.cells.values.labels import as_label, label_text
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.text import EXAMPLE
from xl_nonlife.core.errors import InputError

CURE = f"select texts such as {EXAMPLE}, or a column of outcomes for each line"


@dataclass(frozen=True)
class Lines:
    """`names` is empty unless every line has one. `first_row` holds outcomes that might be meant as names."""

    dists: tuple[Distribution, ...]
    names: tuple[str, ...]
    notes: tuple[Note, ...]
    first_row: tuple[str, ...] = ()


def name_at(grid: Grid, row: int, column: int) -> str:
    return label_text(as_label(grid.cell(row, column)))


def named_lines(grid: Grid, dists: list[Distribution], names: list[str], notes: list[Note]) -> Lines:
    if not dists:
        raise InputError(f"{grid.name} holds only a total; {CURE}")
    if any(names) and not all(names):
        raise InputError(f"line {names.index('') + 1} of {grid.name} has no name; name every line, or none")
    return Lines(tuple(dists), tuple(names) if all(names) else (), tuple(notes))
