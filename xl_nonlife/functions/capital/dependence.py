"""Copulas and correlation matrices for the user's own model."""

from xl_nonlife.cells.results import Result
from xl_nonlife.core import capital
from xl_nonlife.functions.capital.arguments import Copula, Correlation, DegreesOfFreedom, chosen_copula
from xl_nonlife.functions.declaring.arguments import Seed
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example


# numpy's stratified uniforms for this seed, through scipy's normal quantile and matrix root
@worksheet_function(Category.CAPITAL, Example(0.5, 3, expect=0.36160931), heavy=True)
def copula_sample(
    correlation: Correlation, n: int, copula: Copula | None = None, df: DegreesOfFreedom | None = None, seed: Seed = 1
) -> Result:
    """Dependent random numbers between 0 and 1, which DIST_QUANTILE turns into losses.

    There is a column for each row of the matrix, or two for one number. The copulas and their correlation are those
    of PORTFOLIO. The rows are stratified, so use all of them; another n gives other numbers.

    Args:
        n: How many rows.

    Source: McNeil, Frey and Embrechts (2015); Marshall and Olkin (1988).
    """
    return capital.copula_sample(correlation.alone(), n, *chosen_copula(copula, df), seed)


# Higham (2002)
@worksheet_function(
    Category.CAPITAL, Example([[1, 1, 0], [1, 1, 1], [0, 1, 1]], expect=0.7607, at=(1, 2), tolerance=1e-4)
)
def nearest_correlation(matrix: Correlation) -> Result:
    """The valid correlation matrix that is nearest to one that is not positive semi-definite.

    Correlations that are chosen pair by pair can contradict each other. The result has the least sum of squared
    changes, and keeps the labels. A valid matrix comes back as it is. Use the result unrounded, since rounding can
    make it invalid again.

    Args:
        matrix: The correlations, whole or one triangle, with or without labels.

    Source: Higham (2002).
    """
    nearest = capital.nearest_correlation(matrix.alone())
    if not matrix.labels:
        return nearest
    return [[None, *matrix.labels], *([name, *row] for name, row in zip(matrix.labels, nearest.tolist(), strict=True))]
