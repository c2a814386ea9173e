import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.reserving.triangles import SHAPES, cut, noisy, numbers, proportional, settled
from tests.support import array, reason
from xl_nonlife.core import memo, reserving
from xl_nonlife.udfs import BOOTSTRAP_ODP

RAA = array("raa")


def glm_errors(triangle):
    """The model's prediction errors by the delta method (England and Verrall, 2002): by origin, and in total."""
    fit, past = reserving.marginal_sums(triangle), ~np.isnan(triangle)
    means = np.outer(fit.alpha, fit.theta)
    origin, age = np.indices(triangle.shape)
    design = np.dstack([np.eye(triangle.shape[0])[origin], np.eye(triangle.shape[1])[age][..., 1:]])
    dispersion = np.nansum((np.diff(triangle, prepend=0) - means) ** 2 / means) / (past.sum() - design.shape[-1])
    gradients = ((~past * means)[..., None] * design).sum(axis=1)
    covariance = gradients @ np.linalg.solve(design[past].T * means[past] @ design[past], gradients.T)
    covariance = dispersion * (covariance + np.diag((~past * means).sum(axis=1)))
    return np.sqrt(np.diag(covariance)), np.sqrt(covariance.sum())


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_means_and_errors_agree_with_the_formulas_on_every_shape(shape):
    triangle = noisy(*shape)
    fit, (se, total_se) = reserving.bootstrap_odp(triangle), glm_errors(triangle)
    assert_allclose(fit.mean, reserving.chain_ladder(triangle).reserve, rtol=0.02)
    assert_allclose([*fit.se, fit.total_se], [*se, total_se], rtol=0.03)


def test_columns_that_do_not_develop_change_nothing():
    triangle = settled("taylor_ashe", 5)
    assert BOOTSTRAP_ODP(triangle, "total_se") == pytest.approx(glm_errors(triangle[:, :5])[1], rel=0.04)


def test_a_column_of_refunds_is_simulated_as_refunds():
    increments = np.diff(noisy(8, 8), prepend=0)
    increments[:, 6:] *= -1
    fit, ladder = (method(increments.cumsum(axis=1)) for method in (reserving.bootstrap_odp, reserving.chain_ladder))
    assert fit.mean[1] < 0
    assert_allclose(fit.mean, ladder.reserve, atol=2)


def test_rises_and_falls_that_cancel_get_a_dispersion_per_period():
    # With one dispersion, the standard error is tens of times Mack's and changes severalfold with the seed.
    incurred = array("munich_incurred")
    mack = reserving.mack(incurred)
    for seed in (1, 2):
        assert BOOTSTRAP_ODP(incurred, "total_mean", seed=seed) == pytest.approx(mack.total_reserve, rel=0.02)
        assert BOOTSTRAP_ODP(incurred, "total_se", seed=seed) == pytest.approx(mack.total_se, rel=0.3)
    assert "own dispersion" in BOOTSTRAP_ODP(incurred)[1][-1]


def test_a_hole_is_left_out_as_in_the_chain_ladder():
    triangle = noisy(8, 8)
    triangle[1, 2] = np.nan
    assert_allclose(reserving.bootstrap_odp(triangle).mean, reserving.chain_ladder(triangle).reserve, rtol=0.02)


def test_without_noise_there_is_no_error():
    full = proportional(5, 5)
    for triangle in (cut(full), cut(np.tile([1.0, 2, 4], (3, 1)))):
        assert_allclose(numbers(BOOTSTRAP_ODP(triangle, "samples")), reserving.chain_ladder(triangle).total_reserve)


def test_the_seed_alone_decides_the_figures():
    first = BOOTSTRAP_ODP(RAA, "samples", simulations=100)
    memo.clear()
    assert BOOTSTRAP_ODP(RAA, "samples", simulations=100, seed=1) == first
    assert BOOTSTRAP_ODP(RAA, "samples", simulations=100, seed=2) != first
    assert BOOTSTRAP_ODP(RAA[::-1], "mean") == BOOTSTRAP_ODP(RAA, "mean")[::-1]


def test_the_table_shows_lower_quantiles_of_the_samples():
    header, *_, total = BOOTSTRAP_ODP(RAA)
    samples = np.sort(numbers(BOOTSTRAP_ODP(RAA, "samples")))
    shown = dict(zip(header, total, strict=True))
    assert (shown["75%"], shown["99.5%"]) == (samples[7499], samples[9949])


def test_a_monthly_triangle_is_simulated_in_batches():
    triangle = noisy(240, 240)
    tracemalloc.start()
    mean = reserving.bootstrap_odp(triangle, 600).total_mean
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert mean == pytest.approx(reserving.chain_ladder(triangle).total_reserve, rel=0.005)
    # The 600 pseudo-triangles themselves would take 280 MB.
    assert peak < 30e6


def test_what_cannot_be_resampled_is_refused():
    assert "no residuals" in reason(BOOTSTRAP_ODP, [[100, 150], [120]])
    assert "lower simulations" in reason(reserving.bootstrap_odp, noisy(240, 240), 1_000_000)
    assert "simulations is 1" in reason(BOOTSTRAP_ODP, RAA, simulations=1)
