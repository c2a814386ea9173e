"""Claims that span hundreds of orders of magnitude. Their total is a Poisson mixture of gammas."""

import numpy as np
import pytest
from scipy import stats

from xl_nonlife import udfs

SHAPES = 1e-5 * np.arange(1, 60)
WEIGHTS = stats.poisson.pmf(np.arange(1, 60), 10)
TOTAL = "compound(10, gamma(1e-5, 1))"


@pytest.mark.parametrize("p", [0.99, 0.995, 0.99999])
def test_quantiles(p):
    quantile = udfs.DIST_QUANTILE(TOTAL, p)
    assert (
        WEIGHTS @ stats.gamma.sf(1.001 * quantile, SHAPES) < 1 - p < WEIGHTS @ stats.gamma.sf(0.999 * quantile, SHAPES)
    )


def test_a_limited_second_moment():
    below = SHAPES * (SHAPES + 1) * stats.gamma.cdf(0.5, SHAPES + 2)
    exact = WEIGHTS @ (below + 0.25 * stats.gamma.sf(0.5, SHAPES))
    assert udfs.DIST_LEV(TOTAL, 0.5, 2) == pytest.approx(exact, rel=1e-3)
