"""Rows that pass for claims and are none, and claims that pass for something else."""

import numpy as np
import pytest

from tests.support import reason
from xl_nonlife import udfs

_QUANTILES = np.round(1e4 * (1 - (np.arange(60) + 0.5) / 60) ** -0.6, 2)
RETAIL = np.random.default_rng(0).permutation(_QUANTILES).tolist()
OTHER = [round(1.37 * loss, 2) for loss in RETAIL]


def capital(lines, amounts):
    return udfs.OPRISK_CAPITAL(lines, amounts, 8, 2e4, "capital")


@pytest.mark.parametrize("name", ["Gesamtbank", "Gesamt", "Total"])
def test_a_business_line_may_be_named_like_a_total(name):
    named, plain = (capital(["Retail"] * 60 + [line] * 60, RETAIL + OTHER) for line in (name, "Trading"))
    assert named == plain


def test_rounded_subtotals_are_no_losses():
    amounts = [*RETAIL, round(sum(RETAIL)), *OTHER, round(sum(OTHER))]
    assert "is the sum of" in reason(capital, ["Retail"] * 61 + ["Trading"] * 61, amounts)
    assert "is the sum of" in reason(udfs.HILL, amounts, 20)


def test_an_unknown_statistic_does_not_let_the_total_in():
    statistics = [60, np.mean(RETAIL), sum(RETAIL), max(RETAIL), np.percentile(RETAIL, 99)]
    assert "all but the sum" in reason(udfs.HILL, [*RETAIL, None, *statistics], 20)


@pytest.mark.parametrize("estimate", ["EUR 1.2m", "1,2 Mio. €", "ca. 1200000", "1200000+"])
def test_an_estimate_in_words_is_no_heading(estimate):
    assert "enter a number" in reason(udfs.HILL, ["Incurred", estimate, *RETAIL], 20)


@pytest.mark.parametrize("heading", ["EUR m", "Claims over EUR 1m", "in 1,000 EUR", "EUR '000"])
def test_a_heading_may_mention_an_amount(heading):
    assert udfs.HILL([heading, *RETAIL], 20) == udfs.HILL(RETAIL, 20)


def test_only_years_count_in_a_frequency():
    counts = [0, 6, 4, 1, 0, 11]
    assert "sum of the others" in reason(udfs.FREQUENCY_FIT, counts)
    by_year = [[2020 + n, count] for n, count in enumerate(counts)]
    assert udfs.FREQUENCY_FIT(by_year, "rate") == pytest.approx(22 / 6)
    assert "no period" in reason(udfs.FREQUENCY_FIT, [*by_year, ["Unknown", 3]])


def test_payments_under_several_limits_and_deductibles_are_capped():
    rng = np.random.default_rng(0)
    losses, deductibles = rng.lognormal(9.5, 1.5, 2000), rng.choice([500, 1000, 2500, 5000], 2000)
    paid = np.round(np.minimum(losses, rng.choice([5e4, 1e5, 2.5e5], 2000)) - deductibles, 2)
    assert "capped" in reason(udfs.FIT, paid[paid > 0], "lognormal")


def test_a_splice_at_a_threshold_in_another_unit():
    assert "one unit" in reason(udfs.DIST_SPLICE, "lognormal(8.5,1.5)", "gpd(0.5,20000,20000)", 20)
