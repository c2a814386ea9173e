"""The methods of COMPOUND against one another, against actuar and against their definitions."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from tests.support import reason, run_r
from xl_nonlife import udfs
from xl_nonlife.core import memo
from xl_nonlife.core.aggregate import Compound
from xl_nonlife.core.aggregate.grids.panjer import panjer_survival
from xl_nonlife.core.distributions import family, parse
from xl_nonlife.core.distributions.generating_functions import PanjerCount


def random_model(seed):
    """Our frequency and severity, and the same in actuar's words."""
    rng = np.random.default_rng(seed)
    mean, size, shape = rng.uniform(2, 15), int(rng.integers(1, 9)), rng.uniform(0.5, 1)
    frequency, count = [
        (family("poisson", mean), f'"poisson", lambda = {mean}'),
        (family("negbinomial", size, mean), f'"negative binomial", size = {size}, prob = {size / (size + mean)}'),
        (family("binomial", 40, mean / 40), f'"binomial", size = 40, prob = {mean / 40}'),
    ][seed % 3]
    severity, claim = [
        (family("lognormal", 0, shape), f"lnorm(x, 0, {shape})"),
        (family("lomax", 3 + shape, 4), f"pareto(x, {3 + shape}, 4)"),
    ][seed % 2]
    return frequency, severity, count, claim


def test_a_given_step_is_the_recursion_of_actuar():
    models, x = [random_model(seed) for seed in range(6)], np.arange(0, 60, 2.5)
    calls = (
        f"""suppressWarnings(aggregateDist("recursive", model.freq = {count}, x.scale = 0.25, maxit = 300, tol = 0,
            model.sev = discretize(p{claim}, 0, 80, 0.25, "unbiased", lev{claim})))(data)"""
        for _, _, count, claim in models
    )
    for (frequency, severity, _, _), expected in zip(
        models, run_r(f"list({','.join(calls)})", x.tolist()), strict=True
    ):
        for method in ("fft", "panjer"):
            assert Compound(frequency, severity, method, 0.25).cdf(x) == approx(expected, abs=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_the_three_exact_methods_agree(seed):
    frequency, severity, _, _ = random_model(seed)
    fft, panjer, simulated = (Compound(frequency, severity, method) for method in ("fft", "panjer", "simulation"))
    for question in ("quantile", "tvar"):
        expected = getattr(fft, question)([0.5, 0.99])
        assert getattr(panjer, question)([0.5, 0.99]) == approx(expected, rel=1e-4)
        assert getattr(simulated, question)([0.5, 0.99]) == approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("count", "exact"),
    [
        (PanjerCount(1000, 0), stats.poisson(1000)),
        (PanjerCount(50_000, 0), stats.poisson(50_000)),
        (PanjerCount(3000, 1 / 2000), stats.nbinom(2000, 0.4)),
        (PanjerCount(2000, -1 / 5000), stats.binom(5000, 0.4)),
    ],
)
def test_the_recursion_survives_the_underflow_of_its_start(count, exact):
    # Every claim is 3 steps.
    k = np.arange(int(3 * exact.isf(1e-6)))
    assert np.abs(panjer_survival(count, (k < 3).astype(float)) - exact.sf(k // 3)).max() < 1e-9


def test_a_step_does_not_stand_in_the_way_of_remote_amounts():
    total = Compound(5, parse("lognormal(0, 1)"), "panjer", 0.5)
    assert (total.cdf(1e12), total.limited_moment(1e12)) == approx((1, total.mean))


def test_an_unfit_step_is_refused():
    assert "too coarse" in reason(Compound(1000, parse("exponential(1)"), "fft", 20).quantile, 0.999)
    assert "larger step" in reason(Compound(1000, parse("exponential(1)"), "panjer", 1e-6).quantile, 0.999)


def test_simulation_is_repeatable_and_follows_its_seed():
    def median(seed):
        memo.clear()
        return Compound(0.9, parse("exponential(1)"), "simulation", seed=seed).quantile(0.5)

    assert median(1) == median(1) != median(2)


def test_simulation_refuses_what_its_sample_cannot_answer():
    total = Compound(1, parse("pareto(1.1, 1)"), "simulation")
    for question, value in ((total.quantile, 0.999999), (total.sf, 1e9), (total.mean_excess, 1e9)):
        assert "1,000,000 simulated years are too few" in reason(question, value)
    assert "no density" in reason(total.pdf, 2.5)
    assert "use the method fft" in reason(Compound, 100_000, parse("exponential(1)"), "simulation")
    # The bare sample would miss about a third of this.
    assert total.tvar(0.99) == approx(Compound(1, parse("pareto(1.1, 1)")).tvar(0.99), rel=0.01)


def test_negative_claims_need_another_method_than_a_grid():
    assert "negative values" in reason(Compound, 2, parse("normal(1, 1)"))
    exact = sum(stats.poisson.pmf(n, 2) * stats.norm.sf(3, n, math.sqrt(n)) for n in range(1, 30))
    assert Compound(2, parse("normal(1, 1)"), "simulation").sf(3) == approx(exact, rel=0.01)
    assert Compound(parse("binomial(4, 1)"), parse("normal(100, 10)")).quantile(0.9) == approx(425.631, rel=1e-5)


@pytest.mark.parametrize("count", ["poisson(7)", "negbinomial(3, 7)", "binomial(10, 0.7)"])
def test_moments_of_unit_claims_are_those_of_the_count(count):
    total, exact = Compound(parse(count), parse("empirical(2)")), parse(count)
    assert (total.mean, total.variance, total.skewness) == approx((2 * exact.mean, 4 * exact.variance, exact.skewness))


@pytest.mark.parametrize("method", ["gamma", "lognormal"])
def test_translated_curves_match_three_moments(method):
    total = Compound(parse("negbinomial(3, 7)"), parse("gamma(2, 1)"), method)
    z = np.linspace(-7, 8, 3001)
    x, weights = total.isf(stats.norm.sf(z)) - total.mean, stats.norm.pdf(z) * (z[1] - z[0])
    assert weights @ x == approx(0, abs=1e-6)
    assert (weights @ x**2, weights @ x**3) == approx((total.variance, total.skewness * total.sd**3), rel=1e-6)


@pytest.mark.parametrize("method", ["normal", "gamma", "lognormal", "normal_power", "single_loss"])
def test_an_approximation_is_a_consistent_distribution(method):
    total = Compound(4, parse("lomax(5, 10)"), method)
    x = total.quantile(0.95)
    assert total.sf(x) == approx(0.05)
    assert total.pdf(x) == approx((total.sf(x - 1e-4) - total.sf(x + 1e-4)) / 2e-4, rel=1e-6)
    assert total.tvar(0.95) == approx(x + integrate.quad(total.sf, x, np.inf)[0] / 0.05, rel=1e-6)
    assert total.mean == approx(10)


def test_an_approximation_that_does_not_apply_says_why():
    assert "needs a skewness" in reason(udfs.COMPOUND, 5, "pareto(2.5, 1)", "gamma")
    assert "above 0" in reason(udfs.COMPOUND, "binomial(10, 0.9)", "gamma(1000, 1)", "lognormal")
    assert "subexponential" in reason(udfs.COMPOUND, 5, "gamma(2, 1)", "single_loss")


def test_the_text_holds_just_what_the_method_uses():
    plain = "compound(poisson(mean=3), exponential(rate=2)"
    assert udfs.COMPOUND(3, "exponential(2)", "FFT", None, 5) == f"{plain})"
    assert udfs.COMPOUND(3, "exponential(2)", "simulation", 0.5, 5) == f"{plain}, method=simulation, seed=5)"
    assert parse("Compound(3, exponential(2), panjer, 0.5)").text == f"{plain}, method=panjer, step=0.5)"


@pytest.mark.parametrize("method", ["fft", "panjer", "simulation", "gamma", "single_loss"])
def test_no_claims_give_no_loss(method):
    total = Compound(0, parse("pareto(0.5, 1)"), method)
    assert (total.mean, total.sd, total.quantile(0.99), total.tvar(0.99), total.cdf(0)) == (0, 0, 0, 0, 1)


def test_the_tail_of_a_total():
    assert Compound(5, parse("pareto(1.5, 1)")).tail.index == 1.5
    assert Compound(5, parse("uniform(0, 1)")).tail.kind == "light"
    assert Compound(parse("binomial(5, 0.5)"), parse("uniform(0, 1)")).tail.kind == "bounded"
    # A geometric sum of exponentials is exponential above 0.
    assert Compound(parse("negbinomial(1, 3)"), parse("exponential(2)")).tail.rate == approx(0.5)


def test_the_comparison_gives_a_row_for_every_method():
    header, *rows = udfs.AGGREGATE_COMPARE(2, "pareto(2.5, 1)", [[0.99], [0.999999]])
    by_method = {row[0]: row[1:] for row in rows}
    assert header == ["method", "VaR 99 %", "VaR 99.9999 %", "notes"]
    assert by_method["single_loss"] == approx([200**0.4, 2e6**0.4, ""])
    assert by_method["simulation"][:2] == [approx(by_method["fft"][0], rel=0.02), ""]
    assert "too few" in by_method["simulation"][2]
    assert by_method["gamma"][:2] == ["", ""] and "skewness" in by_method["gamma"][2]


@pytest.mark.parametrize(
    "severity",
    [
        "excess(invgauss(2, 1), 1)",
        "layer(splice(invgauss(2, 1), pareto(2, 10), 10), 0, 50)",
        "scale(compound(250, gamma(2, 1)), 2)",
        "compound(5000, gamma(2, 1), simulation)",
    ],
)
def test_a_simulation_that_would_take_minutes_is_refused(severity):
    with pytest.raises(ValueError, match="would take minutes"):
        parse(f"compound(100, {severity}, simulation)").quantile(0.5)
