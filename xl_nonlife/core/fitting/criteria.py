"""Information criteria: the lower, the better the model for the same data."""

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats


def aic(loglik: ArrayLike, parameters: ArrayLike) -> Floats:
    """Akaike's (1973) criterion, −2·loglik + 2·parameters.

    >>> float(aic(-100, 2))
    204.0
    """
    return _penalised(loglik, parameters, 2.0)


def bic(loglik: ArrayLike, parameters: ArrayLike, n: ArrayLike) -> Floats:
    """Schwarz's (1978) criterion, −2·loglik + parameters·ln n, for n observations.

    >>> round(float(bic(-100, 2, 10)), 4)
    204.6052
    """
    n, parameters = checks.whole(n, "n", 1), checks.whole(parameters, "parameters", 0)
    cure = "that is far more than the n observations, so check the order: loglik, parameters, n"
    checks.require(parameters <= 2 * n, parameters, "parameters", cure)
    return _penalised(loglik, parameters, np.log(n))


def _penalised(loglik: ArrayLike, parameters: ArrayLike, penalty: float | Floats) -> Floats:
    return penalty * checks.whole(parameters, "parameters", 0) - 2 * checks.finite(loglik, "loglik")
