"""The types that a declaration gives its arguments. Each says how the cells are read.

Plain `float`, `int`, `bool`, `str` and `Literal[...]` need no entry here. An argument with a default is
optional, and one that is named `output` takes the names in the docstring's Outputs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from xl_nonlife.cells.shapes.lists import read_list
from xl_nonlife.cells.shapes.matrices import Matrix, read_matrix
from xl_nonlife.cells.spills import read_dates, read_numbers
from xl_nonlife.cells.values.given import Given
from xl_nonlife.cells.values.scalars import read_date
from xl_nonlife.core.checks import Floats


@dataclass(frozen=True)
class Reader:
    """How to read an argument. `help` serves wherever a docstring does not describe the argument.

    A function gets all its spilling arguments as flat arrays of one length. If it returns a flat array,
    that takes the shape of their ranges.
    """

    read: Callable[[Given], Any]
    help: str = ""
    spills: bool = False


def unread(given: Given) -> Given:
    """For an argument that can only be read together with another."""
    return given


Claims = Annotated[Floats, Reader(read_list, "The claim amounts: a column, a row or a block.")]
NumberList = Annotated[Floats, Reader(read_list)]
RiskMatrix = Annotated[Matrix, Reader(read_matrix, "A row per risk and a column per period, with or without labels.")]
Numbers = Annotated[Floats, Reader(read_numbers, spills=True)]
Dates = Annotated[Floats, Reader(read_dates, spills=True)]
Date = Annotated[float, Reader(read_date)]
Unread = Annotated[Given, Reader(unread)]
Seed = Annotated[int, "Starts the random numbers; the same seed gives the same figures."]
