"""DISCRETIZE, PREMIUM and LAYER_PRICE."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from tests.support import reason, run_r
from xl_nonlife import udfs
from xl_nonlife.core.aggregate import discretize, layer_price, premium
from xl_nonlife.core.distributions import parse


def test_discretize_agrees_with_actuar():
    methods = ["rounding", "lower", "upper", "unbiased"]
    script = "lapply(data, function(m) discretize(pgamma(x, 2), 0, 10, 0.5, m, levgamma(x, 2))[1:12])"
    for method, expected in zip(methods, run_r(script, methods), strict=True):
        assert discretize(parse("gamma(2, 1)"), 0.5, 12, method) == approx(expected, rel=1e-9)


@pytest.mark.parametrize("method", ["rounding", "lower", "unbiased"])
def test_atoms_on_the_points_stay_there(method):
    assert discretize(parse("empirical(0, 0.9, 0.9, 0.3)"), 0.3, 5, method) == approx([0.25, 0.25, 0, 0.5, 0])


def test_discretize_refuses_what_it_cannot_do():
    assert "negative values" in reason(udfs.DISCRETIZE, "normal(0, 1)", 1, 5)
    assert "n is" in reason(udfs.DISCRETIZE, "exponential(1)", 1, 1e9)
    assert "step is 0" in reason(udfs.DISCRETIZE, "exponential(1)", 0, 5)


def test_wang_shifts_a_normal_and_a_lognormal():
    a = np.array([0, 0.3, 2])
    assert premium(parse("normal(-5, 20)"), "wang", a) == approx(-5 + 20 * a, rel=1e-8)
    assert premium(parse("lognormal(1, 2)"), "wang", a) == approx(np.exp(3 + 2 * a), rel=1e-8)


@pytest.mark.parametrize(
    ("text", "breaks"),
    [
        ("empirical(1, 4, 4, 9)", [0, 1, 4, 9]),
        ("poisson(2)", range(30)),
        ("layer(pareto(1.5, 50), 100, 400)", [0, 400]),
        ("pareto(1.5, 1)", [0, *np.logspace(0, 60, 61)]),
        ("compound(5, lognormal(0, 1), normal_power)", [0, *(1.6642106 + np.logspace(-7, 3, 21))]),
        ("compound(negbinomial(1, 3), exponential(1))", [0, 10, 70]),
    ],
)
def test_wang_is_the_area_under_the_distorted_survival_function(text, breaks):
    dist = parse(text)

    def distorted(x):
        return stats.norm.cdf(stats.norm.ppf(dist.sf(x)) + 0.4)

    area = sum(integrate.fixed_quad(distorted, *ends, n=40)[0] for ends in itertools.pairwise(breaks))
    assert premium(dist, "wang", 0.4) == approx(area, rel=1e-4 if "compound" in text else 1e-7)


def test_exponential_and_esscher_premiums_of_a_poisson_total():
    total = "compound(3, exponential(0.02))"
    assert udfs.PREMIUM(total, "exponential", [[0], [0.01]]) == [[approx(150)], [approx(300)]]
    assert udfs.PREMIUM(total, "esscher", 0.01) == approx(600)


def test_a_premium_that_does_not_exist_says_why():
    assert "heavy tail" in reason(udfs.PREMIUM, "compound(3, lognormal(0, 1))", "exponential", 0.01)
    assert "from a = 0.02 on" in reason(udfs.PREMIUM, "gamma(2, 0.02)", "esscher", 0.02)
    assert "variance is infinite" in reason(udfs.PREMIUM, "pareto(1.5, 1)", "sd", 0.1)
    assert "too far out" in reason(udfs.PREMIUM, "pareto(1.01, 1)", "wang", 1)
    assert "a is missing" in reason(udfs.PREMIUM, "gamma(2, 1)", "tvar")
    assert "a is 99.5" in reason(udfs.PREMIUM, "gamma(2, 1)", "quantile", 99.5)


@pytest.mark.parametrize("reinstatements", [0, 1, 3, None])
@pytest.mark.parametrize("deductible", [0, 150])
def test_a_layer_that_every_claim_exhausts(deductible, reinstatements):
    n = np.arange(60)
    weights, loss = stats.poisson.pmf(n, 1.5), np.maximum(100 * n - deductible, 0)
    restorable = math.inf if reinstatements is None else 100 * reinstatements
    paid, restored = np.minimum(loss, restorable + 100), np.minimum(loss, restorable)
    price = layer_price(1.5, parse("pareto(2, 500)"), 50, 100, deductible, reinstatements, 0.5)
    assert price.expected_loss == approx(weights @ paid)
    assert price.sd == approx(math.sqrt(weights @ paid**2 - (weights @ paid) ** 2))
    assert price.premium == approx(weights @ paid / (1 + 0.5 * (weights @ restored) / 100))
    assert price.rate_on_line == approx(price.premium / 100)


def test_a_layer_with_an_aggregate_deductible_against_actuar():
    expected = run_r("""
        lev <- function(x) levpareto1(100 + pmin(x, 400), 1.5, 50) - levpareto1(100, 1.5, 50)
        survival <- c(diff(lev(0:800 / 2)) * 2, 0)
        total <- aggregateDist("recursive", "poisson", -diff(c(1, survival)), lambda = 4, x.scale = 0.5,
                               maxit = 1e5, tol = 1e-9)
        x <- knots(total); p <- diff(c(0, total(x))); paid <- pmin(pmax(x - 120, 0), 800)
        c(sum(p * paid), sqrt(sum(p * paid^2) - sum(p * paid)^2), sum(p * paid) / (1 + sum(p * pmin(paid, 400)) / 400))
    """)
    price = layer_price(4, parse("pareto(1.5, 50)"), 100, 400, 120, 1, 1)
    assert [price.expected_loss, price.sd, price.premium] == approx(expected, rel=1e-4)


@pytest.mark.parametrize("frequency", [1e-3, 1e-6])
def test_a_rare_layer_whose_deductible_takes_a_second_claim(frequency):
    # Half of the claims exhaust the layer and half are uniform across it. Two of them pay (U₁ + U₂ − 1)⁺, U or 1.
    price = layer_price(frequency, parse("uniform(0, 2)"), 0, 1, 1, 0)
    two_claims = frequency**2 / 2
    assert price.expected_loss == approx(two_claims * (1 / 24 + 1 / 4 + 1 / 4), rel=1e-3, abs=0)
    assert price.sd**2 == approx(two_claims * (1 / 48 + 1 / 6 + 1 / 4), rel=1e-3, abs=0)
    first = layer_price(frequency, parse("uniform(0, 2)"), 0, 1, 0, 0)
    assert first.sd**2 == approx(frequency * (1 / 6 + 1 / 2), rel=2e-3, abs=0)


def test_remote_and_unreachable_layers():
    # One claim in 10^10 years reaches this layer, so a second one adds nothing.
    remote = layer_price(1, parse("pareto(2, 1)"), 1e5, 1e5, 0, 0)
    assert remote.expected_loss == approx(0.5e-5, rel=1e-6)
    unreached = udfs.LAYER_PRICE(2, "uniform(0, 10)", 20, 5, None, 1, 2, 1)
    assert [value for _, value in unreached[1:]] == [0, 0, 0, 0]
    assert "aggregate_deductible" in reason(udfs.LAYER_PRICE, 1, "pareto(2, 1)", 1, 1, None, 500)
    assert "reinstatements is -1" in reason(udfs.LAYER_PRICE, 1, "pareto(2, 1)", 1, 1, None, 0, -1)
