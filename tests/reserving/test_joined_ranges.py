"""Ranges that go with a triangle meet it by their labels, or are refused."""

import numpy as np
import pytest
from pytest import approx

from tests.support import reason
from xl_nonlife import udfs

_ = None
PAID = [[234, 439, 526, 577, 601], [255, 462, 571, 616, _], [215, 413, 488, _, _], [270, 515, _, _, _], [292, *[_] * 4]]
YEARS, AGES = [2021, 2022, 2023, 2024, 2025], [12, 24, 36, 48, 60]


def table(rows, origins=YEARS, header=AGES):
    return [["AY", *header], *([origin, *row] for origin, row in zip(origins, rows, strict=True))]


def reserve(triangle, **choices):
    return udfs.CHAINLADDER(triangle, "total_reserve", **choices)


def by_calendar(rows):
    return [[_] * at + row[: 5 - at] for at, row in enumerate(rows)]


WITH_PREMIUM = table([[900, *row] for row in PAID], header=["Premium", *AGES])


@pytest.mark.parametrize("age", [0, 1, 2])
def test_marks_follow_their_own_header(age):
    marks = [["x" if (row, column) == (1, age) else _ for column in range(5)] for row in range(5)]
    expected = reserve(PAID, exclude=marks)
    assert expected != approx(reserve(PAID))
    calendar = table(by_calendar(PAID), header=YEARS)
    calendar_with_premium = table([[900, *row] for row in by_calendar(PAID)], header=["Premium", *YEARS])
    steps = table([row[:4] for row in marks], header=["12-24", "24-36", "36-48", "48-60"])
    for triangle, exclude in [
        (WITH_PREMIUM, table(marks)),
        (table(PAID), steps),
        (calendar, table(marks)),
        (calendar_with_premium, table(by_calendar(marks), header=YEARS)),
    ]:
        assert reserve(triangle, exclude=exclude) == approx(expected)


def test_factors_under_other_steps_are_refused():
    factors, steps = [1.85, 1.2, 1.1, 1.05], ["12-24", "24-36", "36-48", "48-60"]
    assert reserve(table(PAID), factors=[steps, factors]) == approx(reserve(PAID, factors=[factors]))
    assert "backwards" in reason(reserve, table(PAID), factors=[steps[::-1], factors[::-1]])
    assert "first is 12-24" in reason(reserve, table(PAID), factors=[[*steps[1:], "60-72"], factors])
    assert "just the 4 cells" in reason(reserve, WITH_PREMIUM, factors=[["Selected", _, _, _, 1.1, _]])


@pytest.mark.parametrize("label", ["<=2021", "≤2021", "up to 2021", "bis 2021", "2015-2021", "2021 & PY"])
def test_a_row_of_several_years_is_no_origin(label):
    triangle = table([[amount + 2000 for amount in PAID[0]], *PAID[1:]], [label, *YEARS[1:]])
    assert reserve(triangle) == approx(reserve([row[:4] for row in PAID[1:]]))


def test_months_in_the_newest_label_show_a_short_diagonal():
    for label in ("2025 (Jan-Sep)", "2025 (at 30 Sep)"):
        assert "not a whole period" in reason(reserve, table(PAID, [*YEARS[:4], label]))
    assert reserve(table(PAID, [*YEARS[:4], "2025 (Jan-Dec)"])) == approx(reserve(PAID))


def test_years_that_could_be_matched_either_way_are_refused():
    triangle = table(PAID, [f"Jul {year}" for year in YEARS])
    priors = [[f"FY{year}", 600 + year % 100] for year in range(2021, 2027)]
    assert "by their start or by their end" in reason(udfs.BORNHUETTER_FERGUSON, triangle, priors)


def fiscal(quarter):
    return f"{2022 + quarter // 4}/{23 + quarter // 4} Q{quarter % 4 + 1}"


def test_fiscal_quarters_stay_in_their_fiscal_year():
    origin, paid = np.triu_indices(12)
    amounts = (100 + origin) * 0.7 ** (paid - origin)
    lists = [*map(fiscal, origin)], [*map(fiscal, paid)], amounts
    by_year = udfs.TRIANGLE(origin // 4 + 2022, paid // 4 + 2022, amounts)
    assert reserve(udfs.TRIANGLE(*lists)) == approx(reserve(by_year))
    assert "fiscal time" in reason(udfs.TRIANGLE, *lists, year_end=6)
    assert "label both alike" in reason(udfs.TRIANGLE, lists[0], ["2025-06-30"] * len(amounts), amounts)
    assert "day of each change" in reason(udfs.ON_LEVEL, "2023/24", 0.1, 2024)

    quarters = udfs.TRIANGLE(*lists, "quarter")
    relabelled = [quarters[0], *([fiscal(at), *row[1:]] for at, row in enumerate(quarters[1:]))]
    assert [row[0] for row in udfs.TRI_GRAIN(relabelled, "year")[1:]] == [2022, 2023, 2024]


def test_quarters_from_november_make_years_from_november():
    lists = ["2023-11-05", "2024-11-05"], ["2023-12-05", "2025-10-30"], [100, 120]
    quarters, years = (udfs.TRIANGLE(*lists, grain, "2025-10-31", year_end=10) for grain in ("quarter", "year"))
    assert udfs.TRI_GRAIN(quarters, "year") == years
