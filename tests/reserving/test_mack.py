import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.reserving.triangles import SHAPES, cut, noisy, numbers, proportional, settled
from tests.support import array, reason
from xl_nonlife.core import reserving
from xl_nonlife.core.reserving import Selection
from xl_nonlife.udfs import MACK, MERZ_WUTHRICH

RAA = array("raa")
every_shape = pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)


def by_recursion(triangle, alpha, used):
    """The recursion of Mack (1999), cell by cell: each origin's standard error, and the total's."""
    amounts, variances, total, sigmas = triangle[:, 0].copy(), np.zeros(len(triangle)), 0.0, []
    for step in range(triangle.shape[1] - 1):
        future = np.isnan(triangle[:, step + 1])
        this, following = triangle[used[:, step] & ~future, step : step + 2].T
        weights = this**alpha
        factor = np.average(following / this, weights=weights)
        if len(this) > 1:
            sigmas.append(weights @ (following / this - factor) ** 2 / (len(this) - 1))
        else:
            sigmas.append(min(sigmas[-1] ** 2 / sigmas[-2], *sigmas[-2:]))
        process, estimation = future * sigmas[-1] * amounts ** (2 - alpha), sigmas[-1] / weights.sum()
        variances = factor**2 * variances + process + future * amounts**2 * estimation
        total = factor**2 * total + process.sum() + amounts[future].sum() ** 2 * estimation
        amounts = np.where(future, factor * amounts, triangle[:, step + 1])
    return np.sqrt(variances), np.sqrt(total)


@every_shape
@pytest.mark.parametrize(("average", "alpha"), [("simple", 0), ("volume", 1), ("regression", 2)])
def test_standard_errors_follow_the_recursion_on_every_shape(shape, average, alpha):
    triangle = noisy(*shape)
    excluded = np.zeros(triangle.shape, dtype=bool)
    excluded[2, 1] = True
    latest_four = np.isnan(np.pad(triangle, ((0, 4), (0, 1)), constant_values=np.nan)[4:, 1:])
    for chosen, used in [({}, excluded | True), ({"exclude": excluded}, ~excluded), ({"periods": 4}, latest_four)]:
        se, total_se = by_recursion(triangle, alpha, used)
        assert_allclose(numbers(MACK(triangle, "se", average=average, **chosen)), se)
        assert MACK(triangle, "total_se", average=average, **chosen) == pytest.approx(total_se)


@pytest.mark.parametrize("method", [MACK, MERZ_WUTHRICH])
def test_the_newest_origin_does_not_change_the_errors_of_the_others(method):
    assert_allclose(method(RAA[:-1], "se"), method(RAA, "se")[:-1])
    nothing_yet = RAA.copy()
    nothing_yet[-1, 0] = 0
    assert method(RAA[:-1], "total_se") == pytest.approx(method(nothing_yet, "total_se"))


@pytest.mark.parametrize("sigma", ["mack", "loglinear"])
def test_columns_that_do_not_develop_add_no_error(sigma):
    triangle = settled("raa", 2)
    assert MACK(triangle, "sigma", sigma=sigma)[0][1:] == [0] * 8
    assert MACK(triangle, "total_se", sigma=sigma) == pytest.approx(MACK(RAA[:, :2], "total_se"))
    assert MERZ_WUTHRICH(triangle, "total_se") == pytest.approx(MACK(RAA[:, :2], "total_se"))
    assert MACK(triangle, "total_se", sigma=sigma, tail=1.02) > MACK(triangle, "total_se", sigma=sigma)


def test_ratios_that_differ_by_rounding_alone_have_sigma_0():
    assert MACK(cut(proportional(6, 6)), "total_se", sigma="loglinear") == 0


def test_a_step_from_zero_counts_in_the_factor_but_not_in_sigma():
    fit = reserving.mack([[0, 40], [100, 140], [100, 180], [100, None]])
    assert_allclose([fit.factors[0], fit.sigma[0], fit.factor_se[0]], [1.8, 4, 4 / np.sqrt(200)])


def test_negative_amounts_vary_by_their_size():
    assert_allclose(reserving.mack(-RAA).se, reserving.mack(RAA).se)


def test_a_given_tail_error_adds_one_step():
    plain, fit = reserving.mack(RAA), reserving.mack(RAA, Selection(tail=1.05), tail_sigma=3, tail_se=0.02)
    added = 3**2 * plain.total_ultimate + (0.02 * plain.total_ultimate) ** 2
    assert fit.total_se**2 == pytest.approx((1.05 * plain.total_se) ** 2 + added)


def test_the_tail_error_is_read_where_the_tail_fits_among_the_factors():
    fit, steps = reserving.mack(RAA, Selection(tail=1.05)), np.arange(9)
    slope, intercept = np.polyfit(steps, np.log(fit.factors - 1), 1)
    position = (np.log(0.05) - intercept) / slope
    for found, by_step in ((fit.tail_sigma, fit.sigma), (fit.tail_se, fit.factor_se)):
        assert np.log(found) == pytest.approx(np.polyval(np.polyfit(steps, np.log(by_step), 1), position))


def test_what_the_model_cannot_do_is_refused():
    assert "no medial average" in reason(MACK, RAA, average="medial")
    assert "needs 2 link ratios" in reason(MACK, RAA, periods=1)


@every_shape
def test_the_one_year_error_is_that_of_simulated_next_years(shape):
    triangle, random, runs = noisy(*shape), np.random.default_rng(1), 20_000
    fit = reserving.mack(triangle)
    later = np.tile(triangle, (runs, 1, 1))
    for step, (factor, sigma, se) in enumerate(zip(fit.factors, fit.sigma, fit.factor_se, strict=True)):
        new = (fit.age <= step) & (step < fit.age + shape[3])
        starts = later[:, new, step]
        later[:, new, step + 1] = random.normal(random.normal(factor, se, (runs, 1)) * starts, sigma * np.sqrt(starts))
    change = reserving.chain_ladder(later).ultimate - fit.ultimate
    assert_allclose(numbers(MERZ_WUTHRICH(triangle, "se")), change.std(axis=0), rtol=0.02)
    assert MERZ_WUTHRICH(triangle, "total_se") == pytest.approx(change.sum(axis=1).std(), rel=0.02)


def test_a_horizon_to_the_end_gives_mack():
    assert MERZ_WUTHRICH(RAA, "total_se", horizon=9) == pytest.approx(26909.01115564)
