"""Identities and edge cases of the models that estimate their structure from the portfolio."""

import importlib

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from tests.support import array, reason, rows
from xl_nonlife import udfs
from xl_nonlife.core import credibility, memo

GROUPS = np.array(list("abcabcabcabc"))
MODELS = {
    "unbiased": lambda x, w, groups=GROUPS: credibility.buhlmann_straub(x, w),
    "iterative": lambda x, w, groups=GROUPS: credibility.buhlmann_straub(x, w, "iterative"),
    "jewell": lambda x, w, groups=GROUPS: credibility.jewell(x, w, groups),
    "hachemeister": lambda x, w, groups=GROUPS: credibility.hachemeister(x, w),
}
every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def text(table):
    return " ".join(cell for cells in table for cell in cells if isinstance(cell, str))


@every_model
@pytest.mark.parametrize("spread", [0, 15])
def test_weighted_premiums_add_up_to_the_experience(model, portfolio, spread):
    for seed in range(5):
        ratios, weights = portfolio(seed, spread=spread)
        ratios[0, 1:] = weights[0, 1:] = ratios[7] = weights[7] = np.nan
        fit = model(ratios, weights)
        lines = getattr(fit, "coefficients", None)
        charged = fit.premium[:, None] if lines is None else lines @ [np.ones(7), np.arange(1, 8)]
        assert np.nansum(weights * charged) == pytest.approx(np.nansum(weights * ratios), rel=1e-10)


@every_model
@pytest.mark.parametrize(("money", "volume"), [(1e6, 1), (1e-200, 1e-200), (1e90, 1e90)])
def test_premiums_ignore_order_and_units(model, portfolio, money, volume):
    ratios, weights = portfolio(1, trend=2)
    order = np.random.default_rng(1).permutation(12)
    moved = model(ratios[order] * money, weights[order] * volume, GROUPS[order])
    assert_allclose(moved.premium / money, model(ratios, weights).premium[order], 1e-9)


@every_model
def test_a_weight_of_zero_is_a_missing_period(model, portfolio):
    ratios, weights = portfolio(2)
    filled = model(np.nan_to_num(ratios, nan=1e9), np.nan_to_num(weights))
    assert_allclose(filled.premium, model(pd.DataFrame(ratios), pd.DataFrame(weights)).premium)


@every_model
def test_a_new_risk_gets_the_collective_premium_and_moves_no_other(model, portfolio):
    ratios, weights = portfolio(3)
    fit = model(np.vstack([ratios, [np.nan] * 7]), np.vstack([weights, [0] * 7]), [*GROUPS, "new"])
    assert_allclose(fit.premium, [*model(ratios, weights).premium, fit.collective])


@every_model
def test_ratios_without_noise_come_back(model, portfolio):
    _, weights = portfolio(4, gaps=0)
    assert_allclose(model(np.full((12, 7), 0.1), weights).premium, 0.1)
    own = np.linspace(0.3, 0.9, 12)
    assert_allclose(model(np.tile(own, (7, 1)).T, weights).premium, own)


def test_equal_ratios_earn_no_credibility_from_rounding(portfolio):
    assert not credibility.buhlmann_straub(np.full((12, 7), 0.1), portfolio(4, gaps=0)[1]).z.any()


def test_buhlmann_is_the_case_of_unit_weights(portfolio):
    ratios, _ = portfolio(5)
    assert udfs.BUHLMANN(ratios) == udfs.BUHLMANN_STRAUB(ratios, 1.0 * ~np.isnan(ratios))


def test_buhlmann_gives_the_textbook_estimators():
    data = array("lecture_risks")
    fit, within = credibility.buhlmann(data), data.var(axis=1, ddof=1).mean()
    assert (fit.within, fit.between) == pytest.approx((within, data.mean(axis=1).var(ddof=1) - within / 5))


def test_the_iterative_estimate_solves_its_equation_close_to_zero():
    ratios, weights = [[0, 2], [1.4143, 3.4143]], [[1, 1], [1, 1]]
    fit = credibility.buhlmann_straub(ratios, weights, "iterative")
    assert fit.between == pytest.approx(1.4143**2 / 2 - 1, rel=1e-8)


def test_parallel_exact_lines_lend_their_slope_to_a_risk_of_one_period():
    ratios = np.array([[1, 3, 5], [11, 13, 15], [4, 6, 8], [20, np.nan, np.nan]])
    fit = credibility.hachemeister(ratios, ratios * 0 + 2)
    assert_allclose(fit.premium, [7, 17, 10, 26], 1e-7)


def test_a_risk_of_two_periods_leaves_the_variance_within_alone(portfolio):
    ratios, weights = portfolio(6, trend=3)
    ratios[0, 2:] = weights[0, 2:] = np.nan
    without = credibility.hachemeister(ratios[1:], weights[1:])
    assert credibility.hachemeister(ratios, weights).within == pytest.approx(without.within)


def test_trends_converge_on_small_portfolios_that_have_none(portfolio):
    for seed in range(30):
        fit = credibility.hachemeister(*portfolio(seed, risks=2 + seed % 5, periods=4, spread=seed % 2 * 10))
        assert np.linalg.eigvalsh(fit.between).min() > -1e-9


def test_tables_say_what_was_cut_and_who_is_new():
    flat, ones = [[1, 5, 3], [5, 1, 3.3], [0, 0, 0], [3, 3, 2.7], [2, 4, 3]], np.ones((5, 3))
    ones[2] = 0
    assert "set to 0, so z = 0" in text(udfs.BUHLMANN_STRAUB(flat, ones))
    assert "collective premium: 3." in text(udfs.BUHLMANN_STRAUB(flat, ones))
    notes = text(udfs.JEWELL(flat, ones, ["x", "x", "y", "y", "w"]))
    assert all(part in notes for part in ("group_z = 0", "set to 0 in group: x.", "counts as 0 in group: y, w."))
    data = rows("hachemeister_ratios"), rows("hachemeister_weights")
    assert "singular" in text(udfs.HACHEMEISTER(*data))
    assert "notes" not in text(udfs.BUHLMANN_STRAUB(*data))


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        (udfs.BUHLMANN, [[[1, 5, 4]]], "fewer than 2 risks"),
        (udfs.BUHLMANN, [[1, 5, 4]], "more than one period"),
        (udfs.BUHLMANN, [[[1e308, 1], [2, 4]]], "too large"),
        (udfs.BUHLMANN_STRAUB, [[[1, 5], [2, 4]], [[0, 0], [0, 0]]], "fewer than 2 risks"),
        (udfs.BUHLMANN_STRAUB, [[[1, 5], [2, 4]], [[1e20, 1], [1, 1]]], "all the weight"),
        (udfs.JEWELL, [[[1, 5], [2, 4]], [[1, 1]] * 2, ["a", "a"]], "only one group"),
        (udfs.JEWELL, [[[1, 5], [2, 4]], [[1, 1]] * 2, ["a", "b"]], "no group has 2 risks"),
        (udfs.HACHEMEISTER, [[[1, 5], [2, 4]], [[1, 1]] * 2], "3 periods"),
        (credibility.buhlmann_straub, [[[1, 5], [2, 4]], [[1, 1]]], "shape"),
        (credibility.buhlmann_straub, [[[1, 5], [2, 4]], [[1, 1], [-1, 1]]], "risk 2, period 1 has a negative"),
        (credibility.buhlmann_straub, [[[1, 5], [2, 4]], [[1, np.nan], [1, 1]]], "a ratio but no weight"),
        (credibility.buhlmann_straub, [[[1, np.nan], [2, 4]], [[1, 1], [1, 1]]], "a weight but no ratio"),
        (credibility.jewell, [[[1, 5], [2, 4]], [[1, 1]] * 2, ["a", np.nan]], "missing entry"),
        (credibility.hachemeister, [[[1, 5, 6], [2, 4, 3]], [[1, 1, 1]] * 2, [1, 1, 2]], "3 different numbers"),
    ],
)
def test_refusals_say_why(function, arguments, expected):
    assert expected in reason(function, *arguments)


@pytest.mark.parametrize("spread", [0, 15])
def test_leaping_ahead_ends_where_the_plain_iteration_does(portfolio, monkeypatch, spread):
    module = importlib.import_module("xl_nonlife.core.credibility.hachemeister")
    for seed in range(5):
        premiums = []
        for plain_work in (np.inf, 0):
            monkeypatch.setattr(module, "_PLAIN_WORK", plain_work)
            memo.clear()
            premiums.append(credibility.hachemeister(*portfolio(seed, risks=200, spread=spread)).premium)
        assert_allclose(*premiums, 1e-7)
