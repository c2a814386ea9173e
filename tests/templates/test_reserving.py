from datetime import date, timedelta

import numpy as np
import pytest

from tests.support import array, rows
from tests.workbooks import named, opened, pasted, template, values
from xl_nonlife.core import reserving

RAA = array("raa")


def with_labels(triangle, first):
    return [["Origin", *range(1, len(triangle[0]) + 1)], *([first + n, *row] for n, row in enumerate(triangle))]


def test_it_opens_with_the_published_figures_and_without_warnings():
    book = opened(template("reserving"))
    assert named(book, "total_reserve") == pytest.approx([355.71], abs=0.005)
    assert [book["Uncertainty"][cell].value for cell in ("D16", "E16")] == pytest.approx([355.7130967, 20.8933341])
    assert len(named(book, "method_reserves")) == 11
    assert not any(book[sheet][cell].value for sheet in ("Reserves", "Uncertainty") for cell in ("B5", "B6"))


def test_a_larger_triangle_with_choices_gives_the_cores_results():
    premiums = 20_000 + 1000.0 * np.arange(10)
    book = pasted(
        "reserving",
        claims_triangle=with_labels(rows("raa"), 1981),
        exclusions=[[1982, 1], [1984, 3]],
        selected_factors=[[None] * 6 + [1.04]],
        link_average=[["simple"]],
        tail_choice=[[1.02]],
        premiums=[[1981 + n, premium, 0.9] for n, premium in enumerate(premiums)],
        simulations=[[1000]],
    )
    exclude, own = np.zeros((10, 10)), [np.nan] * 6 + [1.04, np.nan, np.nan]
    exclude[1, 0] = exclude[3, 2] = 1
    selection = reserving.Selection("simple", None, 1.02, exclude, own)
    ladder = reserving.chain_ladder(RAA, selection)
    assert named(book, "reserves") == pytest.approx(ladder.reserve)
    assert np.array(values(book["Square"], "C9:L18")) == pytest.approx(ladder.completed)
    assert named(book, "present_value") == pytest.approx([ladder.cashflows @ 1.02 ** -np.arange(0.5, 10)])
    plain = [reserving.chain_ladder, reserving.london_chain, reserving.london_pivot, reserving.d_chain_ladder]
    fits = [
        ladder,
        reserving.bornhuetter_ferguson(RAA, 0.9 * premiums, selection),
        reserving.benktander(RAA, 0.9 * premiums, selection),
        reserving.cape_cod(RAA, premiums, selection),
        *(method(RAA) for method in [*plain, reserving.de_vylder, reserving.marginal_sums]),
        reserving.clark(RAA, max_age=10),
    ]
    assert named(book, "method_reserves") == pytest.approx([fit.total_reserve for fit in fits])
    assert book["Methods"]["F14"].value == pytest.approx(reserving.backtest(RAA, reserving.london_chain).rmse)
    assert named(book, "mack_errors") == pytest.approx(reserving.mack(RAA, selection).se)
    one_year = reserving.merz_wuthrich(RAA, None, reserving.Selection(exclude=exclude, factors=ladder.factors))
    assert book["Uncertainty"]["G16"].value == pytest.approx(one_year.total_se)
    assert book["Uncertainty"]["I16"].value == pytest.approx(reserving.bootstrap_odp(RAA, 1000, 1, selection).total_se)
    assert not book["Reserves"]["B5"].value


def test_smaller_data_without_labels_gives_the_cores_results():
    small, risky = RAA[-3:, :3], array("taylor_ashe")[-5:, :5]
    increments = [np.diff([0, *row[~np.isnan(row)]]) for row in small]
    paid, incurred = array("munich_paid")[-5:, :5], array("munich_incurred")[-5:, :5]
    start = date(2025, 7, 1)
    book = pasted(
        "reserving",
        claims_triangle=increments,
        triangle_form=[["incremental"]],
        exclusions=[[2018, 1]],
        risk_source=[["Risk triangle"]],
        risk_triangle=[row[:5] for row in rows("taylor_ashe")[-5:]],
        paid_triangle=[row[:5] for row in rows("munich_paid")[-5:]],
        incurred_triangle=[row[:5] for row in rows("munich_incurred")[-5:]],
        payments=[[2020, 2020, 100], [2020, 2021, 50], [2021, 2021, 120]],
        policies=[[start, start + timedelta(365), 730]] * 300,
    )
    assert named(book, "reserves") == pytest.approx(reserving.chain_ladder(small).reserve)
    assert named(book, "mack_errors") == pytest.approx(reserving.mack(risky).se)
    assert book["Munich"]["F9"].value == pytest.approx(
        reserving.munich_chain_ladder(paid, incurred).paid.total_ultimate
    )
    assert values(book["Payments"], "F12:H12") == [[2020, 100, 150]]
    assert named(book, "total_unearned") == pytest.approx([300 * 364])
    # What belonged to the example is named, and not used.
    assert "exclusion matches no link ratio" in book["Reserves"]["B5"].value
    assert not book["Methods"]["C10"].value
    assert "Enter a premium" in book["Methods"]["B32"].value


def test_premiums_of_other_years_and_a_wrong_form_are_flagged():
    triangle = with_labels(rows("lecture_incremental"), 2019)
    book = pasted("reserving", claims_triangle=triangle, simulations=[[1000]])
    assert "does not look cumulative" in book["Reserves"]["B5"].value
    assert "Enter a premium" in book["Premiums"]["B6"].value
