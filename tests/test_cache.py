"""A cached answer is always the one that a fresh calculation gives."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import rows
from xl_nonlife import NonlifeError
from xl_nonlife.cells.values.given import ERROR_CODES
from xl_nonlife.core import extremes, limits, memo
from xl_nonlife.functions import catalogue

# Pairs that Python takes for equal, or gives one hash, and Excel does not.
TWINS = [1.0, True, 0.0, False, -1.0, -2.0, ERROR_CODES["#N/A"], float(ERROR_CODES["#N/A"]), "1", "", None, 2.5, 300.0]
CALLS = [
    ("HILL", [rows("storm_flood"), [[5.0]]]),
    ("GPD_VAR", [rows("lecture_pareto_300")[:60], [[12.0]], [[0.99]]]),
    ("FIT", [rows("storm_flood"), "gamma", "aic", None, [[0.0]]]),
    ("MACK", [rows("lecture_cumulative"), "total_se"]),
    ("BOOTSTRAP_ODP", [rows("lecture_cumulative"), "total_mean", None, 200.0, [[1.0]]]),
    ("BUHLMANN_STRAUB", [rows("hachemeister_ratios"), rows("hachemeister_weights")]),
    ("DIST_TVAR", [rows("storm_flood"), [[0.5]]]),
]


def outcome(name, values):
    try:
        return catalogue()[name].call(values)
    except NonlifeError as refusal:
        return type(refusal), str(refusal)


@pytest.mark.parametrize(("name", "start"), CALLS, ids=[name for name, _ in CALLS])
@given(data=st.data())
def test_after_any_edit_to_any_cell(name, start, data):
    values = [[list(row) for row in value] if isinstance(value, list) else value for value in start]
    cells = data.draw(st.sampled_from([value for value in values if isinstance(value, list)]))
    row = data.draw(st.sampled_from(cells))
    column = data.draw(st.integers(0, len(row) - 1))
    outcome(name, values)
    for cell in data.draw(st.lists(st.sampled_from(TWINS), min_size=2, max_size=3)):
        row[column] = cell
        cached = outcome(name, values)
        memo.clear()
        assert cached == outcome(name, values)


def test_the_date_system_is_part_of_the_key():
    arguments = [[["2020-12-31"], [44196.0]], [["2021-06-30"], [44377.0]], [[1.0], [2.0]]]
    first, second = (catalogue()["TRIANGLE"].call(arguments, uses_1904=flag) for flag in (False, True))
    assert (len(first), len(second)) == (3, 7)


def test_a_callers_array_stays_theirs():
    claims = np.array([1.0, 2.0, 4.0, 8.0])
    extremes.hill(claims, 2)
    claims[-1] = 16
    assert extremes.hill(claims, 2).alpha == pytest.approx(2 / np.log(4))


def test_the_cache_stays_within_its_bound(monkeypatch):
    monkeypatch.setattr(limits, "CACHE_BYTES", 2**20)
    for size in [*range(10_000, 10_020), 200_000]:
        extremes.hill(np.arange(1.0, size), 5)
        assert 2**19 < memo.bytes_held() <= 2**20 or size < 10_003
