import numpy as np
import pytest

from tests.support import reason
from xl_nonlife import udfs
from xl_nonlife.cells.shapes.correlations import read_correlations
from xl_nonlife.cells.shapes.portfolio_lines import read_lines
from xl_nonlife.cells.values.given import Given

_ = None
A, B = "normal(10, 1)", "normal(20, 2)"
WHOLE = [[1, 0.1, 0.2], [0.1, 1, 0.3], [0.2, 0.3, 1]]
OUTCOMES = [[3, 31], [8, 12], [12, 26], [17, 11]]


def turned(rows):
    return [list(cells) for cells in zip(*rows, strict=True)]


def lines(rows):
    return read_lines(Given("lines", rows))


def correlations(rows):
    return read_correlations(Given("correlation", rows)).of_lines(["a", "B", "c "])


@pytest.mark.parametrize("turn", [list, turned])
@pytest.mark.parametrize(
    ("rows", "names"),
    [
        ([[A], [B]], ()),
        ([["Loss"], [A], [_], [B], [_]], ()),
        ([[A], [B], [f"sum({A}, {B})"]], ()),
        ([["x", A], ["y", B]], ("x", "y")),
        ([[A, "x"], [B, "y"]], ("x", "y")),
        ([[11, A], [12, B]], ("11", "12")),
        ([["Our lines", _, _], ["No", "Line", "Sum (EUR)"], [1, "x", A], [2, "y", B], [_, "Total", _]], ("x", "y")),
    ],
)
def test_texts(rows, names, turn):
    found = lines(turn(rows))
    assert ([dist.mean for dist in found.dists], found.names) == ([10, 20], names)


@pytest.mark.parametrize(
    "rows",
    [
        OUTCOMES,
        [["x", "y"], *OUTCOMES, [_, 20]],
        [["Run", "x", "y"], *([n, *row] for n, row in enumerate(OUTCOMES, 1))],
        [["x", "y", "Total"], *([*row, sum(row)] for row in OUTCOMES)],
        [[*row, sum(row)] for row in OUTCOMES],
        [[_, "x", "y"], *([f"Case {n}", *row] for n, row in enumerate(OUTCOMES)), ["Mean", 10, 20]],
        turned([["x", "y"], *OUTCOMES]),
    ],
)
def test_outcomes(rows):
    first, second = lines(rows).dists
    assert (first.values.tolist(), second.mean) == ([3, 8, 12, 17], 20)


def test_lines_in_proportion_are_no_total():
    assert len(lines([[x, 2 * x, 3 * x] for x, _ in OUTCOMES]).dists) == 3


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["x", _], ["y", B], ["z", A]], "row 1, column 2 is empty"),
        ([["x", A], ["y", 500]], "empirical(1000)"),
        ([["lognorml(1, 2)"], [B]], "lognormal"),
        ([[A, B], [B, A]], "one column"),
        ([[1, 2, 3]], "single row"),
        ([["Loss", "Probability"], [10, 0.9], [500, 0.1]], "DIST_TABLE"),
        ([[n, n * n] for n in range(1, 30)], "counts up"),
        ([[1, 2], [3, "#N/A"], [5, 9]], "#N/A"),
    ],
)
def test_lines_that_are_refused(rows, words):
    assert words in reason(lines, rows)


@pytest.mark.parametrize("turn", [list, turned])
@pytest.mark.parametrize(
    "rows",
    [
        WHOLE,
        [[1, _, _, _], [0.1, 1, _, _], [0.2, 0.3, 1, _]],
        [[_, _, _], [0.1, _, _], [0.2, 0.3, _]],
        [["100%", _, _], ["10%", "100%", _], ["20 %", "30%", "100%"]],
        (100 * np.array(WHOLE)).tolist(),
        [["C", "A", "B"], [1, 0.2, 0.3], [0.2, 1, 0.1], [0.3, 0.1, 1]],
        [["Line", "C", "A", "B"], ["B", 0.3, 0.1, 1], ["A", 0.2, 1, 0.1], ["C", 1, 0.2, 0.3]],
        [[_, "A", "B"], ["B", 0.1, _], ["C", 0.2, 0.3]],
        [[_, "D", "A", "B", "C"], ["D", 1, 0, 0, 0], *([n, _, *row] for n, row in zip("ABC", WHOLE, strict=True))],
    ],
)
def test_matrices(rows, turn):
    assert correlations(turn(rows)) == pytest.approx(np.array(WHOLE))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([[_, "A", "B"], ["A", 1, 0.2], ["B", 0.3, 1]], "0.2 and 0.3 for 'A' and 'B'"),
        ([[_, "A", "B"], ["A", 1, 0.2], ["B", 0.2, 1]], "no label 'c'"),
        ([[_, "A", "X"], ["A", 1, 0.2], ["B", 0.2, 1]], "column 'X' but no such row"),
        ([[_, "A", "A"], ["A", 1, 0.2], ["A", 0.2, 1]], "twice"),
        ([[1, _, _], [0.1, 1, _], [_, 0.3, 1]], "no number for lines 1 and 3"),
        ([[0.1], [0.2], [0.3]], "square"),
    ],
)
def test_matrices_that_are_refused(rows, words):
    assert words in reason(correlations, rows)


def test_codes_are_labels_and_the_nearest_matrix_keeps_them():
    found = udfs.NEAREST_CORRELATION([[_, 2, 1], [2, 1, _], [1, 0.4, 1]])
    assert found == [["", "2", "1"], ["2", 1, 0.4], ["1", 0.4, 1]]
    assert read_correlations(Given("correlation", found)).labels == ("2", "1")
