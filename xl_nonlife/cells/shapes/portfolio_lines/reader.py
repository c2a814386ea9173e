"""From a range to its lines."""

from xl_nonlife.cells.layout.grid import columns_with, read_grid, rows_with
from xl_nonlife.cells.layout.reading import by_content
from xl_nonlife.cells.shapes.distributions import read_distribution
from xl_nonlife.cells.shapes.portfolio_lines.lines import CURE, Lines
from xl_nonlife.cells.shapes.portfolio_lines.outcomes import from_outcomes
from xl_nonlife.cells.shapes.portfolio_lines.texts import from_texts, is_distribution
from xl_nonlife.cells.values.given import Given, error_name
from xl_nonlife.cells.values.kinds import TEXT
from xl_nonlife.core.errors import InputError


@by_content
def read_lines(given: Given) -> Lines:
    if given.is_single():
        return Lines((read_distribution(given),), (), ())
    grid = read_grid(given)
    if not grid.kinds.any():
        raise InputError(f"{given.name} is empty; {CURE}")
    grid = grid.take(rows_with(grid.kinds), columns_with(grid.kinds))
    grid.refuse(grid.where(lambda cell: bool(error_name(cell)), grid.kinds >= TEXT), CURE)
    is_text = grid.where(is_distribution)
    if not is_text.any():
        return from_outcomes(grid)
    in_rows, in_columns = rows_with(is_text).sum(), columns_with(is_text).sum()
    if min(in_rows, in_columns) > 1:
        raise InputError(f"{given.name} has distributions in several rows and columns; select one column of them")
    if in_columns > 1:
        return from_texts(grid.turned(), is_text.T)
    return from_texts(grid, is_text)
