from datetime import date

import pandas as pd
import pytest

from tests.support import reason
from xl_nonlife import udfs
from xl_nonlife.core import reserving
from xl_nonlife.functions import catalogue

STARTS = [date(2023, 1, 1), date(2023, 7, 1), date(2024, 2, 1), date(2023, 10, 1)]
ENDS = [date(2023, 12, 31), date(2024, 7, 1), date(2025, 2, 1), date(2024, 1, 9)]
PREMIUMS, VALUATION = [500, 366, 800, -100], date(2023, 12, 31)
# Expired; 183 of a leap year's 366 days to run; not started; a refund with 9 of 100 days to run.
UNEARNED = [0, 183, 800, -9]


def test_a_list_with_headings_and_room_keeps_its_rows():
    found = udfs.UNEARNED_PREMIUM(["From", *STARTS, None], ["To", *ENDS, None], ["CHF", *PREMIUMS, None], VALUATION)
    assert [cell for (cell,) in found] == pytest.approx(["", *UNEARNED, ""])


def test_the_core_takes_series_of_dates():
    starts, ends = (pd.Series(pd.to_datetime(days)) for days in (STARTS, ENDS))
    assert reserving.unearned_premium(starts, ends, PREMIUMS, VALUATION).tolist() == pytest.approx(UNEARNED)


def test_text_dates_go_with_the_serials_of_a_1904_workbook():
    start = float((STARTS[1] - date(1904, 1, 1)).days)
    assert catalogue()["UNEARNED_PREMIUM"].call([start, "1 July 2024", 366.0, "31.12.2023"], uses_1904=True) == 183


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        (udfs.UNEARNED_PREMIUM, (STARTS, [*ENDS[:3], STARTS[3]], PREMIUMS, VALUATION), "for policy 4 of 4"),
        (udfs.UNEARNED_PREMIUM, (ENDS[0], STARTS[0], 1, VALUATION), "end is not after start;"),
        (udfs.UNEARNED_PREMIUM, (STARTS, ENDS, PREMIUMS, 2023), "valuation holds 2023, which is no date"),
        (udfs.UNEARNED_PREMIUM, ([0, *STARTS[1:]], ENDS, PREMIUMS, VALUATION), "start holds 0, which is no date"),
        (udfs.UNEARNED_PREMIUM, (STARTS, [None, *ENDS[1:]], PREMIUMS, VALUATION), "end, row 1"),
        (reserving.unearned_premium, (STARTS, ENDS, PREMIUMS, 45291), "mix dates and numbers"),
        (reserving.unearned_premium, (STARTS, ENDS, [1, 2], VALUATION), "differ in length"),
        (reserving.unearned_premium, (STARTS, ENDS, PREMIUMS, "soon"), "valuation must hold dates"),
    ],
)
def test_refusals_say_why(function, arguments, expected):
    assert expected in reason(function, *arguments)
