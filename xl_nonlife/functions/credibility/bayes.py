"""Credibility from a prior distribution."""

import math

from xl_nonlife.cells.results import Result, pick, summary
from xl_nonlife.core import credibility
from xl_nonlife.core.credibility import doubts
from xl_nonlife.core.credibility.bayes import Model
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.functions.declaring.arguments import NumberList
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.distributions.arguments import Dist

_NO_COLLECTIVE = "prior has a shape of 1 or less, so the collective premium is infinite and there is no z"


# (10 + 112 + 95 + 130) / (0.1 + 3)
@worksheet_function(
    Category.CREDIBILITY, Example([112, 95, 130], "poisson", "gamma(10, 0.1)", "premium", expect=111.935483871)
)
def bayes_credibility(
    observations: NumberList, model: Model, prior: Dist, output: str = "table", sd: float | None = None
) -> Result:
    """The exact Bayesian credibility premium of one risk, from a conjugate prior.

    premium = z·mean + (1−z)·collective, with z = n/(n + k) for n observations. k is the rate of a gamma prior for
    a Poisson mean, its shape − 1 for an exponential rate, a + b of a beta prior for a Bernoulli probability, and
    (sd/sigma)² of a normal prior for a normal mean.

    Args:
        observations: The risk's own experience: claim counts, claim amounts, or 0 and 1.
        model: The distribution of one observation.
        prior: The prior of the model's parameter: a gamma for poisson and exponential, a beta for bernoulli, a
            normal for normal.
        sd: For the normal model, the known standard deviation of one observation.

    Outputs:
        premium: The expected next observation.
        z: The credibility factor.
        mean: The mean of the observations.
        collective: The premium under the prior alone.
        posterior: The distribution of the model's parameter, given the observations.
        predictive: The distribution of the next observation.

    Source: Bühlmann and Gisler (2005).
    """
    fit = credibility.bayes_credibility(observations, model, prior, sd)
    has_z = not math.isnan(fit.z)
    if not has_z and output in ("z", "collective"):
        raise NoAnswerError(f"{_NO_COLLECTIVE}; ask for the premium, or give a shape above 1")

    def whole_table() -> Result:
        names = ("premium", "z", "mean", "collective") if has_z else ("premium", "mean")
        texts = {"posterior": fit.posterior.text, "predictive": fit.predictive.text}
        notes = [] if has_z else [f"The {_NO_COLLECTIVE}."]
        notes += doubts.about_prior(observations, model, prior, sd)
        return summary({name: getattr(fit, name) for name in names} | texts, notes)

    return pick(
        output, fit, posterior=lambda: fit.posterior.text, predictive=lambda: fit.predictive.text, table=whole_table
    )


# F(60) = 0.1 and F(140) = 0.9, solved with mpmath
@worksheet_function(
    Category.CREDIBILITY, Example(60, 140, 0.8, expect="gamma(shape=9.51437932565, rate=0.0972800041594)")
)
def gamma_prior(low: float, high: float, probability: float) -> Result:
    """A gamma prior from a statement such as "between 60 and 140 with probability 80 %".

    The gamma that has (1 − probability)/2 below low, and as much above high.

    Args:
        low: The lower end of the interval, above 0.
        high: The upper end of the interval.
        probability: How likely the value is to lie between the two.

    Source: the two quantile equations of the gamma distribution.
    """
    return credibility.gamma_prior(low, high, probability).text
