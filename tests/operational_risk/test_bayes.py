import mpmath
import numpy as np
import pytest
from scipy import stats

from tests.support import array, reason
from xl_nonlife import udfs
from xl_nonlife.core.distributions.families.gamma import Gamma
from xl_nonlife.core.extremes import gpd_fit
from xl_nonlife.core.operational_risk import gpd_bayes, gpd_prior
from xl_nonlife.core.operational_risk.scale_posterior import ScalePosterior, posterior_means

DANISH = array("danish")
PRIORS = Gamma(20, 2), Gamma(4, 2), Gamma(3, 30)
TEXTS = tuple(prior.text for prior in PRIORS)


def priors_of(prior):
    return prior.frequency_prior, prior.shape_prior, prior.scale_prior


def test_posterior_means_equal_the_double_integral_of_likelihood_times_priors():
    y = np.array([0.5, 3, 7, 20, 150])
    alpha, scale = np.meshgrid(np.geomspace(1e-2, 40, 150), np.geomspace(0.3, 1e5, 200))
    likelihood = stats.lomax.pdf(y[:, None, None], alpha, scale=scale).prod(axis=0)
    weights = likelihood * stats.gamma.pdf(alpha, 4, scale=1 / 2) * stats.invgamma.pdf(scale, 3, scale=30)
    expected = [np.average(values, weights=weights * alpha * scale) for values in (alpha, scale)]
    posterior = gpd_bayes([1, 10, *(y + 10)], 10, 3, *PRIORS)
    assert [posterior.alpha, posterior.scale] == pytest.approx(expected, rel=1e-9)
    assert posterior.frequency == 25 / 5


@pytest.mark.parametrize(
    ("y", "c", "d", "e", "f"),
    [
        pytest.param([5], 2, 1, 0.01, 0.01, id="the mean of the scale barely exists"),
        pytest.param([1, 4, 30], 1e-3, 1e-3, 1e-3, 1e-3, id="vague"),
        pytest.param([1e6, 2e6, 9e6], 1, 2, 2, 1e-3, id="prior far below the data"),
        pytest.param([1, 2, 9], 50, 25, 40, 1e8, id="prior far above the data"),
        pytest.param([1e-12, 2, 3], 0.1, 1, 0.1, 1e-14, id="two peaks"),
    ],
)
def test_awkward_posteriors_against_mpmath(y, c, d, e, f):
    def integral(of):
        def integrand(v):
            total = sum(mpmath.log1p(one * mpmath.exp(-v)) for one in y)
            log_density = -(len(y) + e) * v - (c + len(y)) * mpmath.log(d + total) - total - f * mpmath.exp(-v)
            return of(mpmath.exp(v), total) * mpmath.exp(log_density)

        steps = [*np.arange(np.log(f) - 8, 30), 40, 100, 1000, 10_000]
        size = max(map(integrand, steps))
        return size * mpmath.quad(lambda v: integrand(v) / size, steps, method="gauss-legendre")

    mass = integral(lambda scale, total: 1)
    alpha, scale = posterior_means(ScalePosterior(np.log(y), c, d, e, f))
    assert alpha == pytest.approx(float(integral(lambda _, total: (c + len(y)) / (d + total)) / mass), 1e-8)
    assert scale == pytest.approx(float(integral(lambda scale, _: scale) / mass), 1e-8, 0)


def test_a_vague_prior_gives_nearly_the_own_fit():
    posterior, fit = gpd_bayes(DANISH, 1, 11, *[Gamma(1e-3, 1e-3)] * 3), gpd_fit(DANISH, 1)
    assert posterior.frequency == pytest.approx(fit.exceedances / 11, rel=1e-3)
    assert [posterior.severity.xi, posterior.severity.beta] == pytest.approx([fit.xi, fit.beta], rel=0.005)


def test_without_exceedances_the_severity_priors_come_back_and_the_frequency_falls():
    posterior = gpd_bayes(DANISH, 500, 11, *PRIORS)
    assert posterior.frequency == 20 / 13 < PRIORS[0].mean
    assert posterior.alpha == PRIORS[1].mean
    assert posterior.scale == pytest.approx(stats.invgamma(3, scale=30).mean())
    assert udfs.GPD_BAYES(0, 500, 11, *TEXTS, "severity") == "gpd(xi=0.5, beta=7.5, location=500)"


@pytest.mark.parametrize("sureness", [1e7, 1e12, 1e18])
def test_a_sure_scale_leaves_the_conjugate_update_of_alpha(sureness):
    posterior = gpd_bayes(DANISH, 10, 11, *PRIORS[:2], Gamma(sureness, sureness * 10))
    assert posterior.scale == pytest.approx(10, rel=1e-5)
    assert posterior.alpha == pytest.approx((4 + 109) / (2 + np.log(DANISH[DANISH > 10] / 10).sum()), rel=1e-5)


@pytest.mark.parametrize("weight", [0.1, 1, 3])
def test_priors_are_centred_on_the_fit_and_as_sure_as_the_weight_says(weight):
    fit, priors = gpd_fit(DANISH, 10), priors_of(gpd_prior(DANISH, 10, 11, weight))
    centre, y = (1 / fit.xi, fit.xi / fit.beta), fit.excesses.tolist()

    def loglik(alpha, rate):
        return sum(mpmath.log(alpha * rate) - (alpha + 1) * mpmath.log1p(one * rate) for one in y)

    hessian = [[float(mpmath.diff(loglik, centre, (2 - i - j, i + j))) for i in range(2)] for j in range(2)]
    variances = [109 / 11**2, *-np.linalg.inv(hessian).diagonal()]
    assert [prior.mean for prior in priors] == pytest.approx([109 / 11, *centre])
    assert [prior.variance * weight for prior in priors] == pytest.approx(variances)


def test_the_weight_moves_the_posterior_from_the_own_fit_to_the_external_one():
    own = 10 + stats.genpareto(1, scale=7).rvs(200, random_state=1)
    posteriors = [gpd_bayes(own, 10, 5, *priors_of(gpd_prior(DANISH, 10, 11, 10.0**power))) for power in (-4, 1, 2, 6)]
    alphas = [posterior.alpha for posterior in posteriors]
    assert alphas == sorted(alphas)
    assert [alphas[0], alphas[-1]] == pytest.approx([1 / gpd_fit(own, 10).xi, 1 / gpd_fit(DANISH, 10).xi], rel=0.03)
    assert [posteriors[0].frequency, posteriors[-1].frequency] == pytest.approx([40, 109 / 11], rel=1e-3)


@pytest.mark.parametrize("unit", [1e-100, 1e6])
def test_order_and_unit_do_not_matter(unit):
    def means(claims, u):
        texts = [
            udfs.GPD_PRIOR(claims[claims < 10 * u], u, 11, f"{of}_prior") for of in ("frequency", "shape", "scale")
        ]
        return [udfs.GPD_BAYES(claims, u, 11, *texts, output) for output in ("alpha", "scale")]

    alpha, scale = means(DANISH[::-1] * unit, 9.5 * unit)
    assert [alpha, scale / unit] == pytest.approx(means(DANISH, 9.5), rel=1e-8)


def test_an_exponential_prior_is_a_gamma():
    assert udfs.GPD_BAYES(DANISH, 10, 11, "exponential(2)", *TEXTS[1:], "frequency") == 110 / 13


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        (udfs.GPD_BAYES, (DANISH, 10, 11, TEXTS[0], "normal(2, 1)", TEXTS[2]), "shape_prior is of the family 'normal'"),
        (udfs.GPD_BAYES, (DANISH, 10, 11, *TEXTS[:2], [3, 30]), "scale_prior is of the family 'empirical'"),
        (udfs.GPD_BAYES, (DANISH, 10, 0, *TEXTS), "years is 0"),
        (udfs.GPD_BAYES, (DANISH, 500, 11, *TEXTS[:2], "gamma(1, 30)"), "infinite mean"),
        (udfs.GPD_PRIOR, (DANISH, 200, 11), "external has 1 of 2,167"),
        (udfs.GPD_PRIOR, (DANISH, 10, 11, None, -1), "weight is -1"),
        (udfs.GPD_PRIOR, (stats.genpareto(-0.3).rvs(99, random_state=1), 0, 11), "need a heavy tail"),
    ],
)
def test_refusals_say_why(function, arguments, words):
    assert words in reason(function, *arguments)
