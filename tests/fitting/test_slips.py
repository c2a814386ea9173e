"""Slips get a reason, its cure gives the right answer, and honest claims get through."""

import numpy as np
import pytest
from scipy import stats

from tests.support import array, reason
from xl_nonlife import udfs
from xl_nonlife.core.fitting import fit, fit_compare

DANISH, RECOVERY, ROUNDED = array("danish"), array("with_recovery"), array("rounded_1000")
GRID = (np.arange(400) + 0.5) / 400


@pytest.mark.parametrize("families", [None, "normal, lognormal"])
@pytest.mark.parametrize("output", ["best", "family"])
def test_a_recovery_does_not_make_the_normal_win(output, families):
    assert "negative amount -450" in reason(udfs.FIT_COMPARE, RECOVERY, output, families)


def test_the_table_tells_of_a_recovery_and_the_normal_can_be_had():
    assert "negative amount -450" in udfs.FIT_COMPARE(RECOVERY)[1][-1]
    assert fit_compare(RECOVERY, ["normal"]).best.mean == pytest.approx(RECOVERY.mean())


def test_claims_booked_as_negative_amounts():
    assert "reverse their sign" in reason(udfs.FIT_COMPARE, -DANISH[:50], "best")


@pytest.mark.parametrize("mean", [-4, 0, 1, 2])
@pytest.mark.parametrize("n", [8, 30, 200])
def test_normal_results_keep_the_normal(mean, n):
    results = np.append(stats.norm(mean).rvs(n, random_state=n), -0.5)
    assert fit_compare(results).best.name == "normal"


def test_rounding_does_not_make_the_pareto_win():
    assert udfs.FIT_COMPARE(ROUNDED, "family", "lognormal, pareto", 5000) == "lognormal"
    assert "enter 5500 as deductible" in reason(udfs.FIT_COMPARE, ROUNDED, "best", None, 5000)


@pytest.mark.parametrize(("step", "deductible"), [(1000, 5000), (2500, 5000), (2000, 4000)])
def test_the_cure_for_rounding_finds_the_true_lognormal(step, deductible):
    claims = step * np.round(stats.lognorm(1, scale=np.exp(9)).ppf(GRID) / step)
    claims, start = claims[claims > deductible], deductible + step // 2
    assert f"enter {start} as deductible" in reason(udfs.FIT_COMPARE, claims, "best", "pareto, lognormal", deductible)
    assert fit(claims, "lognormal", deductible=start).parameters == pytest.approx([9, 1], abs=0.1)


@pytest.mark.parametrize("deductible", [None, 5000])
@pytest.mark.parametrize("step", [10, 500, 2500])
def test_a_rounded_pareto_still_wins(step, deductible):
    claims = step * np.round(stats.pareto(1.5, scale=5000).ppf(GRID) / step)
    families = ["pareto", "lognormal", "lomax"]
    assert fit_compare(claims[claims > 5000], families, deductible).best.name == "pareto"


def test_limits_per_claim_explain_a_pile_only_if_they_are_its_own():
    limits = np.where(np.arange(DANISH.size) % 2, 10.0, 25.0)
    claims = np.minimum(DANISH, limits)
    assert fit(claims, "lognormal", limit=limits).censored == np.sum(limits <= DANISH)
    assert "tied at 25" in reason(fit, claims, "lognormal", limit=np.where(limits == 10, 10, np.nan))


def test_the_table_of_the_normal_still_counts_capped_claims():
    capped = array("capped_claims")
    cells = udfs.FIT(capped, "Normal")
    assert {row[0]: row[1] for row in cells}["claims"] == 60
    assert "tied at 500000" in cells[1][-1]
    assert "tied at 500000" in reason(udfs.FIT, capped, "normal", "dist")


def test_counts_may_be_tied_at_their_largest():
    counts = [0, 1, 2, 3, 4, *[5] * 60]
    assert udfs.FIT(counts, "poisson", "parameters") == pytest.approx(np.mean(counts))


def test_a_deductible_in_another_unit_gets_a_note():
    assert "far above the deductible" in udfs.FIT(DANISH * 1000, "lognormal", None, None, 1)[1][-1]
    assert "unit" not in str(udfs.FIT(DANISH, "lognormal", None, None, 1))


@pytest.mark.parametrize("test", [udfs.KS_TEST, udfs.AD_TEST])
def test_a_confidence_as_level_gives_no_verdict(test):
    assert "enter 0.05" in reason(test, DANISH, "lognormal(1, 1)", "reject", 0.95)
    assert test(DANISH, "lognormal(1, 1)", "statistic", 0.95) == test(DANISH, "lognormal(1, 1)", "statistic")


def test_years_in_the_place_of_counts_or_volumes():
    years, counts = [2020, 2021, 2022, 2023], [4, 0, 6, 5]
    assert "like calendar years" in reason(udfs.FREQUENCY_FIT, counts, "rate", years)
    assert "like calendar years" in reason(udfs.FREQUENCY_FIT, years, "rate", [5, 2, 7, 6])
    assert udfs.FREQUENCY_FIT(counts, "rate", [2010, 2020, 2030, 2040]) == pytest.approx(15 / 8100)


def test_parameters_and_n_the_wrong_way_round():
    assert "check the order" in reason(udfs.BIC, -100, 60, 2)
