"""Slips get a reason, and honest losses get through."""

import numpy as np
import pytest
from scipy import stats

from tests.support import array, reason
from xl_nonlife import udfs
from xl_nonlife.core.distributions.families.gamma import Gamma
from xl_nonlife.core.operational_risk import gpd_bayes

DANISH = array("danish")
LINES = ["Fire"] * DANISH.size
FREQUENCY, SHAPE, SCALE = "gamma(20, 2)", "gamma(8, 4)", "gamma(8, 110)"


def test_a_calendar_year_as_years():
    assert "calendar year" in reason(udfs.OPRISK_CAPITAL, LINES, DANISH, 2024, 10)
    assert "calendar year" in reason(udfs.GPD_BAYES, DANISH, 10, 2024, FREQUENCY, SHAPE, SCALE)
    frequency = udfs.GPD_BAYES(DANISH, 10, 2024.001, FREQUENCY, SHAPE, SCALE, "frequency")
    assert frequency == pytest.approx(129 / 2026, rel=1e-5)


def test_the_chance_of_ruin_as_level():
    assert "such as 0.999" in reason(udfs.OPRISK_CAPITAL, LINES, DANISH, 11, 10, "capital", 0.001)
    assert "enter 0.999" in udfs.OPRISK_CAPITAL(LINES, DANISH, 11, 10, "table", 0.001)[1][-1]


def test_a_threshold_in_another_unit():
    assert "another unit" in reason(udfs.OPRISK_CAPITAL, LINES, DANISH * 1e6, 11, 10)
    assert "another unit" in reason(udfs.GPD_PRIOR, DANISH * 1e6, 10, 11)
    assert "another unit" in reason(udfs.GPD_BAYES, DANISH * 1e6, 10, 11, FREQUENCY, SHAPE, SCALE)


@pytest.mark.parametrize(
    ("unit", "scale_prior"),
    [(1000, SCALE), (0.001, SCALE), pytest.param(10, "gamma(8, 0.057)", id="for the scale, not its reciprocal")],
)
def test_priors_that_rule_out_the_losses(unit, scale_prior):
    assert "share their unit" in reason(udfs.GPD_BAYES, DANISH * unit, 10 * unit, 11, FREQUENCY, SHAPE, scale_prior)


def test_suspected_slips_get_a_note():
    assert "enter 0.1" in udfs.GPD_PRIOR(DANISH, 10, 11, None, 10)[1][-1]
    assert "Check u and years" in udfs.GPD_BAYES(DANISH, 10, 132, FREQUENCY, SHAPE, SCALE)[1][-1]
    assert udfs.GPD_BAYES(DANISH, 10, 11, FREQUENCY, SHAPE, SCALE)[0] == ["result", "value"]


def test_losses_drawn_from_the_priors_are_in_no_conflict_with_them():
    rng = np.random.default_rng(1)
    priors = Gamma(6, 2), Gamma(4, 2), Gamma(3, 30)
    for years in [1, 5, 20] * 100:
        rate, alpha, inverse_scale = (rng.gamma(prior.shape, 1 / prior.rate) for prior in priors)
        losses = stats.lomax.rvs(alpha, scale=1 / inverse_scale, size=rng.poisson(rate * years), random_state=rng)
        assert not gpd_bayes(losses, 0, years, *priors).notes
