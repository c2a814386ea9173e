"""Percentages and wrong units in pricing get a reason or a note; high but honest loadings stand."""

import pytest

from tests.support import reason
from xl_nonlife.udfs import COMPOUND, LAYER_PRICE, PREMIUM

LAYER = 3, "pareto(2, 50)", 100, 400


@pytest.mark.parametrize("rate", [25, 50, 100, 150])
@pytest.mark.parametrize("reinstatements", [None, 1])
def test_a_percentage_is_no_reinstatement_rate(rate, reinstatements):
    assert "1 for 100 %" in reason(LAYER_PRICE, *LAYER, "premium", 0, reinstatements, rate)


def test_a_rate_stands_if_it_is_possible_or_plays_no_part():
    # The layer's mean is 3 × 50² × (1/100 − 1/500).
    assert LAYER_PRICE(*LAYER, "premium", 0, None, 3) == pytest.approx(60 / (1 + 3 * 60 / 400))
    assert LAYER_PRICE(*LAYER, "expected_loss", 0, None, 100) == pytest.approx(60)
    assert LAYER_PRICE(*LAYER, "premium", 0, 0, 100) == LAYER_PRICE(*LAYER, "expected_loss", 0, 0)


@pytest.mark.parametrize(
    ("severity", "note"),
    [("gamma(2, 50000)", "1/scale"), ("lognormal(3, 1)", "units"), ("pareto(2, 5e7)", "exhausts")],
)
def test_the_table_says_when_claims_and_layer_do_not_meet(severity, note):
    assert note in LAYER_PRICE(3, severity, 1e5, 4e5)[1][-1]
    assert "notes" not in LAYER_PRICE(*LAYER)[0]


@pytest.mark.parametrize(("principle", "a"), [("expected_value", 5), ("expected_value", 20), ("sd", 15), ("wang", 30)])
def test_a_percentage_is_no_loading(principle, a):
    assert "0.1 for 10 %" in reason(PREMIUM, "gamma(2, 0.02)", principle, a)


def test_the_variance_loading_is_per_unit_of_money():
    assert "per unit of money" in reason(PREMIUM, "normal(1e6, 2e5)", "variance", 0.1)
    assert PREMIUM("normal(100, 20)", "variance", 0.1) == pytest.approx(140)


def test_a_step_beyond_the_claims_is_refused():
    assert "leave it out" in reason(COMPOUND, 5, "lognormal(8, 1)", "fft", 1e6)
    assert "step=1000" in COMPOUND(5, "layer(pareto(2, 50), 5000, 1000)", "fft", 1000)


def test_high_loadings_stand():
    assert PREMIUM("gamma(2, 0.02)", "expected_value", 1.5) == pytest.approx(250)
    # One loss in 400 reaches this layer, whose mean is 50² × (1/1000 − 1/2000).
    assert PREMIUM("layer(pareto(2, 50), 1000, 1000)", "expected_value", 19) == pytest.approx(20 * 1.25)
