"""Numbers and dates that are stored as text."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import reason
from xl_nonlife.cells.layout.grid import read_grid
from xl_nonlife.cells.values.dates import USES_1904
from xl_nonlife.cells.values.given import Given
from xl_nonlife.cells.values.scalars import read_flag, read_number


def numbers(*cells):
    return read_grid(Given("claims", cells)).numbers().ravel().tolist()


def dates(*cells):
    return read_grid(Given("dates", cells)).dates().ravel().tolist()


def serial(*day):
    return (date(*day) - date(1899, 12, 30)).days


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "1,234.50": 1234.5,
        "1'234.50": 1234.5,
        "1’234": 1234,
        "1 234,50": 1234.5,
        "1\u202f234,50\u00a0€": 1234.5,
        "1.234,50": 1234.5,
        "1.234.567": 1234567,
        "12,34,567.5": 1234567.5,
        "(123)": -123,
        "($1,234.00)": -1234,
        "123-": -123,
        "−5": -5,
        "-£5": -5,
        "CHF 52.8": 52.8,
        "Fr. 52.–": 52,
        "99.5%": 0.995,
        "99,5 %": 0.995,
        "0.995": 0.995,
        "1,5E+03": 1500,
        " 7 ": 7,
    }.items(),
)
def test_spellings_of_a_number(text, value):
    assert read_number(Given("u", text)) == value


@pytest.mark.parametrize("text", ["1,2,3", "12 34", "1.2.3", "5k", "AY 1981", "1EUR2", "--5", "1e999", "inf", "1_000"])
def test_what_is_no_number(text):
    assert reason(read_number, Given("u", text)) == f"u holds the text '{text}'; enter a number"


def test_the_decimal_mark_is_decided_once_per_range():
    assert numbers("1.234", "2,5") == [1234, 2.5]
    assert numbers("1.234", "2.5") == [1.234, 2.5]
    assert "row 2 holds '1,234', and nothing shows whether" in reason(numbers, 5.0, "1,234")
    assert "row 2 holds '2,5' but claims, row 1 holds '1.5'" in reason(numbers, "1.5", "2,5")


def test_currencies_must_not_be_mixed():
    assert numbers("€5", "EUR 6") == [5, 6]
    assert "mixes CHF and EUR" in reason(numbers, "CHF 5", "6 €")


@given(st.lists(st.integers(-(10**12), 10**12), min_size=1), st.sampled_from([",.", "'.", " ,", ".,"]))
def test_amounts_in_cents_read_back_in_every_locale(cents, marks):
    texts = [f"{amount / 100:,.2f}".translate(str.maketrans(",.", marks)) for amount in cents]
    assert numbers(*texts) == [amount / 100 for amount in cents]


@pytest.mark.parametrize(
    "text",
    ["2024-03-05", "2024/3/5", "05.03.2024", "5-Mar-24", "March 5, 2024", "5. März 2024", "2024-03-05T10:30:00"],
)
def test_spellings_of_a_date(text):
    assert dates(text) == [serial(2024, 3, 5)]


def test_day_and_month_are_decided_once_per_range():
    assert dates("01/02/2024", "13/02/2024") == [serial(2024, 2, 1), serial(2024, 2, 13)]
    assert dates("01/02/2024", "02/13/2024") == [serial(2024, 1, 2), serial(2024, 2, 13)]
    assert "day or the month comes first" in reason(dates, "01/02/2024")
    assert "day or the month comes first" in reason(dates, "13/02/2024", "02/13/2024")
    assert "enter a date" in reason(dates, "30.02.2024")


def test_text_dates_count_from_1904_in_such_a_workbook():
    token = USES_1904.set(True)
    try:
        assert dates("1904-01-11", 10.0, date(1904, 1, 11)) == [10, 10, 10]
    finally:
        USES_1904.reset(token)


def test_flags():
    assert [read_flag(Given("unbiased", cell)) for cell in (True, 1.0, "Yes", 0.0, "FALSE")] == [1, 1, 1, 0, 0]
    assert reason(read_flag, Given("unbiased", 2.0)) == "unbiased holds 2; enter TRUE or FALSE"
