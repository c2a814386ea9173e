"""Slips in the arguments get a reason or a note, their cures work, and unusual but honest input gets neither."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.reserving.triangles import SHAPES, noisy, settled
from tests.support import array, reason
from xl_nonlife import udfs
from xl_nonlife.core import reserving
from xl_nonlife.core.reserving import Selection
from xl_nonlife.core.reserving.diagnostics import doubts

TRIANGLE, PREMIUM = array("taylor_ashe"), array("taylor_ashe_premium")
PLAIN = reserving.chain_ladder(TRIANGLE)
PAID, INCURRED = array("munich_paid"), array("munich_incurred")


@pytest.mark.parametrize("tail", [0.05, 0.3, 0.6, 5, 10, 105])
@pytest.mark.parametrize("function", [udfs.CHAINLADDER, udfs.MACK])
def test_a_percentage_is_no_tail(function, tail):
    assert "1.05 for 5 %" in reason(function, TRIANGLE, tail=tail)


@pytest.mark.parametrize(("columns", "tail"), [(10, 0.8), (10, 0.98), (10, 2.5), (3, 5)])
def test_unusual_tails_stand(columns, tail):
    triangle = TRIANGLE[:, :columns]
    fit = reserving.chain_ladder(triangle, Selection(tail=tail))
    assert_allclose(fit.ultimate, tail * reserving.chain_ladder(triangle).ultimate)


@pytest.mark.parametrize("curve", ["exponential", "inverse_power"])
@pytest.mark.parametrize("triangle", [array("settled_paid"), settled("taylor_ashe", 8), settled("raa", 8)])
def test_no_curve_runs_on_after_development_has_stopped(triangle, curve):
    assert "leave tail out" in reason(udfs.CHAINLADDER, triangle, tail=curve)


def test_a_curve_stands_after_one_flat_step_or_if_it_has_died_out():
    assert reserving.chain_ladder(settled("taylor_ashe", 9), Selection(tail="exponential")).tail > 1.01
    quick = np.cumprod([[100, 2, 1.1, 1.01, 1, 1]], axis=1)
    # The excesses fall tenfold with each step, so the tail starts at 1e-5.
    assert reserving.chain_ladder(quick, Selection(tail="exponential")).tail == pytest.approx(1 + 1e-4 / 9)


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_other_kinds_of_factors_are_refused_and_the_cures_work(shape):
    triangle = noisy(*shape)
    fit = reserving.chain_ladder(triangle)
    for wrong, cure in [
        (fit.factors - 1, "1.05 for 5 %"),
        (100 * fit.factors, "1.05 for 5 %"),
        (fit.cdf[:-1].round(4), "by the one after it"),
        (1 / fit.cdf[:-1], "factors"),
    ]:
        assert cure in reason(reserving.chain_ladder, triangle, Selection(factors=wrong))
        meant = Selection(factors=wrong, exclude=np.ones(triangle.shape))
        assert_allclose(reserving.chain_ladder(triangle, meant).factors, wrong)


def test_a_single_rate_among_blanks_is_refused():
    assert "0.02" in reason(reserving.chain_ladder, TRIANGLE, Selection(factors=[*[np.nan] * 8, 0.02]))


def test_judgement_in_the_factors_is_no_slip():
    rng = np.random.default_rng(3)
    for _ in range(200):
        own = 1 + (PLAIN.factors - 1) * rng.uniform(0.3, 2) * rng.lognormal(0, 0.2, 9)
        assert_allclose(reserving.chain_ladder(TRIANGLE, Selection(factors=own)).factors, own)


def test_a_loading_of_150_percent_stands_but_not_one_of_10():
    assert udfs.CHAINLADDER(TRIANGLE, "total_reserve", loading=1.5) == pytest.approx(2.5 * PLAIN.total_reserve)
    assert "0.1 for 10 %" in reason(udfs.CHAINLADDER, TRIANGLE, loading=10)


@pytest.mark.parametrize("prior", [np.full(10, 0.7), np.full(10, 70), 0.6 * PREMIUM / 1000, 600 * PREMIUM])
@pytest.mark.parametrize("method", [reserving.bornhuetter_ferguson, reserving.benktander])
def test_a_prior_in_another_unit_is_refused(method, prior):
    assert "unit of triangle" in reason(method, TRIANGLE, prior)


def test_priors_may_be_0_for_old_origins_or_far_above_a_sparse_triangle():
    newest_only = np.append(np.zeros(9), 5e6)
    fit = reserving.bornhuetter_ferguson(TRIANGLE, newest_only)
    assert fit.total_reserve == pytest.approx(5e6 * (1 - 1 / PLAIN.cdf[0]))
    sparse = [[1, 2, 2], [1, 2, None], [0, None, None]]
    assert reserving.bornhuetter_ferguson(sparse, [1e4] * 3).total_reserve == pytest.approx(5000)


def test_cape_cod_takes_any_measure_of_exposure():
    in_money, in_vehicles = reserving.cape_cod(TRIANGLE, PREMIUM), reserving.cape_cod(TRIANGLE, PREMIUM / 800)
    assert_allclose(in_vehicles.reserve, in_money.reserve)
    assert doubts.about_loss_ratio(in_vehicles.loss_ratio)
    assert not doubts.about_loss_ratio(in_money.loss_ratio)


def test_the_tails_errors_are_not_swapped():
    assert "tail_sigma" in reason(udfs.MACK, TRIANGLE, tail=1.05, tail_sigma=0.02, tail_se=71)
    assert udfs.MACK(TRIANGLE, "tail_se", tail=1.05, tail_sigma=71, tail_se=0.02) == 0.02


def test_paid_comes_before_incurred():
    assert "paid first" in reason(reserving.munich_chain_ladder, INCURRED, PAID)
    assert "case reserves" in reason(reserving.munich_chain_ladder, PAID, (INCURRED - PAID) / 2)
    usual, in_thousands = (reserving.munich_chain_ladder(PAID, INCURRED / unit) for unit in (1, 1000))
    assert_allclose(in_thousands.paid.ultimate, usual.paid.ultimate)


def test_a_premium_is_no_valuation_date():
    assert "premium third" in reason(reserving.unearned_premium, 45839, 46204, 46022, 730)
    assert reserving.unearned_premium(45839, 46204, 730, 44000) == 730


@pytest.mark.parametrize(
    ("selection", "note"),
    [
        (Selection(), "^$"),
        (Selection(periods=5, tail=1.05, factors=PLAIN.factors.round(2)), "^$"),
        (Selection(tail=0.95), "95% developed is 1.053"),
        (Selection(tail=2.5), "by 2.5"),
        (Selection(periods=36), "not months"),
        (Selection(factors=[*PLAIN.factors[:-1], 0.02]), "9 to 10 is given as 0.02"),
        (Selection(factors=PLAIN.cdf[:-1] ** 0.8), "resemble factors to ultimate"),
    ],
)
def test_notes_on_a_selection(selection, note):
    fit = reserving.chain_ladder(TRIANGLE, selection)
    assert re.search(note, " ".join(doubts.about_selection(TRIANGLE, selection, fit)))


@pytest.mark.parametrize(("loss_ratio", "notes"), [(0.06, 1), (0.6, 0), (60, 1)])
def test_notes_on_a_prior(loss_ratio, notes):
    prior = loss_ratio * PREMIUM
    assert len(doubts.about_prior(prior, reserving.bornhuetter_ferguson(TRIANGLE, prior))) == notes


def test_notes_on_months_and_percentages():
    assert [len(doubts.about_max_age(age, 10)) for age in (None, 20, 24, 240, 1000)] == [0, 0, 0, 1, 0]
    assert [len(doubts.about_horizon(horizon, 10)) for horizon in (None, 4, 12)] == [0, 0, 1]
    assert [len(doubts.about_loading(loading)) for loading in (0, 0.1, 1.1)] == [0, 0, 1]


@pytest.mark.parametrize("function", [udfs.CHAINLADDER, udfs.BOOTSTRAP_ODP])
def test_factors_that_start_with_the_last_step_get_a_reason(function):
    assert "reverse order" in reason(function, TRIANGLE, factors=PLAIN.factors[:9][::-1].round(2))
