"""The mathematics: arrays in, frozen dataclasses out. It needs numpy and scipy and knows nothing of cells."""

# The packages that define a distribution with a text. Python runs this file before any part of the core, so
# `distributions.parse` knows them all without importing what stands above it.
from xl_nonlife.core import aggregate, capital, distributions, pricing  # noqa: F401
