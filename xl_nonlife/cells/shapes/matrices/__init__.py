"""A matrix of risks by periods, alone or as ratios with their weights, and the groups of its risks."""

from xl_nonlife.cells.shapes.matrices.reader import Matrix, read_matrix, read_weighted

__all__ = ["Matrix", "read_matrix", "read_weighted"]
