"""A list of numbers: a row, a column or a block, alone or among the keys and texts of a register."""

from xl_nonlife.cells.shapes.lists.reader import find_list, read_list, read_noted_list

__all__ = ["find_list", "read_list", "read_noted_list"]
