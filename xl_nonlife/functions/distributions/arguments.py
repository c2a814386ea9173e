"""The argument types for distributions."""

from typing import Annotated

from xl_nonlife.cells.shapes.distributions import read_distribution, read_frequency
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.functions.declaring.arguments import Reader

Dist = Annotated[
    Distribution,
    Reader(read_distribution, "A distribution as text, such as gamma(shape=2, rate=0.1), or a range of observations."),
]
Frequency = Annotated[
    Distribution,
    Reader(
        read_frequency, "The number of claims: a Poisson mean, a text such as negbinomial(4, 25), or a range of counts."
    ),
]
