import numpy as np
import pytest

from tests.workbooks import named, pasted, values
from xl_nonlife.core import capital
from xl_nonlife.core.aggregate import Compound
from xl_nonlife.core.distributions import Layer, match_moments

_ = None


def test_the_example_orders_the_copulas_by_their_tails():
    book = pasted("capital", runs=[[20_000]], horizon=[["ultimate"]])
    independent, gaussian, t, gumbel, _, clayton, as_one = (row[0] for row in values(book["Copulas"], "D9:D15"))
    assert independent < gaussian < t < as_one and clayton < gumbel < as_one
    assert sum(named(book, "gross_allocation")[:6]) == pytest.approx(t)
    assert named(book, "net_capital") < named(book, "gross_capital")
    # The chain-ladder reserve of this triangle in Mack (1993)
    assert named(book, "gross_mean")[4] == pytest.approx(18_680_856, rel=0.02)


def test_other_lines_with_a_gap_and_an_impossible_matrix_give_the_cores_results():
    matrix = [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]
    book = pasted(
        "capital",
        premium_lines=[["A", 5, _, "gamma", 10, 20, 30], [], ["B", 2, _, "lognormal", 20, 10]],
        reserve_name_1=[],
        reserve_name_2=[],
        correlations=[[_, "B", "C", "A"], *([name, *row] for name, row in zip("BCA", matrix, strict=True))],
        repairs=[["yes"]],
        runs=[[10_000]],
    )
    claims = Layer(match_moments("gamma", 10, 20), 0, 30), match_moments("lognormal", 20, 10)
    lines = [Compound(5, claims[0]), Compound(2, claims[1])]
    rho = capital.nearest_correlation(matrix)[0, 2]
    expected = capital.portfolio(lines, correlation=rho, copula="t", simulations=10_000)
    assert named(book, "net_capital") == [pytest.approx(expected.var - expected.mean.sum(), rel=1e-3)]
    assert np.array(named(book, "net_allocation")) == pytest.approx(expected.allocation, rel=1e-3)
    assert named(book, "net_ruin")[0] == pytest.approx(1 / 1.06)
