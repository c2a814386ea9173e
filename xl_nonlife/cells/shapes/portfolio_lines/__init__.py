"""The lines of a portfolio: distribution texts with or without names, or columns of equally likely outcomes."""

from xl_nonlife.cells.shapes.portfolio_lines.lines import Lines
from xl_nonlife.cells.shapes.portfolio_lines.reader import read_lines

__all__ = ["Lines", "read_lines"]
