import numpy as np
import pytest
from scipy import stats

from tests.support import reason, run_r
from xl_nonlife.core.capital import copula_sample, nearest_correlation
from xl_nonlife.core.capital.correlation import correlation_matrix

COPULAS = ["gaussian", "t", "gumbel", "clayton", "survival_clayton"]


def both_below(copula, rho, u):
    """C(u, u)."""
    tau, matrix = 2 / np.pi * np.arcsin(rho), [[1, rho], [rho, 1]]
    theta = 2 * tau / (1 - tau)
    if copula == "gaussian":
        return stats.multivariate_normal(cov=matrix).cdf([stats.norm.ppf(u)] * 2)
    if copula == "t":
        return stats.multivariate_t(shape=matrix, df=4, seed=1).cdf([stats.t.ppf(u, 4)] * 2, maxpts=50_000)
    if copula == "survival_clayton":
        return 2 * u - 1 + both_below("clayton", rho, 1 - u)
    return u ** (2 ** (1 - tau)) if copula == "gumbel" else (2 * u**-theta - 1) ** (-1 / theta)


@pytest.mark.parametrize("rho", [0.0, 0.2, 0.7, 0.9999, 1.0])
@pytest.mark.parametrize("copula", COPULAS)
def test_margins_are_uniform_and_kendalls_tau_is_that_of_rho(copula, rho):
    first, second = copula_sample(rho, 20_000, copula).T
    assert stats.kendalltau(first, second).statistic == pytest.approx(2 / np.pi * np.arcsin(rho), abs=0.015)
    assert stats.kstest(second, "uniform").pvalue > 0.001


@pytest.mark.parametrize("copula", COPULAS)
def test_both_joint_tails(copula):
    sample = copula_sample(0.5, runs := 200_000, copula)
    lower, upper = both_below(copula, 0.5, 0.02), both_below(copula, 0.5, 0.98) - 0.96
    for count, chance in (((sample < 0.02).all(axis=1).sum(), lower), ((sample > 0.98).all(axis=1).sum(), upper)):
        assert abs(count - runs * chance) < 4 * np.sqrt(runs * chance)


def test_a_singular_matrix_is_allowed():
    first, second, third = copula_sample([[1, 1, -1], [1, 1, -1], [-1, -1, 1]], 100, "t").T
    assert first == pytest.approx(second) and first == pytest.approx(1 - third)


def test_the_nearest_matrix_is_rs_and_is_valid():
    upper = np.triu(np.random.default_rng(1).uniform(-1, 1, (12, 12)), 1)
    matrix = upper + upper.T + np.eye(12)
    found = nearest_correlation(matrix)
    assert correlation_matrix(found) == pytest.approx(nearest_correlation(found))
    script = "as.matrix(nearPD(data, corr = TRUE, conv.tol = 1e-12, maxit = 5000)$mat)"
    assert found == pytest.approx(np.array(run_r(script, matrix.tolist(), ("Matrix",))), abs=1e-5)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((25, 10), "0.25 for 25 %"),
        (([[0.04, 0.01], [0.01, 0.09]], 10), "covariances"),
        (([[1, 0.2], [0.3, 1]], 10), "not symmetric"),
        (([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]], 10), "NEAREST_CORRELATION"),
        (([[1, 0.2, 0.3], [0.2, 1, 0.3], [0.3, 0.3, 1]], 10, "gumbel"), "one for all"),
        ((-0.2, 10, "clayton"), "negative"),
        ((0.2, 10, "t", 0), "df is 0"),
    ],
)
def test_refusals(arguments, words):
    assert words in reason(copula_sample, *arguments)
