import numpy as np
import pytest

from tests.support import array, reason
from xl_nonlife import udfs

DANISH = array("danish")


@pytest.mark.parametrize("points", [2, 50, None, 5000])
def test_hill_plot_thins_the_rows_of_hill(points):
    header, *rows = udfs.PLOT_HILL(DANISH, points)
    assert header == ["k", "alpha", "lower", "upper"]
    k, *columns = np.array(rows).T
    assert (k.size, k[0], k[-1]) == (min(points or 500, 2165), 3, 2167)
    for name, column in zip(header[1:], columns, strict=True):
        assert column.tolist() == np.ravel(udfs.HILL(DANISH, k, name)).tolist()


def test_hill_plot_keeps_the_largest_claims_whole():
    assert [row[0] for row in udfs.PLOT_HILL(DANISH)[1:101]] == list(range(3, 103))


def test_hill_plot_starts_below_claims_capped_at_a_limit():
    assert udfs.PLOT_HILL(np.minimum(DANISH, 50))[1][0] == np.count_nonzero(DANISH >= 50) + 1


def test_stability_rows_are_fits_at_rising_thresholds():
    header, *rows = udfs.PLOT_GPD_STABILITY(DANISH)
    assert header == ["threshold", "exceedances", "xi", "lower", "upper"]
    assert (len(rows), rows[0][0], rows[-1][1]) == (40, DANISH.min(), 10)
    assert rows == sorted(rows)
    for u, exceedances, xi, lower, upper in rows:
        assert (exceedances, xi) == (np.count_nonzero(u < DANISH), udfs.GPD_FIT(DANISH, u, "xi"))
        assert [xi - lower, upper - xi] == pytest.approx([1.959964 * udfs.GPD_FIT(DANISH, u, "xi_se")] * 2)


def test_stability_leaves_out_thresholds_without_a_fit():
    rows = udfs.PLOT_GPD_STABILITY(np.minimum(DANISH, 30))[1:]
    assert 5 < len(rows) < 40
    assert np.isfinite(rows).all()


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        (udfs.PLOT_HILL, ([5, 5, 5, 5],), "not all equal"),
        (udfs.PLOT_HILL, (DANISH, 1), "points is 1"),
        (udfs.PLOT_GPD_STABILITY, ([1, 2, 4, 8],), "fewer than 10"),
        (udfs.PLOT_GPD_STABILITY, (np.arange(30.0),), "no threshold"),
        (udfs.PLOT_GPD_STABILITY, (np.sqrt(np.arange(20_000.0)), 9000), "lower points"),
    ],
)
def test_refusals_say_why(function, arguments, words):
    assert words in reason(function, *arguments)
