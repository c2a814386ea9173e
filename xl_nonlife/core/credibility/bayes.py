"""The conjugate pairs, for which the Bayesian premium is exactly a credibility formula."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.families.counts import Binomial, NegativeBinomial
from xl_nonlife.core.distributions.families.elementary import Beta
from xl_nonlife.core.distributions.families.gamma import Gamma
from xl_nonlife.core.distributions.families.normal import Normal
from xl_nonlife.core.distributions.families.pareto import Lomax
from xl_nonlife.core.errors import InputError

Model = Literal["poisson", "exponential", "bernoulli", "normal"]


@dataclass(frozen=True)
class Bayes:
    """premium = z·mean + (1 − z)·collective is the mean of `predictive`, the distribution of the next observation.

    `z` and `collective` are NaN if the premium under the prior alone is infinite.
    """

    premium: float
    z: float
    mean: float
    collective: float
    posterior: Distribution
    predictive: Distribution


def bayes_credibility(observations: ArrayLike, model: Model, prior: Distribution, sd: float | None = None) -> Bayes:
    """The posterior of a conjugate prior, and the premium z·mean + (1 − z)·collective with z = n/(n + k).

    k is the rate of a gamma prior for a Poisson mean, its shape − 1 for an exponential rate, a + b of a beta prior
    for a Bernoulli probability, and (sd/sigma)² of a normal prior for a normal mean.
    Source: Bühlmann and Gisler (2005).

    >>> from xl_nonlife.core.distributions import parse
    >>> fit = bayes_credibility([3, 5], "poisson", parse("gamma(4, 2)"))
    >>> fit.premium, fit.z, fit.posterior.text
    (3.0, 0.5, 'gamma(shape=12, rate=4)')
    """
    name = checks.choice(model, "model", _PAIRS)
    family, update = _PAIRS[name]
    if not isinstance(prior, family):
        found = getattr(prior, "name", "no distribution")
        raise InputError(f"prior is {found}, but the {name} model needs a {family.name} prior; give one of that family")
    if name == "normal" and sd is None:
        raise InputError("sd is missing; the normal model needs the standard deviation of one observation")
    if name != "normal" and sd is not None:
        raise InputError(f"sd belongs to the normal model only; leave it out for the {name} model")
    known = () if sd is None else (float(checks.positive(checks.amounts(sd, "sd"), "sd")),)
    return update(checks.sample(observations, "observations"), prior, *known)


def _poisson(counts: Floats, prior: Gamma) -> Bayes:
    total = math.fsum(checks.whole(counts, "observations", 0, why="since the poisson model takes claim counts"))
    posterior = Gamma(prior.shape + total, prior.rate + counts.size)
    premium, z = posterior.shape / posterior.rate, counts.size / posterior.rate
    predictive = NegativeBinomial(posterior.shape, premium)
    return Bayes(premium, z, total / counts.size, prior.shape / prior.rate, posterior, predictive)


def _exponential(amounts: Floats, prior: Gamma) -> Bayes:
    total = math.fsum(checks.non_negative(amounts, "observations"))
    posterior = Gamma(prior.shape + amounts.size, prior.rate + total)
    weight = prior.shape + (amounts.size - 1)
    z, collective = (amounts.size / weight, prior.rate / (prior.shape - 1)) if prior.shape > 1 else (np.nan, np.nan)
    predictive = Lomax(posterior.shape, posterior.rate)
    return Bayes(posterior.rate / weight, z, total / amounts.size, collective, posterior, predictive)


def _bernoulli(events: Floats, prior: Beta) -> Bayes:
    total = int(checks.whole(events, "observations", 0, 1, "since the bernoulli model takes claim or no claim").sum())
    posterior = Beta(prior.a + total, prior.b + (events.size - total))
    weight = posterior.a + posterior.b
    premium, collective = posterior.a / weight, prior.a / (prior.a + prior.b)
    return Bayes(premium, events.size / weight, total / events.size, collective, posterior, Binomial(1, premium))


def _normal(values: Floats, prior: Normal, sd: float) -> Bayes:
    mean, error = math.fsum(values) / values.size, sd / math.sqrt(values.size)
    spread = math.hypot(prior.sigma, error)
    z = (prior.sigma / spread) ** 2
    premium = z * mean + (error / spread) ** 2 * prior.mu
    posterior = Normal(premium, min(prior.sigma, error) * (max(prior.sigma, error) / spread))
    return Bayes(premium, z, mean, prior.mu, posterior, Normal(premium, math.hypot(posterior.sigma, sd)))


_PAIRS: dict[str, tuple[type[Any], Callable[..., Bayes]]] = {
    "poisson": (Gamma, _poisson),
    "exponential": (Gamma, _exponential),
    "bernoulli": (Beta, _bernoulli),
    "normal": (Normal, _normal),
}
