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


@pytest.mark.parametrize("copula", ["gaussian", "t"])
@pytest.mark.parametrize("rare", ["table(0*0.99999998, 1e9*0.00000002)", "compound(2e-8, gamma(4, 4e-9))"])
def test_a_rare_large_loss_that_the_runs_miss_leaves_only_the_var(rare, copula):
    # The loss adds 1e9 * 2e-8 / 0.005 to the TVaR.
    texts, settings = [["normal(100, 10)"], [rare]], {"copula": copula, "simulations": 20_000}
    for output in ("tvar", "tvar_se", "allocation"):
        assert "line 2, which add 4000 to its TVaR" in reason(udfs.PORTFOLIO, texts, output, **settings)
    assert udfs.PORTFOLIO(texts, "var", **settings) == pytest.approx(125.76, rel=0.01)


@pytest.mark.parametrize(("text", "rho"), [("normal(0, 1)", -1), ("lognormal(0, 1.5)", 0.25), ("poisson(0.1)", 0)])
def test_ordinary_tails_keep_their_tvar_with_few_runs(text, rho):
    for seed in range(30):
        found = portfolio(lines(text, text), 0.995, rho, "t", simulations=5000, seed=seed)
        assert found.tvar >= found.var - 1e-9


@pytest.mark.parametrize(
    ("sigmas", "copula", "shares"),
    [
        ((1, 1), "gaussian", [0.4, 0.25]),
        ((1.5, 1.5), "gaussian", [0.25, 0.35]),
        ((2, 1), "gaussian", [0.1, 0.65]),
        ((1.5, 1.5), "t", [1, 1]),
    ],
)
def test_the_scatter_between_seeds_as_a_share_of_the_errors_is_that_of_the_manual(sigmas, copula, shares):
    parts = lines(*(f"lognormal(0, {sigma})" for sigma in sigmas))
    runs = [portfolio(parts, copula=copula, simulations=20_000, seed=seed) for seed in range(100)]
    figures = np.array([(run.var, run.tvar, run.var_se, run.tvar_se) for run in runs])
    assert figures[:, :2].std(axis=0) / figures[:, 2:].mean(axis=0) == pytest.approx(shares, abs=0.025)


def test_df_needs_a_copula_and_only_t_uses_it():
    texts = [["normal(0, 1)"], ["normal(0, 2)"]]
    assert 'set copula to "t"' in reason(udfs.PORTFOLIO, texts, df=3)
    assert 'set copula to "t"' in reason(udfs.COPULA_SAMPLE, 0.5, 10, df=3)
    assert udfs.PORTFOLIO(texts, copula="gumbel", df=3, simulations=2000)[1][-1] == "The gumbel copula does not use df."
    assert udfs.COPULA_SAMPLE(0.5, 3, "t") == udfs.COPULA_SAMPLE(0.5, 3, "t", 4)
