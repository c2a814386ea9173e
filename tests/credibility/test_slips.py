"""Slips in the arguments of credibility get a reason or a note, and data from the model gets neither."""

import numpy as np
import pytest

from tests.support import array, reason
from xl_nonlife.core.credibility import doubts
from xl_nonlife.core.distributions import parse
from xl_nonlife.udfs import BAYES_CREDIBILITY, LIMITED_FLUCTUATION


def test_limited_fluctuation_refuses_other_kinds_of_numbers():
    assert "such as 0.9" in reason(LIMITED_FLUCTUATION, 500, 0.05, 0.9)
    assert "such as 0.9" in reason(LIMITED_FLUCTUATION, 500, 0.1)
    assert "sd/mean" in reason(LIMITED_FLUCTUATION, 500, cv=150)
    assert LIMITED_FLUCTUATION(500, cv=12) == pytest.approx(LIMITED_FLUCTUATION(500 / (1 + 12**2)))


@pytest.mark.parametrize(
    ("observations", "model", "prior", "sd", "note"),
    [
        ([112, 95, 130], "poisson", "gamma(10, 10)", None, "1/scale"),
        ([900, 1400, 700], "exponential", "gamma(10, 0.01)", None, "1/mean"),
        ([70, 65, 80], "normal", "normal(0.7, 0.05)", 8, "units"),
        ([900, 1100, 1000, 950, 1080], "normal", "normal(1000, 50)", 10_000, "not a variance"),
    ],
)
def test_the_table_says_when_the_model_rules_the_observations_out(observations, model, prior, sd, note):
    assert note in BAYES_CREDIBILITY(observations, model, prior, sd=sd)[1][-1]


def test_observations_from_the_model_get_no_note():
    rng, gamma, normal = np.random.default_rng(5), parse("gamma(3, 0.5)"), parse("normal(10, 2)")
    for n in rng.integers(1, 30, 300):
        risk = rng.gamma(3, 2)
        assert not doubts.about_prior(rng.poisson(risk, n).astype(float), "poisson", gamma, None)
        assert not doubts.about_prior(rng.exponential(1 / risk, n), "exponential", gamma, None)
        assert not doubts.about_prior(rng.normal(rng.normal(10, 2), 3, n), "normal", normal, 3)


def test_totals_or_swapped_ranges_get_a_note():
    ratios, weights = array("hachemeister_ratios"), array("hachemeister_weights")
    assert not doubts.about_ratios(ratios, weights)
    assert "totals" in doubts.about_ratios(ratios * weights, weights)[0]
    assert "swapped" in doubts.about_ratios(weights, ratios / 2500)[0]


def test_honest_portfolios_hardly_ever_get_a_note():
    rng, noted = np.random.default_rng(6), 0
    for risks in rng.integers(2, 30, 500):
        weights = rng.lognormal(5, 1, (risks, 1)) * rng.uniform(0.8, 1.2, (risks, 5))
        noted += bool(doubts.about_ratios(rng.poisson(weights * rng.gamma(5, 0.02, (risks, 1))) / weights, weights))
    assert noted <= 2
