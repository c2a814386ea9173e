"""The short cut for ranges of plain numbers gives what reading cell by cell gives."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from xl_nonlife.cells.layout.grid import read_grid
from xl_nonlife.cells.values.given import Given
from xl_nonlife.cells.values.packed import pack, unpack_numbers

VALUES = np.random.default_rng(1).normal(size=(200, 3))


@pytest.mark.parametrize("kind", [list, tuple])
def test_plain_numbers_take_the_short_cut(kind):
    assert_array_equal(unpack_numbers(pack(kind(map(kind, VALUES.tolist()))), 200, 3), VALUES)


# A text of four letters takes as many bytes as a float.
@pytest.mark.parametrize("cell", [None, True, 7, "gggg", "1.25", np.nan, np.inf, np.float64(2), -2146826246])
def test_any_other_cell_is_read_the_long_way(cell):
    rows = VALUES.tolist()
    rows[50][1] = cell
    short, long = read_grid(Given("data", rows, pack(rows))), read_grid(Given("data", rows))
    assert_array_equal(short.kinds, long.kinds)
    assert_array_equal(short.values, long.values)


def test_ragged_rows_of_the_same_total_length_are_no_matrix():
    rows = VALUES.tolist()
    rows[8].append(rows[9].pop())
    assert unpack_numbers(pack(rows), 200, 3) is None
