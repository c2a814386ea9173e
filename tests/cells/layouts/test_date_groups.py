"""Pivot tables that group dates, and headings that state a unit."""

import numpy as np
import pytest

from tests.reserving.triangles import noisy
from tests.support import reason
from xl_nonlife import udfs

PAID = noisy(8, 8)
PREMIUMS = 1000 * 1.07 ** np.arange(8)
ORIGINS = [f"{2024 + n // 4} Q{n % 4 + 1}" for n in range(8)]


def cells(numbers):
    return [None if np.isnan(number) else float(number) for number in numbers]


def pivot(body, years=(0, 1), quarters=(0, 1, 2, 3), first=2024, has_subtotals=True):
    rows = []
    for year in years:
        group = body[4 * year : 4 * year + 4]
        sums = np.where(np.isnan(group).all(axis=0) | (not has_subtotals), np.nan, np.nansum(group, axis=0))
        rows += [[first + year, *cells(sums)], *([f"Qtr{n + 1}", *cells(group[n])] for n in quarters)]
    return rows


HEADER = ["Row Labels", *range(8)]
FLAT = [HEADER, *([origin, *cells(row)] for origin, row in zip(ORIGINS, PAID, strict=True))]


@pytest.mark.parametrize("has_subtotals", [True, False])
@pytest.mark.parametrize("order", [{}, {"years": (1, 0)}, {"years": (1, 0), "quarters": (3, 2, 1, 0)}])
def test_quarters_below_their_year_keep_their_time(order, has_subtotals):
    premiums = [["Row Labels", "Sum of Premium"], *pivot(PREMIUMS[:, None], has_subtotals=has_subtotals, **order)]
    assert udfs.CAPE_COD(FLAT, premiums, "total_reserve") == pytest.approx(
        udfs.CAPE_COD(PAID, PREMIUMS, "total_reserve")
    )
    triangle = [HEADER, *pivot(PAID, has_subtotals=has_subtotals, **order)]
    assert udfs.MERZ_WUTHRICH(triangle, "total_se") == pytest.approx(udfs.MERZ_WUTHRICH(FLAT, "total_se"))


def test_the_quarters_of_other_years_are_refused():
    assert "2025 Q1" in reason(udfs.CAPE_COD, FLAT, pivot(PREMIUMS[:, None], first=2023))


@pytest.mark.parametrize("unit", ["EUR 000", "£000", "($000)", "000 USD"])
def test_a_unit_is_no_claim_of_nothing(unit):
    assert udfs.NONLIFE_READ(["Loss", unit, 5, 7, 19], "list", "values") == [[5], [7], [19]]


@pytest.mark.parametrize("quarter", [int, "Qrtl{}".format, "Trim.{}".format])
def test_running_totals_by_year_and_quarter_from_a_single_quarter(quarter):
    running = np.fmax.accumulate(PAID[3:, :5], axis=1)
    years, quarters = [2022, 2023, None, None, None], map(quarter, (4, 1, 2, 3, 4))
    first, *others = ([*labels, *row] for *labels, row in zip(years, quarters, running.tolist(), strict=True))
    subtotals = ["2022 Total", None, *running[0]], ["2023 Total", None, *running[1:].sum(axis=0)]
    rows = [["Years", "Quarters", 1, 2, 3, 4, 5], first, subtotals[0], *others, subtotals[1]]
    rows.append(["Grand Total", None, *running.sum(axis=0)])
    assert udfs.CHAINLADDER(rows, "total_reserve") == pytest.approx(udfs.CHAINLADDER(PAID[3:, :5], "total_reserve"))


def test_fractions_of_years_are_matched_by_label():
    years = [2024 + n / 4 for n in range(8)]
    triangle = [HEADER, *([year, *cells(row)] for year, row in zip(years, PAID, strict=True))]
    premiums = [[year, premium] for year, premium in zip(years, PREMIUMS.tolist(), strict=True)][::-1]
    assert udfs.CAPE_COD(triangle, premiums, "total_reserve") == pytest.approx(
        udfs.CAPE_COD(PAID, PREMIUMS, "total_reserve")
    )
