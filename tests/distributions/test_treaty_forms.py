"""Tables, mixtures, truncations and long lists: against mpmath, R and their own parts."""

import mpmath as mp
import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support import reason, run_r
from xl_nonlife import udfs
from xl_nonlife.core.aggregate import Compound
from xl_nonlife.core.distributions import Empirical, Layer, Table, parse


def bernegger(b, g):
    b, g = mp.mpf(b), mp.mpf(g)
    return lambda x: (1 - b) / ((g - 1) * b ** (1 - x) + 1 - g * b)


@pytest.mark.parametrize(
    ("text", "survival", "start", "end"),
    [
        ("mbbefd(1.0000000001, 25)", bernegger(1.0000000001, 25), 0.3, 0.9),
        ("mbbefd(0.04000000001, 25)", bernegger(0.04000000001, 25), 0.3, 0.3000001),
        ("mbbefd(1e-12, 1e9)", bernegger(1e-12, 1e9), 0.01, 0.999),
        ("triangular(0, 1, 4)", lambda x: (4 - x) ** 2 / 12, 3.9999, 4),
        ("piecewise_pareto(1:0.5, 4:1, 8:3)", lambda x: (8 / x) ** 3 / 4, 1e12, 3e12),
        ("truncate(exponential(1), 900, 990)", lambda x: (mp.exp(900 - x) - mp.exp(-90)) / -mp.expm1(-90), 960, 990),
        (
            "truncate(normal(0, 1), -9, -8)",
            lambda x: (mp.ncdf(-8) - mp.ncdf(x)) / (mp.ncdf(-8) - mp.ncdf(-9)),
            -8.5,
            -8,
        ),
        ("mix(exponential(1)*1, exponential(1.01)*3)", lambda x: (mp.exp(-x) + 3 * mp.exp(-1.01 * x)) / 4, 60, 62),
    ],
)
def test_nine_digits_in_the_tail(text, survival, start, end):
    dist = parse(text)
    with mp.workdps(60):
        at_start = survival(mp.mpf(start))
        area = at_start * mp.quad(lambda x: survival(x) / at_start, mp.linspace(start, end, 6))
    assert (dist.sf(start), dist.layer_mean(start, end)) == approx((float(at_start), float(area)), rel=1e-9, abs=0)


def test_a_mixture_of_compounds_is_the_compound_of_the_mixed_count():
    mixed = parse("mix(compound(1, gamma(2, 0.02))*9, compound(300, gamma(2, 0.02))*1)")
    total = parse("compound(mix(poisson(1)*9, poisson(300)*1), gamma(2, 0.02))")
    levels = [0.5, 0.85, 0.95, 0.995]
    assert mixed.quantile(levels) == approx(total.quantile(levels), rel=1e-3)
    assert mixed.tvar(0.995) == approx(total.tvar(0.995), rel=1e-3)
    assert (mixed.sd, mixed.skewness) == approx((total.sd, total.skewness))


def test_a_long_truncated_count_gives_the_exact_mixture_of_gammas():
    count, n = parse("truncate(negbinomial(2, 50), 10)"), np.arange(11, 2000)
    expected = count.pdf(n) @ stats.gamma.sf([[30], [400]], 2 * n).T
    assert Compound(count, parse("gamma(2, 1)")).sf([30, 400]) == approx(expected, rel=1e-4)


def test_random_modified_counts_and_their_totals_agree_with_actuar():
    rng = np.random.default_rng(16)
    models = [[rng.uniform(0.5, 5), mean, zero] for mean in rng.uniform(1, 40, 3) for zero in (0, rng.uniform(0, 0.7))]
    claims = rng.dirichlet(np.ones(7))
    expected = run_r(
        """lapply(seq_len(nrow(data$models)), function(i) {
            m <- data$models[i, ]; p <- m[1] / (m[1] + m[2])
            total <- aggregateDist("recursive", "zero-modified negative binomial", data$claims,
                                   size = m[1], prob = p, p0 = m[3], maxit = 1e5, tol = 1e-10)
            c(dzmnbinom(0:3, m[1], p, m[3]), total(c(3, 20, 90)))
        })""",
        {"models": models, "claims": claims.tolist()},
    )
    severity = udfs.DIST_TABLE(list(range(7)), claims.tolist())
    for (size, mean, zero), figures in zip(models, expected, strict=True):
        count = udfs.DIST_ZERO(f"negbinomial({size}, {mean})", zero)
        assert [*parse(count).pdf(range(4)), *parse(udfs.COMPOUND(count, severity)).cdf([3, 20, 90])] == approx(figures)


def test_random_truncated_mixtures_agree_with_actuar():
    models = np.random.default_rng(17).uniform([4, 0.5, 1.2, 0.1, 10], [7, 2, 4, 0.9, 300], (8, 5)).tolist()
    expected = run_r(
        """apply(data, 1, function(m) {
            lev <- function(x) m[4] * levlnorm(x, m[1], m[2]) + (1 - m[4]) * levpareto(x, m[3], 500)
            s <- function(x) 1 - m[4] * plnorm(x, m[1], m[2]) - (1 - m[4]) * ppareto(x, m[3], 500)
            m[5] + (lev(5000) - lev(m[5]) - (5000 - m[5]) * s(5000)) / (s(m[5]) - s(5000))
        })""",
        models,
    )
    for (mu, sigma, alpha, weight, lower), mean in zip(models, expected, strict=True):
        mixed = udfs.DIST_MIX([f"lognormal({mu}, {sigma})", f"lomax({alpha}, 500)"], [weight, 1 - weight])
        assert udfs.DIST_STATS(udfs.DIST_TRUNCATE(mixed, lower, 5000), "mean") == approx(mean, rel=1e-9)


@pytest.mark.parametrize("seed", [1, 5, 7, 9])
def test_the_last_digits_of_a_long_list_do_not_change_how_it_is_condensed(seed):
    rng = np.random.default_rng(seed)
    results = rng.gamma(30, 4e5, 10_000) - 12e6
    on_another_processor = results * (1 + rng.integers(-2, 3, results.size) * np.finfo(float).eps)
    here, there = (parse(Empirical(each).text) for each in (results, on_another_processor))
    levels = np.linspace(0.01, 0.99, 99)
    assert here.quantile(levels) == approx(there.quantile(levels), rel=1e-9)


@pytest.mark.parametrize("is_table", [False, True])
def test_a_long_list_keeps_its_answers_when_condensed(is_table):
    rng = np.random.default_rng(3)
    claims = np.minimum(rng.lognormal(9, 1.6, 75_000), np.where(rng.random(75_000) < 0.5, 250_000, np.inf))
    whole = Table(claims, rng.lognormal(-12, 1, claims.size)) if is_table else Empirical(claims)
    short = parse(whole.text)
    assert short.name == "condensed"
    assert parse(short.text) == short
    assert (short.mean, short.support) == (approx(whole.mean, rel=1e-12), whole.support)
    assert short.mass(250_000) == approx(whole.mass(250_000), rel=1e-4)
    for ask in (
        lambda dist: dist.sd,
        lambda dist: dist.quantile([0.25, 0.5, 0.9, 0.99]),
        lambda dist: dist.sf([2000, 50_000, 250_000, 10**6]),
        lambda dist: Layer(dist, 10**5, 10**4).mean,
        lambda dist: Compound(100, dist).quantile([0.5, 0.995]),
    ):
        assert ask(short) == approx(ask(whole), rel=1e-3)


def test_long_lists_with_gains_and_zeros_share_one_text():
    rng = np.random.default_rng(4)
    lists = [np.append(rng.normal(50, 100, 9000), np.zeros(9000)), rng.gamma(2, 30, 9000), -rng.gamma(2, 30, 3000)]
    mixed = udfs.DIST_MIX([udfs.DIST_SCALE(values.tolist(), 2) for values in lists], [18, 9, 3])
    pooled = 2 * np.concatenate(lists)
    assert (parse(mixed).mean, parse(mixed).sd) == (approx(pooled.mean()), approx(pooled.std(), rel=1e-4))
    assert parse(mixed).mass(0) == approx(0.3)
    assert "cut off" in reason(parse, mixed[:500])


def test_a_table_and_a_mixture_leave_out_headings_and_totals_but_nothing_else():
    assert udfs.DIST_TABLE(["Loss", 5, 1, 5, "Total"], ["Rate", 1, 1, 2, 4]) == "table(1,5*3)"
    texts = ["poisson(1)", "poisson(2)", "poisson(5)"]
    assert parse(udfs.DIST_MIX(texts, [1, 1, 2])).mean == 3.25
    assert parse(udfs.DIST_MIX(["Count", *texts, "Total"], ["Weight", 1, 1, 2, 4])).mean == 3.25


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        ("DIST_TABLE", ([0.5, 0.3, 0.2], [10, 50, 200]), "swap them"),
        ("DIST_TABLE", ([1, 2, 5, 9], [0.5, 0.8, 0.95, 1]), "cumulative"),
        ("DIST_TABLE", ([1, 2, 5, 8], [0.5, 0.3, 0.1, 0.9]), "like a total"),
        ("DIST_TABLE", ([1, 2, 5], [0.5, None, 0.1]), "is empty"),
        ("DIST_MIX", (["poison(1)", "poisson(2)"], [1, 1]), "did you mean poisson"),
        ("DIST_MIX", (["poisson(1)", None, "poisson(2)"], [1, 3, 1]), "enter a distribution"),
        ("DIST_MIX", (["poisson(1)", "poisson(2)"], [1, 3, 1]), "3 weights for 2"),
        ("DIST_TRUNCATE", ("gamma(2, 1)", 5, 3), "more than lower"),
        ("DIST_ZERO", (4, 30), "fraction"),
        ("DIST_PIECEWISE_PARETO", ([1.2, 2], [1000, 5000]), "thresholds first"),
        ("DIST_PIECEWISE_PARETO", ([1000, 5000], [1, 0]), "last alpha"),
        ("COMPOUND", ("scale(poisson(5), 2)", "gamma(2, 1)"), "next_volume"),
        ("COMPOUND", ([2019, 2020, 2021, 2022], "gamma(2, 1)"), "calendar years"),
        ("LAYER_PRICE", ([2019, 2019, 2022, 2020, 2022], "gamma(2, 1)", 1, 1), "calendar years"),
    ],
)
def test_slips(function, arguments, words):
    assert words in reason(getattr(udfs, function), *arguments)


def test_a_stored_total_of_a_scaled_count_opens_and_counts_near_2000_pass():
    assert udfs.DIST_STATS("compound(scale(poisson(mean=5), factor=2), gamma(shape=2, rate=1))", "mean") == 20
    assert udfs.DIST_STATS(udfs.COMPOUND([1980, 2050, 2000], "gamma(2, 1)"), "mean") == approx(4020)
