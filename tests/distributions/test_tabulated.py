"""Draws from a table of the quantile function are those of the function itself."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from xl_nonlife.core.aggregate.simulation import draw_totals
from xl_nonlife.core.distributions import parse

DRAWS = 25_000


@pytest.mark.parametrize(
    "text",
    [
        "splice(gamma(0.01, 0.001), gpd(0.4, 2000, 5000), 5000, 0.05)",
        "splice(gamma(2, 0.001), pareto(0.7, 8000), 5000)",
        "splice(normal(0, 1), lognormal(0, 2), 1, 0.2)",
        "splice(mix(uniform(0, 1)*0.9999, uniform(2, 3)*0.0001), pareto(2, 4), 4, 0.1)",
        "excess(layer(gamma(2, 0.001), 0, 3000), 500)",
        "splice(empirical(1, 2, 2, 3.5), pareto(2, 4), 4, 0.1)",
        "excess(beta(2, 300), 0.001)",
        "excess(gamma(1e6, 1), 1e6)",
        "truncate(normal(0, 1), -0.5, 0.5)",
        "benktander1(2, 1)",
    ],
)
def test_many_draws_are_the_quantiles_at_the_same_random_numbers(text):
    dist = parse(text)
    exact = dist.inverse_logsf(-np.random.default_rng(1).standard_exponential(DRAWS))
    assert_allclose(dist.sample(np.random.default_rng(1), DRAWS), exact, 1e-12)


def test_draws_of_a_gamma_above_a_deductible_agree_with_scipy():
    survival = np.exp(-np.random.default_rng(2).standard_exponential(DRAWS)) * stats.gamma.sf(2, 3)
    drawn = parse("excess(gamma(3, 1), 2)").sample(np.random.default_rng(2), DRAWS)
    assert_allclose(drawn + 2, stats.gamma.isf(survival, 3), 1e-12)


def test_long_chunks_give_the_totals_of_claims_drawn_one_after_another():
    severity, rng = parse("layer(excess(invgauss(3, 1), 1), 1, 20)"), np.random.default_rng(1)
    counts = rng.poisson(100, 1000)
    claims = np.concatenate([severity.sample(rng, int(part.sum())) for part in np.split(counts, 4)])
    totals = draw_totals(parse("poisson(100)"), severity, np.random.default_rng(1), 1000).totals
    np.testing.assert_allclose(totals, np.add.reduceat(claims, counts.cumsum() - counts), 1e-12)
