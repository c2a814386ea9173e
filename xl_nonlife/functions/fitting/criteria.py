"""Information criteria."""

from xl_nonlife.cells.results import Result
from xl_nonlife.core import fitting
from xl_nonlife.functions.declaring.arguments import Numbers
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example


# 2·100 + 2·2
@worksheet_function(Category.FITTING, Example(-100, 2, expect=204))
def aic(loglik: Numbers, parameters: Numbers) -> Result:
    """Akaike's information criterion; among models of the same data, the lowest is the best.

    AIC = −2·loglik + 2·parameters.

    Args:
        loglik: The maximised log-likelihood.
        parameters: How many parameters were estimated.

    Source: Akaike (1973).
    """
    return fitting.aic(loglik, parameters)


# 2·100 + 2·ln 10
@worksheet_function(Category.FITTING, Example(-100, 2, 10, expect=204.605170186))
def bic(loglik: Numbers, parameters: Numbers, n: Numbers) -> Result:
    """The Bayesian information criterion; among models of the same data, the lowest is the best.

    BIC = −2·loglik + parameters·ln n.

    Args:
        loglik: The maximised log-likelihood.
        parameters: How many parameters were estimated.
        n: How many observations were fitted.

    Source: Schwarz (1978).
    """
    return fitting.bic(loglik, parameters, n)
