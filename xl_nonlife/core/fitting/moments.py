"""The method of moments: the member of a family with the claims' own mean and standard deviation."""

import numpy as np

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.families.matching import match_moments
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.fitting.estimate import Estimate, delta_method, mean_and_sd


def method_of_moments(family: str, claims: Floats, names: tuple[str, ...]) -> Estimate:
    """The parameters `names`; their standard errors come from the claims' moments up to the fourth."""
    mean, sd = mean_and_sd(claims)
    if family == "poisson":
        return Estimate([mean], [sd / np.sqrt(claims.size)])
    if family == "exponential":
        return Estimate([1 / mean], [sd / mean / mean / np.sqrt(claims.size)])

    def fields(dist: Distribution) -> list[float]:
        return [getattr(dist, name) for name in names]

    try:
        dist = match_moments(family, mean, sd)
    except InputError:
        raise NoAnswerError(f"a mean and a variance do not determine the {family}; use the method mle") from None
    except NoAnswerError:
        raise NoAnswerError(
            f"no {family} has the claims' mean of {mean:.6g} and standard deviation of {sd:.6g}; "
            "use the method mle or another family"
        ) from None
    lacking = "so the method of moments has no standard errors; use the method mle"
    if not dist.has_moment(4):
        return Estimate(fields(dist), None, f"this {family} has no fourth moment, {lacking}")
    standard = (claims - mean) / sd
    covariance = np.cov([standard, standard**2 / 2], bias=True) / claims.size
    try:
        se = delta_method(lambda a, b: fields(match_moments(family, mean + a * sd, b * sd)), np.eye(2)[1], covariance)
    except NoAnswerError:
        return Estimate(fields(dist), None, f"these moments are at the edge of what the {family} allows, {lacking}")
    return Estimate(fields(dist), se)
