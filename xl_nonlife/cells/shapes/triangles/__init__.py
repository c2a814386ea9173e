"""A run-off triangle as people lay it out, and the ranges that go with it."""

from xl_nonlife.cells.shapes.triangles.reader import read_triangle
from xl_nonlife.cells.shapes.triangles.triangle import Form, Triangle

__all__ = ["Form", "Triangle", "read_triangle"]
