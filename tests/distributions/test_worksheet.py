"""The worksheet functions as people use them."""

import math

import numpy as np
import pytest

from tests.support import array, reason, rows, run_r
from xl_nonlife import udfs as xl
from xl_nonlife.cells.shapes.distributions import read_frequency
from xl_nonlife.cells.values.given import Given


def test_the_danish_losses_go_through_a_text():
    danish, losses = rows("danish"), array("danish")
    assert xl.DIST_STATS(xl.DIST_EXCESS(danish, 10), "mean") == pytest.approx(np.mean(losses[losses > 10] - 10))
    assert xl.DIST_STATS(xl.DIST_LAYER(danish, 5, 20), "sd") == pytest.approx(np.clip(losses - 5, 0, 20).std())
    spliced = xl.DIST_SPLICE(danish, "gpd(0.5, 7, 10)", 10)
    assert xl.DIST_QUANTILE(spliced, 0.5) == np.median(losses)
    assert xl.DIST_SF(spliced, 24) == pytest.approx(np.mean(losses > 10) / 4)
    assert xl.DIST_STATS(spliced, "mean") == pytest.approx(np.where(losses > 10, 24, losses).mean())


def test_too_many_observations_for_a_cell_can_still_be_asked():
    values = np.random.default_rng(1).random(5000).tolist()
    assert xl.DIST_SCALE(values, 2).startswith("scale(condensed(")
    assert xl.DIST_QUANTILE(values, 1) == max(values)


def test_empirical_quantiles_are_lower_quantiles_in_spite_of_rounding():
    values, levels = [float(k) for k in range(1, 101)], [k / 100 for k in range(1, 101)]
    assert np.ravel(xl.DIST_QUANTILE(values, levels)).tolist() == values
    assert np.ravel(xl.DIST_QUANTILE(values, [p - 0.01 + 1e-9 for p in levels])).tolist() == values
    above = xl.DIST_EXCESS([*values, 0.0, -3.0], 0)
    assert np.ravel(xl.DIST_QUANTILE(above, [0, *levels])).tolist() == [1, *values]
    assert xl.DIST_QUANTILE(xl.DIST_SPLICE(values[:10], "pareto(2, 50)", 20, 0.05), 0.95) == 10


def test_atoms_are_found_in_spite_of_rounding():
    assert xl.DIST_PDF("scale(poisson(3), 0.1)", 0.3) == pytest.approx(4.5 * math.exp(-3))
    assert xl.DIST_CDF("scale(empirical(3,7), 0.1)", [0.3, 0.7]) == [[0.5], [1]]
    assert xl.DIST_CDF("poisson(30)", 0.29 * 100) == xl.DIST_CDF("poisson(30)", 29)
    assert xl.DIST_PDF("scale(pareto(2, 50), 1.1)", 55) == pytest.approx(2 / 55)


def test_a_layer_has_atoms_at_both_ends():
    layer = xl.DIST_LAYER("pareto(1, 50)", 100, 400)
    assert np.ravel(xl.DIST_PDF(layer, [0, 100, 400, 401])) == pytest.approx([0.5, 50 / 200**2, 0.1, 0])
    assert np.ravel(xl.DIST_QUANTILE(layer, [0.5, 0.75, 0.95])) == pytest.approx([0, 100, 400])
    assert xl.DIST_TVAR(layer, 0.2) == pytest.approx(50 * math.log(5) / 0.8)
    assert xl.DIST_HAZARD(layer, 400) == 1
    paid = xl.DIST_EXCESS(layer, 0)
    assert np.ravel(xl.DIST_PDF(paid, [0, 400])) == pytest.approx([0.01, 0.2])


def test_tvar_splits_an_atom():
    assert xl.DIST_TVAR([1, 2, 3, 10], 0.6) == pytest.approx((0.15 * 3 + 0.25 * 10) / 0.4)


def test_both_bounds_of_a_partial_mean_spill():
    assert xl.DIST_PARTIAL_MEAN([1, 2, 3, 10], [[0], [1]], [[2, 10]]) == [[0.75, 4], [0.5, 3.75]]


def test_the_table_shows_the_statistics_that_exist():
    table = xl.DIST_STATS("pareto(1.5, 50)")
    assert [cells[:2] for cells in table[1:]] == [["mean", pytest.approx(150)]]
    assert "the variance is infinite" in table[1][2]
    assert [cells[0] for cells in xl.DIST_STATS("normal(0, 1)")[1:]] == ["mean", "variance", "sd", "skewness"]


def test_samples_follow_their_seed():
    assert (
        xl.DIST_SAMPLE("gamma(2, 1)", 5) == xl.DIST_SAMPLE("gamma(2, 1)", 5, 1) != xl.DIST_SAMPLE("gamma(2, 1)", 5, 2)
    )


@pytest.mark.parametrize(
    ("family", "mean", "sd"),
    [
        *((name, 1e4, sd) for name in ("gamma", "weibull", "lognormal", "pareto", "invgauss") for sd in (0.5, 3e5)),
        *((name, 1e4, sd) for name in ("loglogistic", "loggamma", "gpd", "gumbel", "uniform") for sd in (5, 2e4)),
        *[("normal", -3, 2), ("lomax", 10, 11), ("beta", 0.2, 0.1), ("negbinomial", 4, 3), ("binomial", 8, 2)],
        *[("benktander1", 1.5, 0.6), ("benktander1", 3, 30), ("benktander2", 1.5, 0.6), ("benktander2", 50, 400)],
    ],
)
def test_matched_moments_by_numerical_integration(family, mean, sd):
    # A splice of a distribution with itself is the same distribution, without its closed-form variance.
    matched = xl.DIST_MATCH(family, mean, sd)
    same = xl.DIST_SPLICE(matched, matched, mean)
    assert (xl.DIST_STATS(same, "mean"), xl.DIST_STATS(same, "sd")) == pytest.approx((mean, sd), rel=1e-8)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("gamma(0.5, 1)", ["light", "Gumbel", "decreasing"]),
        ("gamma(3, 1)", ["light", "Gumbel", "increasing"]),
        ("weibull(1, 9)", ["light", "Gumbel", "constant"]),
        ("benktander2(2, 0.5)", ["subexponential", "Gumbel", "decreasing"]),
        ("negbinomial(1, 5)", ["light", "none", "constant"]),
        ("gev(-0.2, 0, 1)", ["bounded", "Weibull", "increasing"]),
        ("layer(pareto(1, 1), 2, 5)", ["bounded", "none", "increasing"]),
        ("layer(uniform(0, 7), 2, 5)", ["bounded", "Weibull", "increasing"]),
        ("splice(gamma(2, 1), loggamma(2, 3), 4)", ["regularly varying", "Frechet", "decreasing"]),
    ],
)
def test_tail_descriptions(text, expected):
    assert [xl.DIST_TAIL(text, output) for output in ("class", "domain", "hazard")] == expected


LIGHTEST_FIRST = """uniform(0,0.5) beta(1,3) uniform(0,1) empirical(0,1) weibull(3,1e6) normal(0,1)
    shift(normal(0,1),0.1) normal(-5,2) weibull(1.01,1) poisson(3) shift(poisson(3),1) poisson(4) invgauss(1,2)
    gamma(0.5,1) exponential(1) gamma(2,1) scale(exponential(1),1.1) benktander2(0.5,0.5) weibull(0.5,1)
    weibull(0.1,1) lognormal(0,1) benktander1(2,0.4) lognormal(0,2) scale(lognormal(0,2),1.1)
    loggamma(0.5,3) pareto(3,9) loggamma(2,3) cauchy(0,1)"""


def test_tails_rank_by_the_limit_of_their_ratio():
    texts = LIGHTEST_FIRST.split()
    for position, lighter in enumerate(texts):
        for heavier in texts[position + 1 :]:
            assert (xl.TAIL_COMPARE(lighter, heavier), xl.TAIL_COMPARE(heavier, lighter)) == (2, 1), (lighter, heavier)


@pytest.mark.parametrize(
    "pair",
    [
        "pareto(3,9) burr(0.1,30,1)",
        "lomax(2.5,1) gpd(0.4,7,3)",
        "exponential(0.1) gumbel(50,10)",
        "weibull(1,3) gamma(1,scale=3)",
        "weibull(0.5,2) excess(weibull(0.5,2),100)",
        "lognormal(1,2) scale(lognormal(0,2),2.718281828459045)",
        "normal(3,4) shift(scale(normal(1,2),2),1)",
        "uniform(0,1) beta(5,1)",
    ],
)
def test_equivalent_tails(pair):
    assert xl.TAIL_COMPARE(*pair.split()) == 0


@pytest.mark.parametrize(
    ("text", "x", "limit"),
    [("lomax(2, 5)", 2, -0.25), ("gamma(1, 3)", 1, -1 / math.e), ("gpd(-0.5, 2, 1)", -0.5, -0.25)],
)
def test_normed_maxima_converge(text, x, limit):
    n = 10**10
    c, d = (xl.DIST_NORMING(text, n, output) for output in "cd")
    assert -n * xl.DIST_SF(text, c * x + d) == pytest.approx(limit, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("DIST_CDF", (5.0, 1), "empirical(1000)"),
        ("DIST_CDF", ("1,000", 1), "select a range"),
        ("DIST_CDF", (True, 1), "dist holds TRUE"),
        ("TAIL_COMPARE", ("gamma(1,2)", "gama(1,2)"), "in dist2"),
        ("DIST", ("gamma", 1), "rate of gamma is missing"),
        ("DIST", ("gpd", 1, None, 2), "p2 is empty"),
        ("DIST_QUANTILE", ("gamma(1,2)", 99.5), "0.995"),
        ("DIST_QUANTILE", ("gamma(1,2)", 1), "no end"),
        ("DIST_PDF", ("gamma(0.5,2)", 0), "density is infinite"),
        ("DIST_TVAR", ("pareto(1,2)", 0.9), "mean is infinite"),
        ("DIST_MOMENT", ("burr(0.1,30,1)", 3), "below order 3"),
        ("DIST_MOMENT", ("normal(0,1)", 0.5), "whole number"),
        ("DIST_MOMENT", ("poisson(2)", -1), "raise the order"),
        ("DIST_MOMENT", ("benktander1(1,1e-6)", 2.01), "too far out"),
        ("DIST_LEV", ("cauchy(0,1)", 5), "does not exist"),
        ("DIST_MEAN_EXCESS", ([1, 2], 2), "ends at 2"),
        ("DIST_PARTIAL_MEAN", ("gamma(1,2)", 5, 1), "swap"),
        ("DIST_EXCESS", ("uniform(0,1)", 1), "no loss lies above"),
        ("DIST_SPLICE", ([1, 2], "pareto(2,5)", 5), "give tail_probability"),
        ("DIST_MATCH", ("lomax", 10, 5), "more than the mean"),
        ("DIST_MATCH", ("burr", 10, 5), "do not determine"),
        ("DIST_MATCH", ("benktander2", 2, 0.1), "no benktander2 has"),
        ("DIST_TAIL", ("lognormal(0,1)", "index"), "all moments"),
        ("DIST_NORMING", ("poisson(3)", 10), "atoms"),
        ("DIST_SAMPLE", ("poisson(3)", 2e6), "1,000,000"),
    ],
)
def test_refusals_name_the_cause(name, arguments, words):
    assert words in reason(getattr(xl, name), *arguments)


def test_a_frequency_is_a_mean_a_count_distribution_or_counts():
    assert read_frequency(Given("frequency", 2.5)).text == "poisson(mean=2.5)"
    assert read_frequency(Given("frequency", "layer(poisson(3), 1, 2)")).support == (0, 2)
    assert read_frequency(Given("frequency", [1.0, 0.0, 5.0])).mean == 2
    for value in ("gamma(2, 1)", "scale(poisson(3), 0.5)", "shift(poisson(3), -1)", [1.0, 0.5]):
        assert "other than 0, 1, 2" in reason(read_frequency, Given("frequency", value))


def test_second_limited_moments_agree_with_actuar():
    calls = {
        "gamma(0.7, 0.002)": "levgamma(x, 0.7, 0.002",
        "weibull(0.7, 300)": "levweibull(x, 0.7, 300",
        "lomax(2.5, 400)": "levpareto(x, 2.5, 400",
        "pareto(1.5, 20)": "levpareto1(x, 1.5, 20",
        "loglogistic(2.5, 200)": "levllogis(x, 2.5, scale = 200",
        "loggamma(9, 2.5)": "levlgamma(x, 9, 2.5",
    }
    limits = [50.0, 700.0, 1e5]
    theirs = run_r(f"x <- data; list({', '.join(f'{call}, order = 2)' for call in calls.values())})", limits)
    ours = [np.ravel(xl.DIST_LEV(text, limits, 2)) for text in calls]
    np.testing.assert_allclose(ours, theirs, rtol=1e-9)


def test_combinations_of_a_compound():
    # Geometric counts of exponential claims give S(x) = 0.8·exp(−x/50).
    total = xl.COMPOUND("negbinomial(1, 4)", "exponential(scale=10)")
    paid, layer = xl.DIST_EXCESS(total, 30), xl.DIST_LAYER(xl.DIST_SCALE(total, 2), 100, 200)
    assert [xl.DIST_STATS(paid, output) for output in ("mean", "sd")] == pytest.approx([50, 50], rel=1e-3)
    assert xl.DIST_STATS(layer, "mean") == pytest.approx(80 * (math.exp(-1) - math.exp(-3)), rel=1e-3)
    assert xl.DIST_QUANTILE(xl.DIST_SHIFT(total, 7), 0.92) == pytest.approx(7 + 50 * math.log(10), rel=1e-3)
    assert xl.DIST_SF(xl.DIST_SPLICE(total, "pareto(2, 100)", 100), 200) == pytest.approx(0.2 / math.e**2, rel=1e-3)
