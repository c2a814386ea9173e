"""Triangles and risk matrices as people lay them out."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import array, reason, rows
from xl_nonlife import udfs
from xl_nonlife.cells.shapes.matrices import read_matrix
from xl_nonlife.cells.shapes.triangles import read_triangle
from xl_nonlife.cells.values.given import ERROR_CODES, Given

_ = None
SMALL = [[100, 150, 160], [110, 170, _], [120, _, _]]
ORIGINS = {
    "none": None,
    "years": lambda n: 2001 + n,
    "years as text": lambda n: str(2001 + n),
    "words": lambda n: f"AY {2001 + n}",
    "dates": lambda n: float((date(2001 + n, 12, 31) - date(1899, 12, 30)).days),
    "dates as text": lambda n: f"31.12.{2001 + n}",
    "quarters": lambda n: f"{2001 + n // 4}Q{n % 4 + 1}",
    "month codes": lambda n: 200100 + 100 * ((n + 9) // 12) + (n + 9) % 12 + 1,
    "numbers": lambda n: n + 1,
}
AGES = {
    "none": None,
    "from 1": lambda n: n + 1,
    "from 0": lambda n: n,
    "months": lambda n: 12 * n + 12,
    "words": lambda n: f"Dev {n + 1}",
    "short": lambda n: f"{12 * n + 12}m",
    "years": lambda n: 2001 + n,
}


def read(cells):
    return read_triangle(Given("triangle", cells))


def lay_out(draw, body, flip=False):
    """`body` with any labels, header, title, totals and padding."""
    origin, age = draw(st.sampled_from(list(ORIGINS))), draw(st.sampled_from(list(AGES)))
    if (origin, age) == ("numbers", "years"):
        age = "words"
    corner = [draw(st.sampled_from([_, "Origin", "Accident year", "AY / Dev"]))] if ORIGINS[origin] else []
    width = len(body[0])
    cells = [[ORIGINS[origin](n), *row] if corner else list(row) for n, row in enumerate(body)][:: -1 if flip else 1]
    if corner and draw(st.booleans()):
        cells += [[]] * draw(st.integers(0, 1)) + [["Total", *[9e6] * width]]
    if AGES[age]:
        has_total = draw(st.booleans())
        header = [*corner, *map(AGES[age], range(width)), *["Total"] * has_total]
        cells = [header, *([*row, *[8e6] * (has_total and bool(row))] for row in cells)]
    cells = draw(st.sampled_from([[], [["Paid claims, Zürich"]], [["Motor"], [], ["in CHF"], []]])) + cells
    margin = draw(st.integers(0, 2))
    return [[]] * margin + [[_] * margin + row + [_] * margin for row in cells] + [[]] * margin


@given(st.data())
@pytest.mark.parametrize("filler", [_, "", 0.0, "-", ERROR_CODES["#N/A"], "repeat"])
@pytest.mark.parametrize(("step", "newest", "extra"), [(1, 1, 0), (1, 2, 0), (1, 1, 2), (4, 4, 0), (4, 1, 0)])
def test_any_layout_gives_the_clean_triangle(filler, step, newest, extra, data):
    origins = data.draw(st.integers(4, 7))
    ages = newest + step * (origins - 1)
    full = np.random.default_rng(origins).uniform(3000, 9000, (origins + extra, ages)).cumsum(axis=1)
    lengths = [min(newest + step * back, ages) for back in range(origins + extra)][::-1]
    body = [
        row[:n] + [row[n - 1] if filler == "repeat" else filler] * (ages - n)
        for row, n in zip(full.tolist(), lengths, strict=True)
    ]
    flip = data.draw(st.booleans())
    triangle = read(lay_out(data.draw, body, flip))
    np.testing.assert_array_equal(triangle.values, np.where(np.arange(ages) < np.c_[lengths], full, np.nan))
    assert triangle.order[0] == (len(lengths) - 1 if flip else 0)


@given(st.data())
@pytest.mark.parametrize("scale", [1, 1e-4])
def test_any_layout_gives_the_clean_matrix(scale, data):
    clean = array("hachemeister_ratios") * scale
    np.testing.assert_array_equal(read_matrix(Given("matrix", lay_out(data.draw, clean.tolist()))).values, clean)


@pytest.mark.parametrize(
    "cells",
    [
        [["Valuation", 2022], [_], ["Year", 1, 2, 3], [2020, 100, 150, 160], [2021, 110, 170], [2022, 120]],
        [[_, "Development year"], ["Year", 1, 2, 3], [2020, 100, 150, 160], [2021, 110, 170], [2022, 120]],
        [[_, 1, 2, 3], ["Accident year"], [2020, 100, 150, 160], [2021, 110, 170], [2022, 120]],
        [["Year", 1, 2, 3, 4], ["Prior", 100, 150, 160], [2021, 110, 170], [2022, 120], [2023]],
        [["Year", 1, 3, 10], [2020, 100, 150, 160], [2021, 110, 170], [2022, 120]],
        [["Motor", 2020, 100, 150, 160], ["Motor", 2021, 110, 170], ["Motor", 2022, 120]],
        [[2020, _, 100, 150, 160], [_], [2021, _, 110, 170], [2022, _, 120]],
        [["Year", 2020, 2021, 2022], [2020, 100, 150, 160], [2021, _, 110, 170], [2022, _, _, 120]],
        [["Year", 2020, 2021, 2022], [2020, 100, 150, 160], [2021, 0, 110, 170], [2022, 0, 0, 120]],
        [
            ["Sum of Paid", "Column Labels"],
            ["Row Labels", 0, 1, 2, "Grand Total"],
            [2020, 100, 150, 160, 410],
            [2021, 110, 170, _, 280],
            [2022, 120, _, _, 120],
            ["Grand Total", 330, 320, 160, 810],
        ],
        [[100, 150, 160, 0], [110, 170, 0, _], [120, "-", 0, 0]],
        [["Age", 2020, 2021, 2022], [12, 100, 110, 120], [24, 150, 170], [36, 160]],
        [["Calendar", 2020, 2021, 2022], [2020, 100], [2021, 150, 110], [2022, 160, 170, 120]],
        [["Año", 2020, 2021, 2022], ["Al cierre", 100, 110, 120], ["Un año después", 150, 170], ["Dos años", 160]],
        [["Year", "Same year", "+1", "+2"], [2020, 100, 150, 160], [2021, 110, 170], [2022, 120]],
        [["Year", 12, 24, "Tail"], [2020, 100, 150, 160], [2021, 110, 170], [2022, 120]],
        [["Year", 12, 24, 36], [2020, 100, 150, 160], [2021, 110, 170], ["Current", 120]],
        [["Year", 12, 24, 36], [2021, 110, 170], [2022, 120], [2020, 100, 150, 160]],
        [["Year", "Q", 3, 6, 9], [2020, 4, 100, 150, 160], [2021, 1, 110, 170], [_, 2, 120]],
        [["(1)", "(2)", "(3)", "(4)"], ["AY", 12, 24, 36], [2020, 100, 150, 160], [2021, 110, 170], [2022, 120]],
    ],
)
def test_rarer_layouts(cells):
    np.testing.assert_array_equal(read(cells).values, np.array(SMALL, dtype=float))


@pytest.mark.parametrize(
    "cells",
    [
        [[1, 2, 3], [2, 4, _], [3, _, _]],
        [[0, 0, 5], [0, 7, _], [0, _, _]],
        [[5, 5, 5], [7, 7, _], [9, _, _]],
        [[_, 150, 160], [110, 170, _], [120, _, _]],
        [[1950, 2500, 2600], [2000, 2700, _], [2100, _, _]],
        [[100, 150, 160], [110, 170, 180], [120, 190, 200]],
    ],
)
def test_amounts_are_not_taken_for_labels_or_filling(cells):
    np.testing.assert_array_equal(read(cells).values, np.array(cells, dtype=float))


def test_true_zeros_on_the_diagonal_of_a_zero_filled_triangle():
    found = read([[5, 4, 3, 0], [6, 0, 2, 0], [7, 0, 0, 0], [0, 0, 0, 0]]).values
    assert np.isnan(found).sum(axis=1).tolist() == [0, 1, 2, 3]


def changed(row, column, value):
    cells = rows("raa")
    cells[row - 1][column - 1] = value
    return cells


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        (changed(4, 7, _), "row 4, column 7 is empty; it is on the latest diagonal"),
        (changed(4, 9, 1.0), "row 4, column 9 holds 1; that is beyond the latest diagonal"),
        (changed(4, 2, "#N/A"), "row 4, column 2 holds the error #N/A"),
        (changed(4, 2, "-"), "row 4, column 2 holds the text '-'"),
        (changed(4, 1, "tbc"), "row 4, column 1 holds the text 'tbc'"),
        (changed(1, 1, "about 5000"), "row 1, column 1 holds the text"),
        (changed(9, 9, "#REF!"), "the error #REF!"),
        ([[100, 150, 160, 160], [110, 170, _, 170], [120, _, _, 120]], "every origin reaches the last column"),
        ([[100, 150, 160, 0], [110, 170, 0], [120, 0], [0]], "whole latest diagonal"),
        ([100, 150], "at least 2 development periods"),
        ([[1.5] * 601] * 2, "601 development periods in triangle are more than the limit of 600"),
    ],
)
def test_refusals_name_the_place(cells, why):
    assert why in reason(udfs.CHAINLADDER, cells)


@pytest.mark.parametrize("name", ["lecture_cumulative", "raa", "taylor_ashe", "merz_wuthrich", "munich_incurred"])
def test_the_form_is_asked_for_only_when_it_plainly_is_incremental(name):
    increments = np.diff(array(name), axis=1, prepend=0)
    assert "looks incremental" in reason(udfs.CHAINLADDER, increments)
    total = udfs.CHAINLADDER(rows(name), "total_reserve")
    assert udfs.CHAINLADDER(increments, "total_reserve", "incremental") == pytest.approx(total)


def test_a_hole_in_increments_is_not_taken_for_zero():
    assert "row 1, column 2 is empty" in reason(udfs.CHAINLADDER, [[9, _, 1], [9, 5], [9]], _, "incremental")


def test_results_and_marks_follow_the_users_order():
    triangle = [["Year", 1, 2, 3], [2022, 120], [2021, 110, 170], [2020, 100, 150, 160]]
    for marks in ([[_] * 3, ["x", _, _], [_] * 3], [triangle[0], [2022], [2021, True], [2020]]):
        assert udfs.CHAINLADDER(triangle, "factors", exclude=marks) == [[1.5, 160 / 150]]
    assert [row[:2] for row in udfs.CHAINLADDER(triangle)[1:4]] == [[2022, 120], [2021, 170], [2020, 160]]
    for factors in ([[2, _]], [["Selected", 2, _, _]], [[_, 2, _, _]]):
        assert udfs.CHAINLADDER(triangle, "factors", factors=factors) == [[2, 160 / 150]]
    assert "must hold 2 cells" in reason(udfs.CHAINLADDER, triangle, factors=[[2, 1.1, 1.05]])
    assert "same shape" in reason(udfs.CHAINLADDER, triangle, exclude=[["x", _]])


def test_a_run_that_could_be_labels_or_data_is_refused():
    assert read_matrix(Given("matrix", [[1, 2, 3], [4, 5, 9], [7, 8, 2]])).values.shape == (3, 3)
    assert "counts upwards" in reason(udfs.BUHLMANN, [[1, 2, 3, 4, 5], [4, 5, 9, 1, 0], [7, 8, 2, 3, 3]])


def test_years_that_match_a_prior_are_not_said_to_be_left_out():
    triangle = [["AY", 12, 24, 36], [2022, 100, 150, 160], [2023, 110, 170, None], [2024, 120, None, None]]
    table = udfs.BORNHUETTER_FERGUSON(triangle, [["Year", "Prior"], [2024, 210], [2023, 190], [2022, 170]])
    assert "left out" not in str(table)
    assert table[2][table[0].index("reserve")] == pytest.approx(190 * (1 - 150 / 160))
