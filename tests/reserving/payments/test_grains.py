"""Lags, snapshots, finer columns and other year ends, and whether the reader gets the time of the result right."""

import itertools
from datetime import date

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.reserving.triangles import numbers
from tests.support import reason, rows
from xl_nonlife.cells.shapes.triangles import read_triangle
from xl_nonlife.cells.values.given import Given
from xl_nonlife.cells.values.periods import month_end
from xl_nonlife.core.reserving.triangles.payments import MONTHS
from xl_nonlife.udfs import TRI_GRAIN, TRI_INDEX, TRIANGLE

GRAINS = [pair for pair in itertools.product(MONTHS, MONTHS) if MONTHS[pair[0]] >= MONTHS[pair[1]]]
# A payment in every month for every month of origin from 2018 to 2022
ORIGIN, PAID = np.add(np.triu_indices(60), 12 * 2018)
AMOUNTS = np.random.default_rng(3).gamma(2, 50, len(ORIGIN)).round(2)


def dates(months):
    return [date(month // 12, month % 12 + 1, 15) for month in months.tolist()]


def read(cells):
    return read_triangle(Given("triangle", tuple(tuple(None if c == "" else c for c in row) for row in cells)))


def body(cells):
    return numbers([row[1:] for row in cells[1:]])


@pytest.mark.parametrize(("grain", "development"), GRAINS)
@pytest.mark.parametrize(("last_month", "year_end"), [(12, 12), (10, 12), (9, 12), (6, 6), (12, 3), (11, 4)])
def test_each_cell_is_the_sum_that_its_labels_say(grain, development, last_month, year_end):
    valuation = 12 * 2022 + last_month - 1
    cells = TRIANGLE(dates(ORIGIN), dates(PAID), AMOUNTS, grain, month_end(valuation), development, None, year_end)
    found = read(cells)
    assert (found.timing.origin_length, found.timing.valuation) == (MONTHS[grain], valuation)
    assert not ((found.starts - year_end) % MONTHS[grain]).any()
    for start, amounts in zip(found.starts, found.values, strict=True):
        belongs = (start <= ORIGIN) & (start + MONTHS[grain] > ORIGIN)
        ends = start + found.timing.ages
        expected = [AMOUNTS[belongs & (end > PAID)].sum() if end <= valuation + 1 else np.nan for end in ends]
        assert_allclose(amounts, expected)
    again = read(TRI_INDEX(cells, 0))
    assert_allclose([*again.timing.ages, *again.starts], [*found.timing.ages, *found.starts])


@pytest.mark.parametrize(("grain", "development"), GRAINS)
@pytest.mark.parametrize("valuation", ["2022-12-31", "2022-08-31"])
def test_coarsening_gives_what_the_list_gives(grain, development, valuation):
    lists = dates(ORIGIN), dates(PAID), AMOUNTS
    coarse = TRI_GRAIN(TRIANGLE(*lists, "month", valuation), grain, development)
    direct = TRIANGLE(*lists, grain, valuation, development)
    assert (coarse[0], [row[0] for row in coarse]) == (direct[0], [row[0] for row in direct])
    assert_allclose(body(coarse), body(direct))


def test_coarsening_keeps_a_year_from_july_and_the_latest_amounts_of_a_trapezoid():
    lists = dates(ORIGIN), dates(PAID), AMOUNTS, "year", "2022-06-30"
    assert TRI_GRAIN(TRIANGLE(*lists, "quarter", None, 6), "year")[1][0] == "Jul 2017"
    quarters = [row[:7] for row in rows("auto_quarters")]
    latest = [[row[~np.isnan(row)][-1] for row in read(t).values] for t in (quarters, TRI_GRAIN(quarters, "year"))]
    assert sum(latest[1]) == sum(latest[0])


@pytest.mark.parametrize(("first", "unit"), [(0, 1), (1, 1), (12, 12), (0, 12)])
def test_lags_and_ages_give_what_dates_give(first, unit):
    lags = first + unit * (PAID // 12 - ORIGIN // 12)
    expected = TRIANGLE(dates(ORIGIN), dates(PAID), AMOUNTS)
    assert TRIANGLE(ORIGIN // 12, lags, AMOUNTS) == TRIANGLE(dates(ORIGIN), lags, AMOUNTS) == expected


def test_short_ages_and_quarterly_ages_are_months():
    assert TRIANGLE([2020, 2020, 2021], [6, 18, 6], [1, 2, 4]) == [["origin", 6, 18], [2020, 1, 3], [2021, 4, ""]]
    ages = (PAID - ORIGIN // 12 * 12) // 3 * 3 + 3
    assert TRIANGLE(ORIGIN // 12, ages, AMOUNTS) == TRIANGLE(dates(ORIGIN), dates(PAID), AMOUNTS)
    assert "unit of the lags" in reason(TRIANGLE, ORIGIN // 12, ages // 3, AMOUNTS)


def test_only_closing_snapshots_count_and_missing_ones_stay_blank():
    days = ["2020-06-30", "2020-12-15", "2020-12-31", "2020-12-31", "2021-06-30", "2021-12-31", "2021-12-31"]
    lists = [2019, 2020, 2020, 2020, 2020, 2020, 2021], days, [99, 99, 10, 5, 99, 12, 7]
    assert TRIANGLE(*lists, form="cumulative")[2:] == [[2020, 15, 12], [2021, 7, ""]]
    late = [2020, 2020, 2021], ["2020-12-31", "2021-09-30", "2021-09-30"], [1, 2, 3]
    assert "no snapshot is dated" in reason(
        TRIANGLE, [2019, *late[0]], ["2019-12-31", *late[1]], [1, *late[2]], form="cumulative"
    )


def test_refusals():
    lists = [2020, 2020, 2021], [1, 2, 1], [1, 2, 4]
    assert "longer than grain" in reason(TRIANGLE, dates(ORIGIN), dates(PAID), AMOUNTS, "quarter", None, "year")
    assert "year_end would cut" in reason(TRIANGLE, *lists, year_end=6)
    assert "inside a lag" in reason(TRIANGLE, *lists, "year", "2021-06-30")
    assert "unit of the lags" in reason(TRIANGLE, ["2020 Q1", "2020 Q1", "2020 Q2"], *lists[1:])
    assert "do not tell its periods" in reason(TRI_GRAIN, rows("raa"), "year")
