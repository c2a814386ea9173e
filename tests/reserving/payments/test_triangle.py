"""TRIANGLE, and that the reserving functions read its result as it is."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from tests.support import array, reason
from xl_nonlife import udfs
from xl_nonlife.cells.shapes.triangles import read_triangle
from xl_nonlife.cells.values.given import Given
from xl_nonlife.functions import catalogue

ORIGINS = [date(2021, 3, 5), date(2021, 11, 30), date(2021, 3, 5), date(2023, 1, 1)]
PAID = [date(2021, 6, 30), date(2021, 12, 31), date(2023, 7, 1), date(2023, 1, 1)]
AMOUNTS = [100, 20, -5, 70]
TRIANGLE = [["origin", 1, 2, 3], [2021, 120, 120, 115], [2022, 0, 0, ""], [2023, 70, "", ""]]


def values(table):
    return np.array([[np.nan if cell == "" else cell for cell in cells[1:]] for cells in table[1:]])


def serials(days, epoch=date(1899, 12, 30)):
    return [float((day - epoch).days) for day in days]


def random_list(size, last):
    rng = np.random.default_rng(size)
    origins = pd.Timestamp("2019-01-01") + pd.to_timedelta(rng.integers(0, 1826, size), "D")
    paid = origins + pd.to_timedelta(rng.exponential(300, size).astype(int), "D")
    frame = pd.DataFrame({"origin": origins, "paid": paid, "amount": rng.lognormal(5, 1, size)})
    frame = frame[frame.paid <= last]
    return frame, (serials(frame.origin.dt.date), serials(frame.paid.dt.date), frame.amount.tolist())


@pytest.mark.parametrize(
    "written",
    [
        list,
        serials,
        lambda days: [serial + 0.99 for serial in serials(days)],
        lambda days: [day.year for day in days],
        lambda days: [str(day.year) for day in days],
        lambda days: [day.isoformat() for day in days],
        lambda days: [day.strftime("%d.%m.%Y") for day in days],
        lambda days: [day.strftime("%m/%d/%Y") for day in days],
    ],
)
def test_dates_as_people_write_them(written):
    assert udfs.TRIANGLE(written(ORIGINS), written(PAID), AMOUNTS) == TRIANGLE
    assert udfs.TRIANGLE(written(ORIGINS), PAID, AMOUNTS) == TRIANGLE
    assert udfs.TRIANGLE(ORIGINS, written(PAID), AMOUNTS) == TRIANGLE


def test_the_1904_date_system():
    origins, paid, valuation = (serials(days, date(1904, 1, 1)) for days in (ORIGINS, PAID, [date(2023, 12, 31)]))
    assert catalogue()["TRIANGLE"].call([origins, paid, AMOUNTS, None, valuation], uses_1904=True) == TRIANGLE


def test_headings_totals_and_room_are_left_out():
    lists = ["Accident", *ORIGINS, "Total", None], ["Paid on", *PAID, None, None], ["CHF", *AMOUNTS, 185, None]
    assert udfs.TRIANGLE(*lists) == TRIANGLE


def test_a_published_triangle_comes_back_from_its_shuffled_increments():
    raa = array("raa")
    origin, age = np.random.default_rng(1).permutation(np.argwhere(~np.isnan(raa))).T
    table = udfs.TRIANGLE(1981 + origin, 1981 + origin + age, np.diff(raa, prepend=0)[origin, age])
    assert_array_equal(values(table), raa)
    assert udfs.CHAINLADDER(table, "total_reserve") == pytest.approx(52135.228)


@pytest.mark.parametrize(("grain", "months"), [("year", 12), ("quarter", 3), ("month", 1)])
@pytest.mark.parametrize("valuation", ["2023-12-31", "2023-06-30", "2022-02-28"])
def test_each_cell_is_what_its_origin_had_paid_by_its_age(grain, months, valuation):
    frame, lists = random_list(300, "2025-01-01")
    table = udfs.TRIANGLE(*lists, grain, valuation)
    found, starts = values(table), pd.date_range("2019-01-01", valuation, freq=f"{months}MS")
    first_age = (pd.Timestamp(valuation).month - 1) % months + 1
    assert table[0][1:3] == ([1, 2] if first_age == months else [first_age, first_age + months])
    assert len(found) == len(starts)
    for row in (0, 1, len(starts) // 2, len(starts) - 1):
        own = frame[(frame.origin >= starts[row]) & (frame.origin < starts[row] + pd.DateOffset(months=months))]
        ends = [starts[row] + pd.DateOffset(months=first_age + months * age) for age in range(len(starts) - row)]
        assert_allclose(found[row], [own.amount[own.paid < end].sum() for end in ends] + [np.nan] * row)


def test_agrees_with_chainladder():
    chainladder = pytest.importorskip("chainladder")
    frame, lists = random_list(3000, "2023-06-30")
    peer = chainladder.Triangle(frame, origin="origin", development="paid", columns="amount", cumulative=False)
    expected = peer.incr_to_cum().grain("OYDY").values[0, 0]
    assert_allclose(values(udfs.TRIANGLE(*lists, None, "2023-06-30")), expected)


def test_labels_of_quarters_and_months():
    assert [cells[0] for cells in udfs.TRIANGLE(ORIGINS, PAID, AMOUNTS, "quarter")[4:6]] == ["2021 Q4", "2022 Q1"]
    assert [cells[0] for cells in udfs.TRIANGLE(ORIGINS, PAID, AMOUNTS, "month")[1:3]] == ["2021-03", "2021-04"]


def test_a_valuation_cuts_or_extends_the_triangle():
    assert udfs.TRIANGLE(ORIGINS, PAID, AMOUNTS, None, 2022) == [["origin", 1, 2], [2021, 120, 120], [2022, 0, ""]]
    assert udfs.TRIANGLE(ORIGINS, PAID, AMOUNTS, None, 2024)[1] == [2021, 120, 120, 115, 115]


def test_a_list_that_was_drawn_in_mid_year_asks_for_its_valuation():
    assert "stop abruptly in 2023-06" in reason(udfs.TRIANGLE, *random_list(3000, "2023-06-30")[1])
    for last in ("2023-12-20", "2050-01-01"):
        frame, lists = random_list(3000, last)
        assert udfs.TRIANGLE(*lists)[-1][0] == frame.paid.max().year


STEADY = [
    (date(year, month, 10), date(year + lag, month, 28), amount)
    for year in range(2020, 2025)
    for month in range(1, 13)
    for lag, amount in enumerate([100, 50, 20, 5])
    if year + lag < 2025
]


@pytest.mark.parametrize(
    ("stray", "valuation"), [([], 2025), ([(date(2024, 3, 1), date(year, 3, 15), 1) for year in (2026, 2042)], None)]
)
def test_a_busy_list_gets_no_empty_diagonal(stray, valuation):
    lists = map(list, zip(*STEADY, *stray, strict=True))
    assert "hardly anything is paid between 2024-12" in reason(udfs.TRIANGLE, *lists, None, valuation)


def test_a_payment_of_0_confirms_that_payments_stopped():
    lists = map(list, zip(*STEADY, (date(2024, 3, 1), date(2025, 12, 31), 0), strict=True))
    assert udfs.TRIANGLE(*lists, None, 2025)[-2][:3] == [2024, 1200, 1200]


def test_split_years_start_where_year_end_says():
    lists = (
        ["2022/23", "2022/23", "2022/23", "2023/24"],
        [date(2022, 9, 30), date(2023, 3, 31)] + [date(2024, 6, 30)] * 2,
    )
    assert "set year_end" in reason(udfs.TRIANGLE, *lists, AMOUNTS)
    assert_array_equal(values(udfs.TRIANGLE(*lists, AMOUNTS, year_end=6)), [[120, 115], [70, np.nan]])


def test_origins_may_be_named_by_their_last_day():
    assert udfs.TRIANGLE([date(day.year, 12, 31) for day in ORIGINS], PAID, AMOUNTS) == TRIANGLE


def test_reversed_payments_leave_exactly_zero():
    assert udfs.TRIANGLE([2020] * 3, [2020, 2020, 2021], [100.1, 200.2, -300.3])[1][2] == 0


@settings(max_examples=100)
@given(
    payments=st.lists(
        st.tuples(st.integers(0, 5), st.integers(0, 3), st.sampled_from([0, 1, 2, -1, 12, 2020, 2021, 2022, 45292.5])),
        min_size=1,
        max_size=12,
    ),
    grain=st.sampled_from([("year", 366), ("quarter", 92), ("month", 31)]),
    late=st.sampled_from([None, 0, 1, 7]),
)
def test_the_result_is_read_back_as_it_is(payments, grain, late):
    origins = [date(2020, 1, 1) + timedelta(grain[1] * origin) for origin, _, _ in payments]
    paid = [day + timedelta(grain[1] * lag) for day, (_, lag, _) in zip(origins, payments, strict=True)]
    valuation = None if late is None else (pd.Timestamp(max(paid)) + pd.offsets.MonthEnd(late)).date()
    table = udfs.TRIANGLE(origins, paid, [amount for *_, amount in payments], grain[0], valuation)
    if len(table) == 2:
        assert "at least 2" in reason(read_triangle, Given("triangle", table))
        return
    triangle = read_triangle(Given("triangle", table))
    assert_array_equal(triangle.values, values(table))
    assert list(triangle.labels) == [cells[0] for cells in table[1:]]


@pytest.mark.parametrize("grain", ["year", "quarter", "month"])
def test_first_payments_that_look_like_years_stay_amounts(grain):
    step = {"year": 366, "quarter": 92, "month": 31}[grain]
    days = [date(2020, 1, 1) + timedelta(step * origin) for origin in range(3)]
    table = udfs.TRIANGLE(days, days, [2000, 2001, 2002], grain)
    assert udfs.CHAINLADDER(table, "latest") == [[2000], [2001], [2002]]
    assert_array_equal(read_triangle(Given("triangle", table)).values, values(table))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((PAID, ORIGINS, AMOUNTS), "payment_dates, row 1 is before its origin, like 2 more"),
        ((ORIGINS, PAID, AMOUNTS[:3]), "differ in length"),
        ((ORIGINS, [*PAID[:3], None], AMOUNTS), "payment_dates, row 4 is empty"),
        ((ORIGINS, [0, 1.5, 2, 0], AMOUNTS), "payment_dates, row 2 holds 1.5; enter a date, or a whole lag"),
        (([202101] * 4, PAID, AMOUNTS), "origin_dates, row 1 holds 202101; enter a date"),
        (([*ORIGINS[:3], 2023], PAID, AMOUNTS), "origin_dates, row 4 holds 2023; the list mixes years and dates"),
        ((ORIGINS, PAID, [100, 20, "tbc", 70]), "amounts, row 3 holds the text 'tbc'"),
        (([2021] * 4, PAID, AMOUNTS, "quarter"), "origin_dates holds plain years"),
        ((ORIGINS, [2023] * 4, AMOUNTS, None, "2023-06-30"), "payment_dates holds plain years"),
        ((ORIGINS, PAID, AMOUNTS, None, "2024-01-01"), "last day of a month, such as 2023-12-31"),
        ((ORIGINS, PAID, AMOUNTS, None, 3), "valuation is 3"),
        ((ORIGINS, PAID, AMOUNTS, None, 2020), "valuation is before"),
        (([date(1950, 1, 1), *ORIGINS[1:]], PAID, AMOUNTS, "month"), "oldest origin, in 1950"),
        (([date(2021, 12, 31)], [date(2021, 2, 1)], [5], "quarter"), "payment 1 falls in a quarter before"),
    ],
)
def test_refusals_say_why(arguments, expected):
    assert expected in reason(udfs.TRIANGLE, *arguments)
