"""The adjustments and the GLM beside chainladder-python, on the sample data that it ships."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.reserving.triangles import numbers
from xl_nonlife import udfs

cl = pytest.importorskip("chainladder")
pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.mark.parametrize("line", ["MedMal", "Auto"])
def test_berquist_sherman(line):
    theirs, names = cl.load_sample("berqsherm").loc[line], ["Paid", "Incurred", "Closed", "Reported"]
    restated = cl.BerquistSherman("Paid", "Incurred", "Reported", "Closed", 0.1).fit(theirs).adjusted_triangle_
    for name in names[:2]:
        ours = udfs.BERQUIST_SHERMAN(*(theirs[each].values[0, 0] for each in names), name, 0.1)
        # The peer counts years in days.
        assert_allclose(numbers(ours), restated[name].values[0, 0], rtol=1e-3)


@pytest.mark.parametrize("sample", ["genins", "abc"])
def test_glm(sample):
    # The peer penalises its effects, which shows on small amounts and at power 2. test_glm.py has R for those.
    theirs = cl.load_sample(sample)
    ldf = cl.TweedieGLM(max_iter=10_000, tol=1e-12).fit(theirs).ldf_.values.ravel()
    newest = numbers(udfs.GLM_RESERVE(theirs.values[0, 0], "completed"))[-1]
    assert_allclose(newest[1:] / newest[:-1], ldf[: len(newest) - 1], rtol=1e-3)


def test_grain_and_index():
    theirs = cl.load_sample("quarterly")["paid"]
    ages, years = theirs.development.tolist(), theirs.origin.year.tolist()
    cells = [["origin", *ages], *([year, *row] for year, row in zip(years, theirs.values[0, 0].tolist(), strict=True))]
    for ours, expected in [
        (udfs.TRI_GRAIN(cells, "year"), theirs.grain("OYDY")),
        (udfs.TRI_GRAIN(cells, "year", "half"), theirs.grain("OYDS")),
        (udfs.TRI_INDEX(cells, 0.05), theirs.cum_to_incr().trend(0.05, axis="valuation").incr_to_cum()),
    ]:
        assert ours[0][1:] == expected.development.tolist()
        assert_allclose(np.nan_to_num(numbers(ours[1:])[:, 1:]), np.nan_to_num(expected.values[0, 0]), rtol=1e-3)
