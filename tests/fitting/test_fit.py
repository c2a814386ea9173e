import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from tests.support import array, reason, run_r
from xl_nonlife import NonlifeError, udfs
from xl_nonlife.core.distributions import parse
from xl_nonlife.core.distributions.families.by_name import FAMILIES
from xl_nonlife.core.fitting import fit

DANISH = array("danish")
# A member of each family, and the same family in scipy, in our parameters.
SCALED = {
    "exponential(0.3)": lambda rate: stats.expon(scale=1 / rate),
    "gamma(2.5, 0.4)": lambda shape, rate: stats.gamma(shape, scale=1 / rate),
    "weibull(0.8, 5)": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal(1, 1.2)": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "normal(20, 4)": stats.norm,
    "lomax(1.5, 6)": lambda alpha, scale: stats.lomax(alpha, scale=scale),
    "burr(0.9, 2, 5)": lambda alpha, gamma, scale: stats.burr12(gamma, alpha, scale=scale),
    "loglogistic(2, 5)": lambda shape, scale: stats.fisk(shape, scale=scale),
    "invgauss(5, 8)": lambda mean, shape: stats.invgauss(mean / shape, scale=shape),
    "gpd(-0.2, 5)": lambda xi, beta: stats.genpareto(xi, scale=beta),
    "gev(0.2, 20, 3)": lambda xi, mu, sigma: stats.genextreme(-xi, mu, sigma),
    "gumbel(20, 3)": stats.gumbel_r,
    "cauchy(50, 2)": stats.cauchy,
}
PEERS = SCALED | {"frechet(2)": stats.invweibull, "beta(2, 5)": stats.beta}


def draw(text, n=600):
    return parse(text).sample(np.random.default_rng(1), n)


def recorded(text, n=600):
    """Claims with a deductible and a limit each, some of them absent."""
    dist, rng = parse(text), np.random.default_rng(2)
    deductibles = rng.choice([np.nan, *dist.quantile([0.1, 0.4])], n)
    limits = rng.choice([np.nan, *dist.quantile([0.8, 0.95])], n)
    claims = draw(text, n)
    seen = ~(claims <= deductibles)
    return claims[seen], deductibles[seen], limits[seen]


def scipy_loglik(peer, claims, deductibles, limits):
    capped = claims >= limits
    return peer.logpdf(claims[~capped]).sum() + peer.logsf(limits[capped]).sum() - np.nansum(peer.logsf(deductibles))


@pytest.mark.parametrize("complete", [True, False])
@pytest.mark.parametrize("text", PEERS)
def test_estimates_and_errors_are_the_peak_and_curvature_of_scipys_likelihood(text, complete):
    data = (draw(text), np.full(600, np.nan), np.full(600, np.nan)) if complete else recorded(text)
    fitted = fit(data[0], parse(text).name, "mle", *data[1:])

    def loglik(move):
        return scipy_loglik(PEERS[text](*(fitted.parameters + move * fitted.se)), *data)

    moves = 1e-3 * np.eye(fitted.parameters.size)
    slope = [(loglik(a) - loglik(-a)) / 2e-3 for a in moves]
    bend = [[(loglik(a - b) + loglik(b - a) - loglik(a + b) - loglik(-a - b)) / 4e-6 for a in moves] for b in moves]
    assert fitted.loglik == pytest.approx(loglik(0), abs=1e-8)
    assert np.linalg.solve(bend, slope) == pytest.approx(0, abs=1e-4)
    assert np.linalg.inv(bend).diagonal() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("text", ["loggamma(3, 2)", "benktander1(1, 0.4)", "benktander2(1, 0.5)", "pareto(1.5, 7)"])
def test_other_families_are_recovered_from_a_long_list(text):
    claims, deductibles, limits = recorded(text, 20_000)
    truth = parse(text)
    fitted = fit(claims, truth.name, "mle", deductibles, limits)
    assert (np.abs(fitted.parameters - [getattr(truth, name) for name in fitted.names]) < 4 * fitted.se).all()


@pytest.mark.parametrize("text", ["reversed_weibull(2)", "uniform(3, 9)", "poisson(4)", "negbinomial(2, 6)"])
def test_families_for_complete_data_are_recovered(text):
    truth = parse(text)
    fitted = fit(draw(text), truth.name)
    assert (np.abs(fitted.parameters - [getattr(truth, name) for name in fitted.names]) < 4 * fitted.se).all()


def test_a_long_list_reaches_the_same_peak_as_a_general_optimiser():
    claims = draw("loglogistic(2, 5)", 12_000)
    peak = optimize.fmin(lambda p: stats.fisk.nnlf((p[0], 0, p[1]), claims), [2, 5], xtol=1e-8, disp=False)
    assert fit(claims, "loglogistic").parameters == pytest.approx(peak, rel=1e-6)


def test_likelihood_is_never_below_that_of_fitdistrplus():
    script = """
        x <- data; capped <- data.frame(left = pmin(x, 20), right = ifelse(x < 20, x, NA))
        lapply(c("gamma", "weibull", "lnorm", "pareto", "llogis"),
               function(name) c(fitdist(x, name)$loglik, fitdistcens(capped, name)$loglik))
    """
    theirs = run_r(script, DANISH.tolist(), ("actuar", "fitdistrplus"))
    for family, peers in zip(("gamma", "weibull", "lognormal", "lomax", "loglogistic"), theirs, strict=True):
        gain = np.array([fit(DANISH, family, limit=limit).loglik for limit in (None, 20)]) - peers
        assert ((gain > -1e-8) & (gain < 0.01)).all(), family


@pytest.mark.parametrize("text", [*SCALED, "pareto(1.5, 7)"])
def test_the_model_depends_on_neither_unit_nor_order(text):
    claims, deductibles, limits = recorded(text, 300)
    family, p = parse(text).name, [0.2, 0.5, 0.99]
    base = fit(claims, family, "mle", deductibles, limits).dist
    assert fit(claims[::-1], family, "mle", deductibles[::-1], limits[::-1]).dist == base
    for unit in (1e-9, 1e12):
        scaled = fit(claims * unit, family, "mle", deductibles * unit, limits * unit).dist
        assert scaled.quantile(p) / unit == pytest.approx(base.quantile(p), rel=1e-6)
        assert fit(claims * unit, family).dist.sf(claims * unit) == pytest.approx(
            fit(claims, family).dist.sf(claims), abs=1e-7
        )


@pytest.mark.parametrize("family", ["gamma", "weibull", "lognormal", "loglogistic", "invgauss", "gumbel"])
@pytest.mark.parametrize("limit", [None, 1e6 + 1])
def test_claims_that_hardly_vary_are_fitted(family, limit):
    assert fit(draw("normal(1e6, 1)"), family, limit=limit).dist.quantile(0.5) == pytest.approx(1e6, abs=0.3)


def test_a_pareto_starts_at_the_smallest_claim_and_a_gpd_at_the_deductible():
    assert fit([2, 4, 8], "pareto", deductible=1).parameters == pytest.approx([1 / np.log(2), 2])
    tail = fit(DANISH[DANISH > 10], "gpd", deductible=10)
    assert tail.dist.support[0] == 10
    assert tail.parameters == pytest.approx([0.496985786078, 6.975468250614], rel=1e-6)


@pytest.mark.parametrize(
    ("claims", "family", "deductible", "words"),
    [
        (draw("gamma(4, 1)"), "lomax", None, "turns into the exponential"),
        (draw("gamma(4, 1)", 8000), "lomax", None, "turns into the exponential"),
        (DANISH, "burr", None, "turns into the pareto"),
        (DANISH, "gamma", 1, "shape falls"),
        (DANISH, "normal", 1, "mu falls"),
        (np.exp(draw("lomax(3, 1)")), "lognormal", 1, "mu falls"),
        ([1, 8, 9, 9.5, 9.9, 10], "gpd", None, "xi falls"),
        ([3, 4, 3, 4, 3], "negbinomial", None, "fit poisson"),
    ],
)
def test_a_boundary_is_an_error_that_says_where(claims, family, deductible, words):
    why = reason(fit, claims, family, deductible=deductible)
    assert "runs to a boundary" in why
    assert words in why


@pytest.mark.parametrize("family", ["gamma", "weibull", "lognormal", "lomax", "pareto", "invgauss", "gpd", "uniform"])
def test_moments_are_matched(family):
    dist = fit(DANISH, family, "moments").dist
    assert (dist.mean, dist.sd) == pytest.approx((DANISH.mean(), DANISH.std()))


def test_standard_errors_of_moments_agree_with_the_jackknife():
    claims = draw("gamma(3, 1)", 2000)
    left_out = [np.delete(claims, index) for index in range(claims.size)]
    estimates = [(rest.mean() ** 2 / rest.var(), rest.mean() / rest.var()) for rest in left_out]
    assert fit(claims, "gamma", "moments").se == pytest.approx(np.std(estimates, axis=0) * 1999**0.5, rel=0.02)


def test_what_a_fit_lacks_is_blank_in_the_table_and_an_error_alone():
    cells = {row[0]: row[1:3] for row in udfs.FIT(DANISH, "pareto", None, "moments")}
    assert cells["alpha"][1] == cells["loglik"][0] == ""
    assert "fourth moment" in reason(udfs.FIT, DANISH, "pareto", "se", "moments")
    assert "rules out some of the claims" in reason(udfs.FIT, DANISH, "pareto", "aic", "moments")
    assert "−0.5" in reason(udfs.FIT, draw("gpd(-0.7, 1)"), "gpd", "se")


def test_deductibles_and_limits_line_up_with_their_claims():
    claims, deductibles = ["Claim", 3, None, 5, 30, 7], ["Deductible", 1, None, None, 2, 2]
    rate = udfs.FIT(claims, "exponential", "parameters", None, deductibles, ["Limit", None, None, 50, 10, 7])
    assert rate == pytest.approx(2 / (2 + 5 + 8 + 5))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([1, 2, 3], "gama"), "did you mean gamma"),
        (([0, 2, 3], "gamma"), "claims holds 0"),
        (([5, 5, 5], "lognormal"), "2 different amounts"),
        (([1, 2, 3], "binomial"), "your own n"),
        (([1.5, 2, 3], "poisson"), "whole number"),
        (([1, 2, 3], "gamma", None, None, 2), "below its deductible"),
        (([1, 2, 3], "gamma", None, None, -1), "deductible is -1"),
        (([1, 2, 3], "gamma", None, None, None, 1), "every claim"),
        (([1, 2, 3], "gamma", None, None, 1, 0.5), "limit is 0.5"),
        (([1, 2, 3], "gamma", None, None, [0, 1]), "differ in length"),
        (([1, 2, 3, 4, 5, 7, 22], "gamma", None, None, [0.5] * 6 + [None]), "sum of all the others"),
        (([1, 2, 3], "gamma", None, "moments", 0.5), "use the method mle"),
        (([1, 2, 3], "burr", None, "moments"), "use the method mle"),
        (([1, 2, 3], "lomax", None, "moments"), "no lomax has"),
    ],
)
def test_refusals(arguments, words):
    assert words in reason(udfs.FIT, *arguments)


def test_a_search_over_too_many_different_deductibles_is_refused():
    claims = np.arange(1.0, 300_000)
    assert "round deductible" in reason(fit, claims, "gamma", deductible=claims / 2)


AMOUNTS = st.sampled_from([0, 1e-308, 1e-30, 0.3, 0.9, 1, 1 + 1e-12, 2, 7, 1e9, 1e100, -1])


@given(st.lists(AMOUNTS, min_size=1, max_size=7), st.none() | AMOUNTS, st.none() | AMOUNTS, st.data())
def test_odd_claims_give_a_fit_or_a_reason(claims, deductible, limit, data):
    for family in data.draw(st.lists(st.sampled_from(list(FAMILIES)), min_size=4, max_size=4)):
        for method in ("mle", "moments"):
            try:
                fitted = fit(claims, family, method, deductible, limit)
            except NonlifeError as error:
                assert ";" in str(error)
            else:
                assert parse(fitted.dist.text) == fitted.dist
