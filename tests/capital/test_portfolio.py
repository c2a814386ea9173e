import numpy as np
import pytest
from scipy import special, stats

from tests.support import reason
from xl_nonlife import udfs
from xl_nonlife.core import memo
from xl_nonlife.core.capital import independent_sum, portfolio
from xl_nonlife.core.capital.outcomes import outcomes
from xl_nonlife.core.distributions import Empirical, parse

MATRIX = np.array([[1, 0.25, 0.7], [0.25, 1, -0.2], [0.7, -0.2, 1]])
MEANS, SCALES = np.array([100, -60, 40]), np.array([20, 30, 15])


def lines(*texts):
    return [parse(text) for text in texts]


@pytest.mark.parametrize("copula", ["gaussian", "t"])
def test_elliptical_lines_agree_with_the_closed_form(copula):
    law = stats.norm() if copula == "gaussian" else stats.t(5)
    margin = law.ppf((np.arange(200_000) + 0.5) / 200_000)
    found = portfolio([Empirical(m + s * margin) for m, s in zip(MEANS, SCALES, strict=True)], 0.99, MATRIX, copula, 5)
    with_total = (MATRIX * np.outer(SCALES, SCALES)).sum(axis=1)
    scale, z = np.sqrt(with_total.sum()), law.ppf(0.99)
    tail_mean = law.expect(lb=z, conditional=True)
    assert abs(found.var - MEANS.sum() - scale * z) < 3 * found.var_se
    assert abs(found.tvar - MEANS.sum() - scale * tail_mean) < 3 * found.tvar_se
    assert found.allocation == pytest.approx(MEANS + with_total / scale * tail_mean, abs=4 * found.tvar_se)
    apart = SCALES.sum() * z
    assert found.capital_diversification == pytest.approx(1 - scale * z / apart, abs=3 * found.var_se / apart)


@pytest.mark.parametrize(
    ("texts", "rho", "known", "least"),
    [
        (["normal(100, 30)", "normal(50, 40)"], 0.625, "normal(150, 63.245553203)", 0.7),
        (["gamma(0.5, 1)", "gamma(1.5, 1)"], 0, "gamma(2, 1)", 0.5),
    ],
)
def test_over_many_seeds_the_errors_are_honest_and_there_is_no_bias(texts, rho, known, least):
    runs = [portfolio(lines(*texts), 0.98, rho, simulations=10_000, seed=seed) for seed in range(120)]
    for name, true in (("var", parse(known).quantile(0.98)), ("tvar", parse(known).tvar(0.98))):
        misses = np.array([(getattr(run, name) - true) / getattr(run, f"{name}_se") for run in runs])
        assert least < misses.std() < 1.15
        assert abs(misses.mean()) < 0.3


@pytest.mark.parametrize(
    "text",
    [
        "lognormal(0, 3)",
        "normal(-5, 2)",
        "poisson(4)",
        "layer(pareto(1.5, 1), 2, 10)",
        "mix(uniform(0, 1)*0.9, uniform(50, 51)*0.1)",
        "compound(0.3, pareto(1.2, 1))",
        "compound(4, layer(lognormal(0, 1), 0, 2))",
        "compound(3, empirical(1, 2, 10))",
        "compound(2000, gamma(2, 1))",
        "layer(compound(5, gamma(2, 1)), 12, 10)",
        "sum(gamma(2, 1), compound(2, exponential(1)))",
    ],
)
def test_tabulated_outcomes_are_the_quantiles(text):
    line, scores = parse(text), np.linspace(-3, 4, 301)
    found = outcomes(line, scores, lambda z: special.log_ndtr(-z), np.random.default_rng(1))
    exact = line.isf(special.ndtr(-scores))
    assert found == pytest.approx(exact, rel=3e-4, abs=0 if line.is_discrete else 3e-4 * abs(exact[150]) + 1e-4)


@pytest.mark.parametrize("copula", ["gaussian", "t", "gumbel", "clayton", "survival_clayton"])
def test_lines_that_move_as_one_add_their_vars(copula):
    found = portfolio(lines("lognormal(4, 0.6)", "lomax(4, 150)"), 0.99, 1, copula, simulations=50_000)
    assert abs(found.var - found.standalone_var.sum()) < 3 * found.var_se


def test_compound_and_simulated_lines_agree_with_their_sum_on_grids():
    parts = lines("compound(3, lognormal(4, 1))", "compound(5, gamma(2, 0.02))")
    found = portfolio([parts[0], parse("compound(5, gamma(2, 0.02), simulation)")], simulations=100_000)
    assert abs(found.var - independent_sum(parts).quantile(0.995)) < 3 * found.var_se
    assert abs(found.tvar - independent_sum(parts).tvar(0.995)) < 3 * found.tvar_se


def test_runs_tied_at_the_var_share_what_is_left():
    # The total 0.3 comes from either line, and makes half of the worst 50 %.
    found = portfolio([Empirical([0.1, 0.3]), Empirical([0, 0.2])], 0.5)
    assert found.allocation == pytest.approx([0.25, 0.15], rel=0.005)
    assert found.tvar == pytest.approx(Empirical(found.samples).tvar(0.5))


def test_a_seed_keeps_its_figures():
    first = portfolio(lines("gamma(2, 1)", "normal(0, 1)"), simulations=5000)
    memo.clear()
    assert (portfolio(first.lines, simulations=5000).samples == first.samples).all()
    assert portfolio(first.lines, simulations=5000, seed=2).var != first.var


def test_an_infinite_mean_leaves_the_var():
    texts = [["Cat", "pareto(0.9, 1)"], ["Motor", "gamma(2, 1)"]]
    table = {row[0]: row[1:] for row in udfs.PORTFOLIO(texts)}
    assert table["var"][0] == pytest.approx(200 ** (1 / 0.9) + 2, rel=0.05)
    assert table["tvar"][0] == "" and "for line 1, the mean is infinite" in table["Cat"][-1]
    assert "infinite" in reason(udfs.PORTFOLIO, texts, "allocation")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"level": 99.5}, "0.995 for 99.5 %"),
        ({"simulations": 1000}, "at least 2,000"),
        ({"correlation": -0.6}, "at least -0.0169"),
        ({"correlation": np.eye(2)}, "2 rows for 60 lines"),
        ({"simulations": 1_000_000}, "lower simulations"),
    ],
)
def test_refusals(settings, words):
    assert words in reason(portfolio, lines("gamma(2, 1)") * 60, **settings)
