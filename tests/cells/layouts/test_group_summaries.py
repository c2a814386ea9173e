"""Registers with many subtotals, among claims so round that some add up by chance."""

import numpy as np
import pytest

from tests.support import reason
from xl_nonlife import udfs


def pareto(seed, size):
    return 5e4 * np.random.default_rng(seed).random(size) ** (-1 / 1.4)


def read(cells):
    return sorted(np.ravel(udfs.NONLIFE_READ(cells, "list", "values")))


def pivot(claims, seed):
    """Years above their quarters above their claims, as in Excel's compact form."""
    rng, rows = np.random.default_rng(seed), [["Row Labels", "Sum of Incurred"]]
    years, quarters = rng.integers(2020, 2025, claims.size), rng.integers(1, 5, claims.size)
    for year in np.unique(years):
        rows.append([float(year), claims[years == year].sum()])
        for quarter in np.unique(quarters[years == year]):
            members = np.flatnonzero((years == year) & (quarters == quarter))
            rows += [[f"Qtr{quarter}", claims[members].sum()], *([f"C{at}", claims[at]] for at in members)]
    return [*rows, ["Grand Total", claims.sum()]]


@pytest.mark.parametrize("digits", [-4, -3])
def test_the_labels_of_a_nested_pivot_table_settle_what_round_claims_leave_open(digits):
    for seed in range(40):
        claims = pareto(seed, 30).round(digits)
        assert read(pivot(claims, seed)) == sorted(claims)


def test_a_chain_of_subtotals_that_breaks_by_chance_lets_none_in():
    rng = np.random.default_rng(1)
    claims = np.round(50 * rng.random(2000) ** (-1 / 1.4))
    groups = np.split(claims, np.flatnonzero(np.diff(np.sort(rng.integers(0, 700, 2000)))) + 1)
    assert "is the sum of" in reason(udfs.HILL, [row for group in groups for row in (*group, group.sum())], 100)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("summarise", "cause"),
    [
        (lambda group: [group.sum().round()], "is the sum of"),
        (lambda group: [group.size, group.sum()], "is the sum of"),
        (lambda group: [group.mean(), group.size, group.sum()], "is the sum of"),
        (lambda group: [group.mean()], "is the mean of"),
    ],
)
def test_summaries_of_groups_in_a_bare_column_are_no_claims(summarise, cause, step):
    groups = pareto(1, 33).round(2).reshape(3, 11)
    column = [float(row) for group in groups for row in (*group, *summarise(group))]
    assert cause in reason(udfs.HILL, column[::step], 15)


@pytest.mark.parametrize("labels", [[None] * 3, [2022.0, 2023.0, 2024.0], ["Property", "Motor", "Marine"]])
def test_subtotals_without_cents_are_left_out_beside_their_labels(labels):
    groups, rows = pareto(1, 30).round(2).reshape(3, 10), [["Claim", "Amount"]]
    for number, (label, group) in enumerate(zip(labels, groups, strict=True)):
        rows += [[label, group.sum().round()], *([f"C{number}{at}", claim] for at, claim in enumerate(group))]
    assert read(rows) == sorted(groups.ravel())


def test_a_total_without_cents_is_left_out():
    claims = pareto(179, 600).round(2)
    assert read([*claims, claims.sum().round()]) == sorted(claims)


def test_round_estimates_among_claims_with_cents_are_no_subtotals():
    claims = [*pareto(2, 20).round(2) / 4, 20e3, 30e3, 50e3, 100e3, 200e3, 400e3, 1234.56]
    assert read(claims) == sorted(claims)


@pytest.mark.parametrize("events", [1, 2, 5])
def test_years_simulated_from_a_few_events_are_no_subtotals_of_each_other(events):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        years = rng.poisson(1 / events, (1000, events)) @ rng.lognormal(10, 1, events).round(2)
        assert read(years) == sorted(years)


@pytest.mark.parametrize(
    "claims", [[1e5] * 2 + [1e4] * 4 + [5e3] * 14, [1e5, 1.5e5, 1.5e5, 1.5e5, 2e5, 2e5, 2e5, 2.5e5, 4e5, 1.8e6]]
)
def test_a_round_claim_with_its_own_reference_is_no_total(claims):
    rows = [["Claim", "Amount"], *([f"C-{1000 + at}", claim] for at, claim in enumerate(claims))]
    assert read(rows) == read([*rows, ["Total", sum(claims)]]) == sorted(claims)


def test_round_claims_that_equal_the_median_do_not_make_their_neighbour_a_total():
    thousands = [150, 150, 100, 2800, 150, 250, 100, 150, 150, 100, 350, 250, 100, 100, 200, 100, 200, 100, 300, 200]
    assert "is the sum of all the others" in reason(udfs.PARETO_MLE, [1e3 * claim for claim in thousands], 1e5)
