"""The argument types for lines and their dependence."""

from typing import Annotated

from xl_nonlife.cells.shapes.correlations import Correlations, read_correlations
from xl_nonlife.cells.shapes.portfolio_lines import Lines, read_lines
from xl_nonlife.core.capital.copulas import CopulaName
from xl_nonlife.functions.declaring.arguments import Reader

PortfolioLines = Annotated[
    Lines,
    Reader(read_lines, "Distribution texts, with or without names, or a column of equally likely outcomes per line."),
]
Correlation = Annotated[
    Correlations,
    Reader(read_correlations, "One number for all pairs, or a matrix, whole or one triangle, with or without labels."),
]
Copula = Annotated[CopulaName, "How the lines depend on each other."]
DegreesOfFreedom = Annotated[float, "For the t copula: the fewer degrees of freedom, the more extremes coincide."]
