"""Lists, lists that belong together, and ranges that spill."""

import math

import numpy as np
import pytest

from tests.support import reason
from xl_nonlife import udfs
from xl_nonlife.cells.shapes.lists import read_list
from xl_nonlife.cells.shapes.records import read_records
from xl_nonlife.cells.values.given import ERROR_CODES, Given

_ = None


def read(cells):
    return read_list(Given("claims", cells)).tolist()


@pytest.mark.parametrize(
    "cells",
    [
        [5, 0, 7, 9],
        [[5, 0, 7, 9]],
        [[5, 0], [7, 9]],
        [["Claims"], [5, 0], [7, 9]],
        [_, "Large losses", " ", "Amount", 5, "", 0, 7, 9, _, _],
        ["Total", 5, 0, 7, 9],
        ["Losses 2020", 5, 0, 7, 9, "Total", 21],
        [["Amount", 5, 0, 7, 9]],
        [["Total", 5, 0, 7, 9]],
        [["Claim", "Amount"], ["A", 5], ["B", 0], ["C", 7], ["D", 9], ["Total", 21]],
        [["Claim", "Total"], ["A", 5], ["B", 0], ["Subtotal", 5], ["C", 7], ["D", 9], ["Total claims", 21]],
        [[_, "Amount"], [_, 5], [_, 0], [_, 7], [_, 9], ["Sum:", 21]],
        [["Amount", "Note"], [5, "open"], [0], [7], [9]],
        [["Date", "Amount"], ["2020-01-31", 5], ["2020-02-01", 0], ["2020-02-05", 7], ["2020-03-01", 9]],
        [[_, _, "Total"], [5, 0, 5], [7, 9, 16]],
        [[5, "open"], [0], [7], [9]],
        [["Year", "Total"], [2020, 5], [2021, 0], [2022, 7], [2023, 9]],
        [["Year", 2020, 2021, 2022, 2023], ["Amount", 5, 0, 7, 9]],
        [[2020, 5], [2021, 0], [2021, 7], [2022, 9]],
        [["Claim", "Amount"], ["A", 5], ["B", 0], ["Claim", "Amount"], ["C", 7], ["D", 9]],
        [["Threshold", 4], [], ["Claim", "Amount"], ["A", 5], ["B", 0], ["C", 7], ["D", 9]],
        [["Claim", "Amount"], ["(1)", "(2)"], ["A", 5], ["B", 0], ["C", 7], ["D", 9]],
        ["Amount", 5, 0, 7, 9, _, "Source: the claims system"],
    ],
)
def test_layouts_of_one_list(cells):
    assert read(cells) == [5, 0, 7, 9]


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        ([5, "tbc", 7], "claims, row 2 holds the text 'tbc'; enter a number or clear the cell"),
        (["tbc", 5, 7], "row 1 holds the text 'tbc'"),
        (["Amount", "52.8k", 5, 7], "row 2 holds the text '52.8k'"),
        ([5, 7, "see note"], "row 3 holds the text 'see note'"),
        ([5, 7, "Total", 99], "row 3 holds the text 'Total'"),
        ([5, True], "row 2 holds TRUE"),
        ([[5, ERROR_CODES["#SPILL!"]]], "claims, column 2 holds the error #SPILL!"),
        (["Amount", _], "holds no numbers"),
        ([["Paid", "Incurred"], [5, 6], [7, 9]], "several named columns of numbers, such as 'Paid' and 'Incurred'"),
        ([["Paid", 5, 7, 1], ["Incurred", 6, 9, 4]], "several named rows"),
        ([["Year", "Amount"], [2020, _], [2021, _], [2022, _]], "holds years, and no amounts"),
        ([["Band", "Claims"], ["0-100", 9], ["100-500", 7], ["500-1000", 2]], "holds bands"),
        ([[100, 0.5], [200, 0.3], [900, 0.2]], "column 2 of claims holds probabilities"),
        ([[0, 912], [1, 161], [2, 23], [3, 4]], "how many risks had each count"),
        ([2024, 31.5, 80.2, 12.9, 44.0, 7.5], "row 1 holds 2024; that looks like a year"),
        ([[x, 1e6] for x in (120.5, 88.0, 904.1, 53.7, 310.0)], "of another size"),
        ([[x, 1.2 * x] for x in (12, 88, 90, 53, 31, 7, 45, 66, 21)], "rises and falls with"),
        (
            [*([f"C{n}", 100 + n * n] for n in range(8)), [], ["Threshold", 50]],
            "'Threshold'; that is unlike the other labels",
        ),
        ([["Total", 5], ["Partial", 2], ["Total", 9], ["Partial", 1]], "labelled 'Total', but is not the sum"),
        ([11, 23, 5, 42, 8, 16, 105], "row 7 holds 105; that is the sum of all the others"),
        ([["A", 5], ["B", 7], ["Total Logistics", 3]], "not the sum of those above"),
        ([5, 1e308], "too large"),
    ],
)
def test_refusals_name_the_place(cells, why):
    assert why in reason(read, cells)


def records(lines, amounts):
    lines, amounts = read_records(
        Given("lines", lines), Given("amounts", amounts), amounts="amounts", labels=["lines"]
    ).lists
    return lines.cells(lines.kinds > 0), amounts.numbers().ravel().tolist()


@pytest.mark.parametrize(
    ("lines", "amounts"),
    [
        (["Line", "A", _, "B", "Total", _], ["Amount", 1, _, 2, 3, _]),
        (["A", "B"], ["Amount", 1, 2, _]),
        ([["A", "B"]], [1, 2]),
    ],
)
def test_records_stay_in_line(lines, amounts):
    assert records(lines, amounts) == (["A", "B"], [1, 2])


def test_records_with_a_gap_or_of_different_lengths():
    assert "amounts, row 2 is empty" in reason(records, ["A", "B", "C"], [1, _, 2])
    assert "lines has 3, amounts has 2" in reason(records, ["A", "B", "C"], [1, 2])


def test_a_result_takes_the_shape_of_its_range_and_keeps_blanks():
    two, three = pytest.approx(2 / math.log(2)), pytest.approx(1 / math.log(2))
    assert udfs.HILL([1, 2, 4, 8], [[2, 3]]) == [[two, three]]
    assert udfs.HILL([1, 2, 4, 8], [[2, _], [3, 2]]) == [[two, ""], [three, two]]
    assert udfs.HILL([1, 2, 4, 8], ["k", 2, 3]) == [[""], [two], [three]]
    assert "k, row 2 holds the text 'x'" in reason(udfs.HILL, [1, 2, 4, 8], [2, "x"])


def test_a_first_claim_with_a_word_for_its_amount_is_no_second_heading():
    register = [["Claim", "Amount"], ["C-1", "open"], ["C-2", 300], ["C-3", 450], ["C-4", 800]]
    assert "row 2, column 2 holds the text 'open'" in reason(udfs.PARETO_MLE, register)


def test_a_long_list_may_start_with_its_rounded_mean():
    claims = np.random.default_rng(1).lognormal(6, 1, 1000).round().tolist()
    claims.insert(0, float(round(np.mean(claims))))
    assert udfs.DIST_STATS(claims, "mean") == pytest.approx(np.mean(claims), 1e-12)


def with_subtotals(rng, stale, above=False):
    """Six groups of claims as rows of a reference and an amount, and the claims alone."""
    groups = np.round(5e4 * rng.random((6, 30)) ** -0.7, 2)
    rows = []
    for number, group in enumerate(groups.tolist()):
        claims = [[f"C-{number}{at:02}", amount] for at, amount in enumerate(group)]
        subtotal = [[_, sum(group) + 5000 * (number == stale)]]
        rows += subtotal + claims if above else claims + subtotal
    return rows, groups.ravel().tolist()


@pytest.mark.parametrize("above", [False, True])
@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize("stale", [None, 0, 3, 5])
def test_a_subtotal_that_is_out_of_date_is_no_claim(stale, labelled, above):
    rows, claims = with_subtotals(np.random.default_rng(1), stale, above)
    cells = rows if labelled else [row[1:] for row in rows]
    if stale is None:
        assert read(cells) == claims
    else:
        assert "subtotal" in reason(read, cells)


@pytest.mark.parametrize("label", ["2026 YTD", "2026 (budget)", "2026F", "2026 (9 months)"])
def test_an_unfinished_year_is_not_counted_as_a_whole_one(label):
    years = [[2022, 312], [2023, 355], [2024, 298], [2025, 410]]
    assert "no whole period" in reason(read, [*years, [label, 95]])
    assert read([*years, [label, _]]) == [312, 355, 298, 410]
    assert read([*years, years[-1], [label, 95]])[-1] == 95


def test_a_risk_matrix_says_that_an_estimated_year_counts():
    ratios = [["Fleet", 2023, 2024, 2025, "2026 (est.)"], ["A", 50, 54, 48, 60], ["B", 80, 76, 83, 90]]
    assert "'2026 (est.)', counts as experience" in udfs.BUHLMANN(ratios)[1][-1]
