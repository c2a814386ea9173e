"""Poisson exceedances with Lomax excesses: priors from external losses, updated with one's own.

lomax(alpha, scale) is the generalised Pareto distribution with xi = 1/alpha and beta = scale/alpha.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.checks import Floats, quote, show
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.families.gamma import Gamma
from xl_nonlife.core.distributions.families.pareto import GPD, Exponential
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.extremes.gpd import fit_above
from xl_nonlife.core.extremes.piles import ENTER_GROSS, refuse_pile
from xl_nonlife.core.extremes.thresholds import refuse_stray_threshold
from xl_nonlife.core.operational_risk import conflicts
from xl_nonlife.core.operational_risk.scale_posterior import ScalePosterior, posterior_means


@dataclass(frozen=True)
class GpdPrior:
    """Priors for the yearly number of losses above u, for alpha, and for 1/scale."""

    frequency_prior: Gamma
    shape_prior: Gamma
    scale_prior: Gamma
    exceedances: int


@dataclass(frozen=True)
class GpdPosterior:
    """The posterior means. The severity's are worked out on demand, as they may be infinite."""

    frequency: float
    u: float
    excesses: Floats
    shape_prior: Gamma
    scale_prior: Gamma
    frequency_notes: tuple[str, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        """Where the own losses and the priors disagree."""
        return self.frequency_notes + conflicts.of_severity(self.excesses, self.shape_prior, self.scale_prior)

    @property
    def exceedances(self) -> int:
        return self.excesses.size

    @property
    def alpha(self) -> float:
        return self._means()[0] if self.exceedances else self.shape_prior.mean

    @property
    def scale(self) -> float:
        if self.exceedances:
            return self._means()[1]
        if self.scale_prior.shape <= 1:
            raise NoAnswerError(
                f"no claim is above u = {show(self.u)}, and a scale_prior with a shape of 1 or less gives the scale "
                "an infinite mean; lower u or use a surer scale_prior"
            )
        return self.scale_prior.rate / (self.scale_prior.shape - 1)

    @property
    def severity(self) -> GPD:
        return GPD(1 / self.alpha, self.scale / self.alpha, self.u)

    def _means(self) -> tuple[float, float]:
        limits.refuse_above(limits.BAYES_EXCEEDANCES, self.exceedances, "claims above u", "raise u")
        shape, scale = self.shape_prior, self.scale_prior
        conflicts.refuse_other_unit(self.excesses, shape, scale)
        return posterior_means(ScalePosterior(np.log(self.excesses), shape.shape, shape.rate, scale.shape, scale.rate))


def gpd_prior(external: ArrayLike, u: float, years: float, weight: float = 1) -> GpdPrior:
    """Gamma priors whose means are the maximum-likelihood estimates from the `external` losses above `u`.

    Their variances are the estimates' own, by the delta method, divided by `weight`. So N exceedances give the
    frequency gamma(weight·N, weight·years), and alpha a gamma with the shape weight·(xi/xi_se)².

    >>> gpd_prior([1, 2, 3, 5, 9, 30, 200], u=0, years=4, weight=0.5).frequency_prior.text
    'gamma(shape=3.5, rate=2)'
    """
    years, weight = check_size(years, "years"), check_size(weight, "weight")
    fit = fit_above(checks.floats(external, "external"), u, math.inf, "mle", "external", ENTER_GROSS)
    if fit.xi < 1e-6:
        raise NoAnswerError(
            f"the external losses above u = {show(u)} have xi = {fit.xi:.3g}, and these priors need a heavy tail, "
            "with xi above 0; try another u"
        )
    # The gradients of ln alpha and ln(1/scale) with respect to xi and ln beta.
    gradients = np.array([[-1 / fit.xi, 0], [1 / fit.xi, -1]])
    of_alpha, of_scale = weight / (gradients @ fit.covariance @ gradients.T).diagonal()
    return GpdPrior(
        Gamma(weight * fit.exceedances, weight * years),
        Gamma(of_alpha, of_alpha * fit.xi),
        Gamma(of_scale, of_scale * fit.beta / fit.xi),
        fit.exceedances,
    )


def gpd_bayes(
    claims: ArrayLike,
    u: float,
    years: float,
    frequency_prior: Distribution,
    shape_prior: Distribution,
    scale_prior: Distribution,
) -> GpdPosterior:
    """Bayes' theorem for k excesses y over `u` in `years`, with gamma priors for the frequency, alpha and 1/scale.

    With the priors gamma(a, b) and gamma(c, d) for the first two, and T = Σ ln(1 + y/scale), the posterior of scale
    is proportional to scale^−k · (d + T)^−(c + k) · exp(−T) · prior(scale). Then alpha = E[(c + k)/(d + T)], and
    frequency = (a + k)/(b + years).

    >>> priors = Gamma(6, 2), Gamma(4, 2), Gamma(3, 30)
    >>> posterior = gpd_bayes([1, 2], 10, 1, *priors)  # no claim above u
    >>> posterior.frequency, posterior.alpha, posterior.scale
    (2.0, 2.0, 15.0)
    """
    ordered = np.sort(checks.sample(claims, "claims", at_least=0))
    u, years = float(checks.amounts(checks.finite(u, "u"), "u")), check_years(years)
    if ordered.size and ordered[-1] > u:
        refuse_pile(ordered, "claims", ENTER_GROSS)
        refuse_stray_threshold(ordered, u, "claims")
    excesses = ordered[ordered > u] - u
    counts = _gamma(frequency_prior, "frequency_prior")
    frequency = (counts.shape + excesses.size) / (counts.rate + years)
    shape, scale = _gamma(shape_prior, "shape_prior"), _gamma(scale_prior, "scale_prior")
    return GpdPosterior(frequency, u, excesses, shape, scale, conflicts.of_frequency(excesses.size, years, counts))


def check_years(years: float) -> float:
    """The length of a firm's own record."""
    years = check_size(years, "years")
    cure = "that looks like a calendar year or a date, so enter how many years the losses cover, or add 0.001 to it"
    checks.require(not ((2000 < years <= 2100 or 36_000 < years < 55_000) and years.is_integer()), years, "years", cure)
    return years


def check_size(value: float, name: str) -> float:
    size = checks.amounts(checks.positive(value, name), name)
    checks.require(size >= 1 / limits.AMOUNT, size, name, "that is too small to calculate with")
    return float(size)


def _gamma(prior: Distribution, name: str) -> Gamma:
    if isinstance(prior, Exponential):
        prior = Gamma(1, prior.rate)
    if not isinstance(prior, Gamma):
        raise InputError(
            f"{name} is of the family {quote(prior.name)} but must be a gamma; "
            "take it from GPD_PRIOR or GAMMA_PRIOR, or write it like gamma(4, 2)"
        )
    check_size(prior.shape, f"the shape of {name}")
    check_size(prior.mean, f"the mean of {name}")
    return prior
