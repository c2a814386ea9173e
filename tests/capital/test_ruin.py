import mpmath
import numpy as np
import pytest

from tests.support import reason
from xl_nonlife import udfs
from xl_nonlife.core.capital import adjustment_coefficient, ruin_probability
from xl_nonlife.core.distributions import parse

RARELY_LARGE = "mix(exponential(1)*1023, exponential(0.0009765625)*1)"


def by_inversion(claim_transform, mean, loading, u):
    """From the Laplace transform of Pollaczek and Khinchine."""
    with mpmath.workdps(35):
        margin = mpmath.mpf(loading) * mean
        return float(mpmath.invertlaplace(lambda s: 1 / s - margin / ((mean + margin) * s - 1 + claim_transform(s)), u))


@pytest.mark.parametrize("loading", [0.01, 0.3])
def test_exponential_claims_however_small_the_probability(loading):
    u = np.array([0, 1e-12, 0.01, 1, 30, 2500]) * 1e6
    exact = np.exp(-u / 1e6 * loading / (1 + loading)) / (1 + loading)
    assert ruin_probability(parse("exponential(1e-6)"), loading, u) == pytest.approx(exact, rel=1e-4, abs=0)


@pytest.mark.parametrize(
    ("text", "transform", "mean", "capitals"),
    [
        ("gamma(0.125, 0.125)", lambda s: (1 + 8 * s) ** -0.125, 1, [0.1, 10, 1000]),
        (RARELY_LARGE, lambda s: (1023 / (1 + s) + 1 / (1 + 1024 * s)) / 1024, 2047 / 1024, [3, 300, 1e5]),
        ("lomax(4.5, 3.5)", lambda s: 4.5 * mpmath.hyperu(1, -3.5, 3.5 * s), 1, [10, 300, 1e6]),
    ],
)
def test_other_claims_agree_with_laplace_inversion(text, transform, mean, capitals):
    exact = [by_inversion(transform, mean, 0.25, u) for u in capitals]
    assert ruin_probability(parse(text), 0.25, capitals) == pytest.approx(exact, rel=3e-4, abs=0)


@pytest.mark.parametrize("u", [0.5, 1, 2, 7.3, 40])
def test_equal_claims_agree_with_erlangs_formula(u):
    with mpmath.workdps(80):
        rate = 1 / mpmath.mpf(1.25)
        exponents = [rate * (k - mpmath.mpf(u)) for k in range(int(u) + 1)]
        exact = 1 - (1 - rate) * sum(x**k * mpmath.exp(-x) / mpmath.factorial(k) for k, x in enumerate(exponents))
    assert ruin_probability(parse("empirical(1)"), 0.25, u) == pytest.approx(float(exact), rel=1e-3, abs=0)


def test_without_a_loading_ruin_is_certain():
    assert udfs.RUIN_PROBABILITY("gamma(2, 1)", 0.0, 100.0) == 1
    assert "certain" in reason(adjustment_coefficient, parse("gamma(2, 1)"), 0)


def test_refusals():
    assert "0.1 for 10 %" in reason(udfs.RUIN_PROBABILITY, "gamma(2, 1)", 10.0, 100.0)
    assert "capital is -1" in reason(udfs.RUIN_PROBABILITY, "gamma(2, 1)", 0.1, -1.0)
    assert "mean is infinite" in reason(udfs.RUIN_PROBABILITY, "pareto(1, 1)", 0.1, 1.0)
    # Its generating function ends before it reaches the premium's line.
    assert "too heavy" in reason(adjustment_coefficient, parse("invgauss(1, 0.2)"), 2)
