"""What holds for every method, on every shape, and in the cases where other tools are reported to fail."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from tests.reserving.triangles import (
    PLAIN,
    PROJECTIONS,
    SHAPES,
    WITH_COLUMN,
    cut,
    noisy,
    numbers,
    project,
    proportional,
    settled,
)
from tests.support import array, rows
from xl_nonlife import NonlifeError, udfs
from xl_nonlife.core import reserving

every_projection = pytest.mark.parametrize("name", PROJECTIONS)
every_shape = pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)


@every_shape
@pytest.mark.parametrize("name", [*PLAIN, "MACK", "MERZ_WUTHRICH", *WITH_COLUMN])
def test_proportional_rows_are_completed_exactly(name, shape):
    full = proportional(*shape[:2])
    assert_allclose(project(name, cut(full, *shape[2:]), "completed", full[:, -1]), full)


@every_shape
@every_projection
def test_the_pieces_fit_together(name, shape):
    triangle = noisy(*shape)
    header, *lines = project(name, triangle)
    table = numbers([line[1:4] for line in lines])
    assert header[:4] == ["origin", "latest", "ultimate", "reserve"]
    assert [line[0] for line in lines] == [*range(1, len(triangle) + 1), "Total"]
    assert_allclose(table[-1], table[:-1].sum(axis=0))
    assert_allclose(table[:-1, 2], numbers(project(name, triangle, "reserve")))
    assert numbers(project(name, triangle, "cashflows")).sum() == pytest.approx(table[-1, 2])


@every_projection
def test_results_follow_the_order_of_the_origins_and_the_currency_unit(name):
    triangle, column = array("taylor_ashe"), np.linspace(4e6, 7e6, 10)
    expected = numbers(project(name, triangle, "reserve", column))
    assert_allclose(numbers(project(name, triangle[::-1], "reserve", column[::-1])), expected[::-1])
    increments = np.diff(triangle, prepend=0)
    for unit in (1e-9, 1e9):
        reserves = project(name, increments * unit, "reserve", column * unit, form="incremental")
        assert_allclose(numbers(reserves) / unit, expected, atol=1e-3)


@pytest.mark.parametrize("name", ["CHAINLADDER", "MARGINAL_SUMS", "MACK", "MERZ_WUTHRICH"])
def test_a_true_zero_counts_in_the_chain_ladder(name):
    # Treated as missing, it gives 51,015.
    assert project(name, rows("raa_zero_start"), "total_reserve") == pytest.approx(52225.02520031)


@pytest.mark.parametrize("name", [name for name in PROJECTIONS if name != "D_CHAINLADDER"])
def test_a_true_zero_acts_like_a_tiny_amount(name):
    zero, tiny = array("raa"), array("raa")
    zero[1, 0], tiny[1, 0] = 0, 1e-6
    assert project(name, zero, "total_reserve") == pytest.approx(project(name, tiny, "total_reserve"))


def test_a_true_zero_acts_like_a_tiny_amount_in_the_bootstrap_and_the_backtest():
    zero, tiny = array("raa"), array("raa")
    zero[1, 0], tiny[1, 0] = 0, 1e-6
    assert udfs.BOOTSTRAP_ODP(zero, "total_mean") == pytest.approx(udfs.BOOTSTRAP_ODP(tiny, "total_mean"), rel=1e-3)
    assert reserving.backtest(zero).total_error == pytest.approx(reserving.backtest(tiny).total_error)


@pytest.mark.parametrize("name", ["D_CHAINLADDER", "MACK", "MERZ_WUTHRICH"])
def test_the_table_says_where_a_step_from_zero_cannot_count(name):
    assert "no link ratio" in project(name, rows("raa_zero_start"))[1][-1]


@pytest.mark.parametrize("name", [name for name in PROJECTIONS if name != "CLARK"])
def test_columns_that_do_not_develop_add_no_reserve(name):
    reserves = numbers(project(name, settled("taylor_ashe", 5), "reserve"))
    assert_allclose(reserves[:6], 0, atol=1e-6)
    assert (reserves[6:] > 0).all()


@pytest.mark.parametrize("name", [name for name in PROJECTIONS if name not in ("CLARK", "GLM_RESERVE")])
def test_falling_amounts_give_a_negative_reserve(name):
    full = np.outer([100, 110, 130, 120, 140], [1, 1.5, 1.6, 1.55, 1.5])
    assert_allclose(numbers(project(name, cut(full), "ultimate", full[:, -1])), full[:, -1])


@pytest.mark.parametrize("name", [name for name in PROJECTIONS if name not in ("MARGINAL_SUMS", "CLARK")])
def test_a_hole_stays_empty_and_does_no_harm(name):
    full = proportional(7, 7)
    full[1, 2] = np.nan
    assert_allclose(numbers(project(name, cut(full), "completed", full[:, -1])), full)


@pytest.mark.parametrize("name", [*PROJECTIONS, "BOOTSTRAP_ODP"])
def test_an_origin_with_nothing_paid_gets_a_reserve_or_a_pointer(name):
    triangle = array("taylor_ashe")
    triangle[-1, 0] = 0
    reserve = project(name, triangle, "mean" if name == "BOOTSTRAP_ODP" else "reserve")[-1][0]
    note = str(project(name, triangle)[10][-1])
    assert (reserve == 0) == (name not in [*WITH_COLUMN, "LONDON_CHAIN", "LONDON_PIVOT"])
    assert (reserve == 0) == (note.startswith("Origin 10 has nothing paid") and "BORNHUETTER_FERGUSON" in note)


CORE = [
    reserving.chain_ladder,
    reserving.london_chain,
    reserving.london_pivot,
    reserving.d_chain_ladder,
    reserving.de_vylder,
    reserving.marginal_sums,
    reserving.merz_wuthrich,
    reserving.clark,
    reserving.backtest,
    reserving.calendar_test,
    reserving.correlation_test,
    lambda triangle: reserving.benktander(triangle, np.ones(len(triangle)), iterations=5),
    lambda triangle: reserving.cape_cod(triangle, np.ones(len(triangle))),
    lambda triangle: reserving.bootstrap_odp(triangle, 50),
    lambda triangle: reserving.munich_chain_ladder(triangle, abs(triangle) + 1).paid,
    lambda triangle: reserving.mack(triangle, reserving.Selection(tail=1.05), "loglinear"),
]


@settings(max_examples=40)
@given(
    arrays(float, st.tuples(st.integers(1, 5), st.integers(2, 5)), elements=st.sampled_from([0, 1, 2, 7, -1, np.nan])),
    st.integers(1, 3),
    st.sampled_from([1, 1e-90, 1e90]),
)
def test_any_small_triangle_gives_finite_figures_or_a_reason(full, newest, unit):
    for method in CORE:
        try:
            fit = method(cut(full, newest) * unit)
        except NonlifeError:
            continue
        for field in ("ultimate", "cashflows", "se", "total_se", "total_error", "statistic"):
            assert np.isfinite(getattr(fit, field, 0)).all(), (method, field)
