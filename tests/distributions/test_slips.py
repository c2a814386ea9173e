"""Parameters that are plainly something else get a reason, and its way through works."""

import math

import pytest

from tests.support import reason
from xl_nonlife import udfs
from xl_nonlife.core.distributions import family, parse

SLIPS = [
    ("lognormal", 250, 1),
    ("lognormal", 25, 60),
    ("lognormal", 100, 20),
    ("lognormal", 8, 120),
    ("pareto", 50, 2.5),
    ("pareto", 25000, 60000),
    ("weibull", 5714, 0.54),
    ("loglogistic", 800, 2),
    ("lomax", 1000, 3),
    ("burr", 2500, 2.2, 1.4),
    ("gpd", 7000, 0.5),
    ("gev", 120, 30, 0.2),
]


@pytest.mark.parametrize("slip", SLIPS, ids=str)
def test_an_amount_as_a_shape_is_refused_unless_it_is_named(slip):
    name, *values = slip
    refusal = reason(udfs.DIST, *slip)
    assert "DIST_MATCH" in refusal
    assert reason(parse, f"layer({name}({', '.join(map(str, values))}), 0, 100)") == refusal
    assert parse(refusal.split(" type ")[1]) == family(*slip)


@pytest.mark.parametrize("text", ["lognormal(25000, 60000)", "lognormal(mu=25000, sigma=60000)"])
def test_a_median_beyond_all_numbers_is_never_meant(text):
    assert "logarithm" in reason(udfs.LAYER_PRICE, 10, text, 1e5, 4e5)


@pytest.mark.parametrize(
    ("text", "median"),
    [
        ("lognormal(28, 4)", math.exp(28)),
        ("lognormal(-300, 20)", math.exp(-300)),
        ("pareto(60, 1)", 2 ** (1 / 60)),
        ("weibull(12, 3)", 3 * math.log(2) ** (1 / 12)),
        ("lomax(5000, 2000000)", 2e6 * (2 ** (1 / 5000) - 1)),
    ],
)
def test_unusual_parameters_stand(text, median):
    assert udfs.DIST_QUANTILE(text, 0.5) == pytest.approx(median, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("count", "mean"),
    [
        ("scale(poisson(0.05), 1000)", 50),
        ("scale(negbinomial(4, 10), 1.1)", 11),
        ("shift(scale(empirical(1,2,6), 2), 1)", 6),
    ],
)
def test_a_scaled_count_is_no_frequency(count, mean):
    assert f"the mean {mean}" in reason(udfs.COMPOUND, count, "lognormal(8, 1)")
    assert f"the mean {mean}" in reason(udfs.LAYER_PRICE, count, "lognormal(8, 1)", 0, 1000)


def test_claims_in_batches_are_a_compound_count():
    batches = udfs.COMPOUND(udfs.COMPOUND(3, "empirical(2)"), "exponential(1)")
    # A batch of two exponential claims is a gamma.
    same = udfs.COMPOUND(3, "gamma(2, 1)")
    assert udfs.DIST_QUANTILE(batches, 0.99) == pytest.approx(udfs.DIST_QUANTILE(same, 0.99), rel=1e-3)


def test_the_level_of_a_threshold_is_no_tail_probability():
    assert "such as 0.05" in reason(udfs.DIST_SPLICE, "lognormal(0, 1)", "pareto(2, 5)", 5, 0.95)
    mostly_large = udfs.DIST_SPLICE("uniform(0, 5)", "pareto(2, 5)", 5, 0.9)
    assert udfs.DIST_SF(mostly_large, 10) == pytest.approx(0.9 / 4)
