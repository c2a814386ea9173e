import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from tests.reserving.triangles import cut, noisy, numbers
from tests.support import array, reason
from xl_nonlife.core import reserving
from xl_nonlife.core.reserving import Selection
from xl_nonlife.udfs import CHAINLADDER

RAA = array("raa")
AVERAGES = {
    "volume": lambda this, following: following.sum() / this.sum(),
    "simple": lambda this, following: np.mean(following / this),
    "regression": lambda this, following: np.linalg.lstsq(this[:, None], following)[0][0],
    "geometric": lambda this, following: stats.gmean(following / this),
    "medial": lambda this, following: np.mean(sorted(following / this)[1:-1] if len(this) > 2 else following / this),
}


@pytest.mark.parametrize("periods", [None, 1, 4, 50])
@pytest.mark.parametrize("average", AVERAGES)
def test_each_average_over_the_latest_periods(average, periods):
    pairs = [RAA[: 9 - step, step : step + 2][-(periods or 9) :] for step in range(9)]
    factors = CHAINLADDER(RAA, "factors", average=average, periods=periods)
    assert_allclose(factors[0], [AVERAGES[average](*pair.T) for pair in pairs])


def test_an_exclusion_is_not_replaced_by_an_older_ratio():
    marks = np.full(RAA.shape, None)
    marks[7, 0] = "x"
    first = CHAINLADDER(RAA, "factors", periods=3, exclude=marks)[0][0]
    assert first == pytest.approx(RAA[[6, 8], 1].sum() / RAA[[6, 8], 0].sum())


def test_missing_marks_in_an_array_exclude_nothing():
    fit = reserving.chain_ladder(RAA, Selection(exclude=RAA * 0))
    assert fit.total_reserve == pytest.approx(52135.22826121)


def test_own_factors_replace_the_estimates_where_given():
    assert CHAINLADDER([[100, 150, 165], [100, 170], [100]], "factors", factors=[[2, None]]) == [[2, 1.1]]


def test_a_step_without_a_factor_says_why_and_takes_a_given_one():
    late = [[0, 100, 110], [0, 200], [50]]
    assert "period 1 to 2: the amounts that it starts from add up to 0" in reason(CHAINLADDER, late)
    assert CHAINLADDER(late, "total_reserve", factors=[[2, None]]) == pytest.approx(20 + 60)
    assert "excluded" in reason(CHAINLADDER, [[1, 2], [1]], exclude=[["x", None], [None, None]])
    assert "above 0" in reason(CHAINLADDER, [[5, -1], [5, 9], [5]], form="cumulative", average="geometric")


@pytest.mark.parametrize(
    ("curve", "excess"), [("exponential", lambda k: 2 * 0.5**k), ("inverse_power", lambda k: 2 / k**2)]
)
def test_a_tail_curve_continues_factors_that_lie_on_it(curve, excess):
    factors = 1 + excess(np.arange(1.0, 106))
    triangle = cut(np.tile(100 * np.cumprod([1, *factors[:5]]), (6, 1)))
    assert CHAINLADDER(triangle, "tail", tail=curve) == pytest.approx(factors[5:].prod())
    assert CHAINLADDER(triangle, "cdf", tail=curve)[0][0] == pytest.approx(factors.prod())


def test_a_tail_curve_skips_factors_of_1_or_less():
    triangle = cut(np.tile(100 * np.cumprod([1, 2, 0.98, 1.25, 1, 1.0625]), (6, 1)))
    assert CHAINLADDER(triangle, "tail", tail="exponential") == pytest.approx(np.prod(1 + 0.5 ** np.arange(5, 105)))


def test_a_tail_curve_needs_declining_factors():
    assert "at least 2" in reason(CHAINLADDER, [[1, 2, 2], [1, 2], [1]], tail="exponential")
    assert "do not decline" in reason(CHAINLADDER, [[1, 2, 6], [1, 2], [1]], tail="exponential")


def test_the_tail_is_paid_after_the_last_column_and_a_loading_raises_every_payment():
    flows = CHAINLADDER([[100, 150], [200]], "cashflows", tail=1.1, loading=0.5)
    assert_allclose(numbers(flows), 1.5 * np.array([15 + 100, 30]))


def test_quarterly_ages_pay_by_quarter():
    triangle = [[10, 20, 30, 40, 50, 60], [20, 40]]
    assert_allclose(numbers(CHAINLADDER(triangle, "cashflows")), [20] * 4)


def test_a_reversed_payment_counts_as_0_despite_rounding():
    increments = [[0.1, 0.2, -0.3, 50], [10, 10, 10, 30], [10, 10, 10], [10, 10], [10]]
    assert CHAINLADDER(increments, "factors", "incremental", "simple")[0][2] == pytest.approx(2)


@pytest.mark.parametrize("average", AVERAGES)
@pytest.mark.parametrize(
    "method",
    [
        reserving.chain_ladder,
        lambda triangle, selection: reserving.benktander(triangle, 3 * np.nanmax(triangle, axis=-1), selection),
        lambda triangle, selection: reserving.cape_cod(triangle, np.full(10, 2e4), selection, decay=0.8),
    ],
)
def test_a_stack_gives_what_its_triangles_give(method, average):
    selection = Selection(average, periods=6, tail="exponential")
    triangles = [RAA, array("taylor_ashe"), noisy(10, 10)]
    stacked = method(np.stack(triangles), selection)
    for at, triangle in enumerate(triangles):
        for field in ("ultimate", "completed", "cashflows", "cdf"):
            assert_allclose(getattr(stacked, field)[at], getattr(method(triangle, selection), field))


def test_amounts_whose_squares_overflow_or_vanish_are_refused():
    assert "too large" in reason(reserving.mack, RAA * 1e200)
    assert "too small" in reason(reserving.mack, RAA * 1e-200)


def test_other_methods_refuse_a_stack():
    assert "one at a time" in reason(reserving.mack, np.stack([RAA, RAA]))


def test_the_core_takes_data_frames_and_leaves_its_input_alone():
    triangle = RAA.copy()
    for method in (reserving.de_vylder, reserving.london_pivot, reserving.clark):
        assert method(pd.DataFrame(triangle)).total_reserve == method(triangle).total_reserve
    assert triangle.flags.writeable
    assert_allclose(triangle, RAA)
