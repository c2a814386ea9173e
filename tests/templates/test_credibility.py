import re

import numpy as np
import pytest

from tests.support import array
from tests.workbooks import named, opened, parts, pasted, template
from xl_nonlife.core import credibility


def test_it_opens_with_the_published_figures():
    book = opened(template("credibility"))
    # R's actuar, on Hachemeister's data
    assert named(book, "weighted_premiums") == pytest.approx([2055, 1524, 1793, 1443, 1603], abs=0.5)
    assert named(book, "trend_premiums") == pytest.approx([2437, 1651, 2073, 1507, 1759], abs=0.5)
    assert len(named(book, "grouped_premiums")) == 5
    assert named(book, "collective_premium") == pytest.approx([11 / 50])
    assert [book["Poisson-gamma"][cell].value for cell in ("G20", "H20")] == pytest.approx([60, 140])


def test_a_chart_carries_its_numbers_for_viewers_that_do_not_read_cells():
    chart = parts(template("credibility"))["xl/charts/chart1.xml"].decode()
    individual = re.findall("<c:v>(.*?)</c:v>", re.search("<c:yVal>.*?</c:yVal>", chart)[0])
    assert list(map(float, individual)) == pytest.approx(array("lecture_risks").mean(axis=1))


def experience(risks, periods):
    random = np.random.default_rng(1)
    trends = random.normal(5, 4, (risks, 1)) * np.arange(periods)
    ratios = random.gamma(90, 2, (risks, periods)) + 30 * np.arange(risks)[:, None] + trends
    return ratios, random.uniform(5, 50, (risks, periods))


def test_larger_data_with_labels_and_a_new_risk_gives_the_cores_results():
    ratios, weights = experience(40, 15)
    ratios[7], weights[7] = np.nan, 0
    names, groups = [f"Fleet {n}" for n in range(40)], ["North", "South", "East", "West"] * 10

    def labelled(matrix):
        cells = np.where(np.isnan(matrix), None, matrix)
        return [["Risk", *range(2011, 2026)], *([name, *row] for name, row in zip(names, cells, strict=True))]

    book = pasted(
        "credibility",
        risk_matrix=labelled(ratios),
        ratios=labelled(ratios),
        weights=labelled(weights),
        grouping=zip(names, groups, strict=True),
        estimator=[["iterative"]],
        drawn_risk=[["Fleet 7"]],
        claim_counts=[[90], [110]] * 10,
        own_prior=[["gamma(10, 0.1)"]],
    )
    assert named(book, "risks") == names
    assert named(book, "credibility_premiums") == pytest.approx(credibility.buhlmann(ratios).premium)
    straub = credibility.buhlmann_straub(ratios, weights, "iterative")
    assert named(book, "weighted_premiums") == pytest.approx(straub.premium)
    assert named(book, "trend_premiums") == pytest.approx(credibility.hachemeister(ratios, weights).premium)
    assert named(book, "grouped_premiums") == pytest.approx(credibility.jewell(ratios, weights, groups).premium)
    assert named(book, "bayes_premium") == pytest.approx([2010 / 20.1])


def test_smaller_data_without_labels_gives_the_cores_results_and_not_the_examples_groups():
    ratios, weights = experience(4, 4)
    book = pasted("credibility", risk_matrix=ratios[:2, :2], ratios=ratios, weights=weights, claim_counts=[[0]])
    assert named(book, "credibility_premiums") == pytest.approx(credibility.buhlmann(ratios[:2, :2]).premium)
    assert named(book, "weighted_premiums") == pytest.approx(credibility.buhlmann_straub(ratios, weights).premium)
    assert named(book, "trend_premiums") == pytest.approx(credibility.hachemeister(ratios, weights).premium)
    assert named(book, "grouped_premiums") == []
    assert "Enter a group" in book["Groups"]["B5"].value
