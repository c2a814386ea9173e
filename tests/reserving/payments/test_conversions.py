import pytest

from tests.support import reason, rows
from xl_nonlife import udfs


def shown(name):
    return [["" if cell is None else cell for cell in cells] for cells in rows(name)]


def test_the_two_forms_of_the_lecture_triangle():
    assert udfs.TRI_CUMULATIVE(rows("lecture_incremental")) == shown("lecture_cumulative")
    assert udfs.TRI_INCREMENTAL(rows("lecture_cumulative")) == shown("lecture_incremental")


@pytest.mark.parametrize("layout", ["raa", "raa_labelled", "raa_zero_filled", "raa_flat_filled", "raa_na_filled"])
def test_there_and_back_gives_bare_values_with_a_blank_future(layout):
    assert udfs.TRI_CUMULATIVE(udfs.TRI_INCREMENTAL(rows(layout))) == shown("raa")


@pytest.mark.parametrize("convert", [udfs.TRI_CUMULATIVE, udfs.TRI_INCREMENTAL, udfs.TRI_LINK_RATIOS])
def test_the_order_of_origins_is_the_users(convert):
    assert convert(rows("raa_newest_first")) == convert(rows("raa"))[::-1]


def test_zero_increments_on_the_diagonal_stay():
    assert udfs.TRI_INCREMENTAL([[5, 5, 5], [7, 7], [0]]) == [[5, 0, 0], [7, 0, ""], [0, "", ""]]
    assert udfs.TRI_CUMULATIVE([[5, 0, 0], [7, 0], [0]]) == [[5, 5, 5], [7, 7, ""], [0, "", ""]]


def test_link_ratios_are_blank_from_zero_and_around_a_hole():
    triangle = [[10, None, 30, 33], [0, 8, 12], [4, 0], [5]]
    assert udfs.TRI_LINK_RATIOS(triangle) == [["", "", 1.1], ["", 1.5, ""], [0, "", ""], ["", "", ""]]
    assert udfs.TRI_INCREMENTAL(triangle)[0] == [10, "", "", 3]
    assert "row 1, column 2 is empty" in reason(udfs.TRI_CUMULATIVE, triangle)


def test_link_ratios_of_increments_need_the_form():
    increments = rows("lecture_incremental")
    assert "looks incremental" in reason(udfs.TRI_LINK_RATIOS, increments)
    assert udfs.TRI_LINK_RATIOS(increments, "incremental")[0][:2] == [339 / 234, 376 / 339]
