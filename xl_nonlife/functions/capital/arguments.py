"""The argument types for lines and their dependence."""

from typing import Annotated

from xl_nonlife.cells.layout.reading import Note, announce
from xl_nonlife.cells.shapes.correlations import Correlations, read_correlations
from xl_nonlife.cells.shapes.portfolio_lines import Lines, read_lines
from xl_nonlife.core.capital.copulas import CopulaName
from xl_nonlife.core.errors import InputError
from xl_nonlife.functions.declaring.arguments import Reader

PortfolioLines = Annotated[
    Lines,
    Reader(read_lines, "Distribution texts, with or without names, or a column of equally likely outcomes per line."),
]
Correlation = Annotated[
    Correlations,
    Reader(read_correlations, "One number for all pairs, or a matrix, whole or one triangle, with or without labels."),
]
Copula = Annotated[CopulaName, "How the lines depend on each other. Default: gaussian."]
DegreesOfFreedom = Annotated[
    float, "For the t copula: the fewer degrees of freedom, the more extremes coincide. Default: 4."
]


def chosen_copula(copula: CopulaName | None, df: float | None) -> tuple[CopulaName, float]:
    """With their defaults. A sheet that offers all copulas passes df to each, so that is no error."""
    if df is not None and copula is None:
        raise InputError('df is given, but only the t copula has one; set copula to "t", or leave df out')
    if df is not None and copula != "t":
        announce([Note(f"The {copula} copula does not use df.")])
    return copula or "gaussian", 4.0 if df is None else df
