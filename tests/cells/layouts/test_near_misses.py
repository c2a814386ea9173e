"""Layouts in which data looks like something else, or something else like data."""

import numpy as np
import pytest

from tests.cells.layouts.dressing import turned
from tests.support import reason
from xl_nonlife import udfs

_ = None
AMOUNTS = [[100, 150, 170, 175], [110, 176, 190, _], [120, 170, _, _], [130, _, _, _]]
YEARS, AGES = [2021, 2022, 2023, 2024], [12, 24, 36, 48]
BY_CALENDAR = [[_] * n + row[: 4 - n] for n, row in enumerate(AMOUNTS)]
CLAIMS = [61250, 143800, 52900, 88410, 75330, 410500, 57120, 66080, 97770, 53240, 121900, 70660]
REGISTER = [[f"C-{101 + n}", claim] for n, claim in enumerate(CLAIMS)]
RATIOS = [[0.62, 0.71, 0.58, 0.66], [0.85, 0.92, 0.78, 0.88], [0.45, 0.52, 0.61, 0.48], [0.73, 0.65, 0.8, 0.77]]
FLEETS = ["Alpha", "Beta", "Gamma", "Delta"]


def table(side, top, body, corner=_):
    return [[corner, *top], *([label, *row] for label, row in zip(side, body, strict=True))]


def read(cells, kind):
    return [[_ if cell == "" else cell for cell in row] for row in udfs.NONLIFE_READ(cells, kind, "values")]


@pytest.mark.parametrize(
    "cells",
    [
        table(["III/2023", "IV/2023", "I/2024", "III/2024"], [3, 6, 9, 12], AMOUNTS),
        table(["2023 1st half", "2023 2nd half", "2024 1st half", "2024 2nd half"], [1, 2, 3, 4], AMOUNTS),
        table([2021, 2022, "2023 (open)", "2024 (open)"], AGES, AMOUNTS),
        table(YEARS, ["Accident year", "+1", "+2", "+3"], AMOUNTS),
        table(YEARS, [12, 24, 36, ">36"], AMOUNTS),
        table(YEARS, ["Same year", "+1", "+2", "+3"], AMOUNTS, "AY"),
        table(YEARS, [*AGES, 999], [[*row, 200] for row in AMOUNTS], "AY"),
        table(YEARS, [2021, 2022, 2023, "Current"], BY_CALENDAR),
        table(["2. 2021", "3. 2022", "4. 2023", "5. 2024"], YEARS, BY_CALENDAR),
        turned(table(["21/22", "22/23", "23/24", "24/25"], [1, 2, 3, 4], AMOUNTS)),
        turned(table(YEARS, ["Ultimate at end of year", *(f"{n} years later" for n in (1, 2, 3))], AMOUNTS)),
        [[year, 600 + year % 7, *row] for year, row in zip(YEARS, AMOUNTS, strict=True)],
    ],
)
def test_no_origin_or_age_is_lost(cells):
    assert read(cells, "triangle") == AMOUNTS


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        ([[*row, _, *row] for row in table(YEARS, AGES, AMOUNTS, "AY")], "a second time"),
        ([[*row, *row] for row in AMOUNTS], "one triangle alone"),
        (turned(table(["N-3", "N-2", "N-1", "N"], [1, 2, 3, 4], AMOUNTS)), "grows down its columns"),
        (table(YEARS, [2021, 2022, 2023, "Outlook"], BY_CALENDAR), "unlike the periods before it"),
    ],
)
def test_doubtful_triangles(cells, why):
    assert why in reason(udfs.CHAINLADDER, cells)


def test_cumulative_amounts_are_not_added_up_again():
    values = np.where(np.add.outer(range(6), range(6)) < 6, 100 * (2 - 0.5 ** np.arange(6)), np.nan)
    assert "looks cumulative" in reason(udfs.CHAINLADDER, values, form="incremental")
    assert udfs.TRI_CUMULATIVE(values)[0][1] == 250


def test_marks_for_a_triangle_by_calendar_must_have_one_meaning():
    calendar, marks = table(YEARS, YEARS, BY_CALENDAR), np.zeros((4, 4))
    marks[2, 2] = 1
    assert udfs.CHAINLADDER(calendar, "factors", exclude=marks)[0][0] == pytest.approx((150 + 176) / (100 + 110))
    marks = np.diag([0.0, 1, 0, 0])
    assert "could run by age" in reason(udfs.CHAINLADDER, calendar, exclude=marks)


def test_a_prior_under_two_digit_years():
    prior = [[24, 220], [23, 210], [22, 200], [21, 180]]
    expected = udfs.BORNHUETTER_FERGUSON(AMOUNTS, [180, 200, 210, 220], "reserve")
    assert udfs.BORNHUETTER_FERGUSON(table(YEARS, AGES, AMOUNTS), prior, "reserve") == expected
    assert "holds the origins" in reason(udfs.CAPE_COD, table(YEARS, AGES, AMOUNTS), YEARS)


def with_subtotals(word, statistic):
    groups = [[*REGISTER[n : n + 4], [f"{2021 + n} {word}", statistic(CLAIMS[n : n + 4])]] for n in (0, 4, 8)]
    return [*groups[0], *groups[1], *groups[2], [f"Grand {word}", statistic(CLAIMS)]]


@pytest.mark.parametrize(
    "cells",
    [
        [[label, "Total" if n % 4 == 3 else "Partial", claim] for n, (label, claim) in enumerate(REGISTER)],
        [["All risks" if n == 11 else "Fire", claim] for n, claim in enumerate(CLAIMS)],
        [*REGISTER, ["Höchstschaden", max(CLAIMS)]],
        with_subtotals("Anzahl", len),
        with_subtotals("Max", max),
        [["Policy", "Amount"], *([734_519 * (n + 3) % 899_999 + 100_000, x] for n, x in enumerate(CLAIMS))],
    ],
)
def test_every_claim_counts_and_nothing_else(cells):
    assert read(cells, "list") == [[claim] for claim in CLAIMS]


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        ([*REGISTER, ["Retention", 250_000]], "unlike the other labels"),
        ([*REGISTER, [], [_, 1_228_300]], "has no label"),
        ([["Deductible", "Loss to date"], *([500 * (n % 3 + 1), x] for n, x in enumerate(CLAIMS))], "several named"),
        ([2021, *CLAIMS[:6], _, 2022, *CLAIMS[6:]], "looks like a year"),
        ([[2019, 2], [2020, 1], [2021, _], [2022, 4]], "enter 0 if there were no claims"),
        ([[2019, 2], [2020, 1], [2022, 4], [2023, 2]], "skips a period"),
        ([3, 2, 1, 1, 0, 1, 8], "sum of all the others"),
        ([["EUR" if n % 2 else "JPY", claim] for n, claim in enumerate(CLAIMS)], "EUR and JPY"),
        (["Date of loss", *range(44_000, 45_000, 131)], "headed 'Date of loss'"),
        ([["C-100", "about 80000"], *REGISTER], "holds the text 'about 80000'"),
    ],
)
def test_doubtful_lists(cells, why):
    assert why in reason(read, cells, "list")


@pytest.mark.parametrize(
    "cells",
    [
        table(FLEETS, ["Year 1", "Year 2", "Year 3", "Expiring"], RATIOS),
        table(FLEETS, ["ene", "feb", "mar", "abr"], RATIOS),
        [[_, "Risk"], *turned(table([1, 2, 3, 4], [1, 2, 3, 4], RATIOS, "Year"))],
        table(
            ["Vans", *FLEETS[:2], "Cars", *FLEETS[2:], "Grand Total"],
            YEARS,
            [np.mean(RATIOS[:2], 0), *RATIOS[:2], np.mean(RATIOS[2:], 0), *RATIOS[2:], np.mean(RATIOS, 0)],
        ),
        table(["Mean Green Ltd", *FLEETS[1:]], YEARS, RATIOS),
        table(FLEETS, [*YEARS, "Budget"], [[*row, 0.7] for row in RATIOS]),
    ],
)
def test_no_risk_or_period_is_lost(cells):
    assert read(cells, "matrix") == RATIOS


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        (table(FLEETS, [*YEARS, "Other"], [[*row, 0.7] for row in RATIOS]), "not labelled as a period"),
        ([*table(FLEETS, YEARS, RATIOS), [_, 0.6, 0.7, 0.7, 0.6]], "has no name"),
        (
            [["Fleet", "Year", "Cost", "Cars"], *([f, y, 7.5, 3] for f in FLEETS for y in YEARS)],
            "several rows for each risk",
        ),
    ],
)
def test_doubtful_matrices(cells, why):
    assert why in reason(udfs.BUHLMANN, cells)
