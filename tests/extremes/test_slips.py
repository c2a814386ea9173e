"""Slips get a reason, its cure gives the right answer, and honest claims get through."""

import numpy as np
import pytest
from scipy import stats

from tests.support import array, reason
from xl_nonlife import udfs
from xl_nonlife.core.extremes.piles import top_pile

DANISH, CAPPED = array("danish"), array("capped_claims")
WITH_LIMIT = {
    "PARETO_MLE": lambda x, limit: udfs.PARETO_MLE(x, 1e5, None, limit),
    "HILL": lambda x, limit: udfs.HILL(x, 30, None, None, limit),
    "GPD_FIT": lambda x, limit: udfs.GPD_FIT(x, 1e5, "xi", None, limit),
    "GPD_VAR": lambda x, limit: udfs.GPD_VAR(x, 1e5, 0.99, None, None, limit),
    "GPD_ES": lambda x, limit: udfs.GPD_ES(x, 1e5, 0.99, limit),
    "GPD_TAIL": lambda x, limit: udfs.GPD_TAIL(x, 1e5, 3e5, limit),
    "FIT": lambda x, limit: udfs.FIT(x, "lognormal", "aic", None, None, limit),
    "FIT_COMPARE": lambda x, limit: udfs.FIT_COMPARE(x, "aic", "gamma", None, limit),
}


def to_digits(x, digits):
    unit = 10 ** (np.floor(np.log10(x)) + 1 - digits)
    return np.round(x / unit) * unit


def is_refused(claims):
    pile = top_pile(np.sort(claims))
    return bool(pile and pile.is_certain())


@pytest.mark.parametrize("formula", WITH_LIMIT.values(), ids=WITH_LIMIT)
def test_a_pile_needs_a_limit(formula):
    for missed in (None, 510_000):
        assert "9 amounts tied at 500000" in reason(formula, CAPPED, missed)
    assert formula(CAPPED, 500_000) != formula(CAPPED, 1e99)


def test_the_cure_and_the_way_through_give_scipys_fits():
    assert udfs.GPD_VAR(CAPPED, 1e5, 0.99, None, None, 5e5) == pytest.approx(5079331, rel=1e-3)
    xi = stats.genpareto.fit(CAPPED / 1e5 - 1, floc=0)[0]
    assert udfs.GPD_FIT(CAPPED, 1e5, "xi", None, 1e99) == pytest.approx(xi, abs=1e-3)


def test_functions_without_a_limit_refuse_a_pile_too():
    assert "use FIT with the family gev" in reason(udfs.GEV_RETURN_LEVEL, CAPPED, 100)
    assert udfs.FIT(CAPPED, "gev", "dist", None, None, 5e5).startswith("gev(")
    assert "before any cap" in reason(udfs.GPD_PRIOR, CAPPED, 1e5, 10)
    assert "before any cap" in reason(udfs.GPD_BAYES, CAPPED, 1e5, 10, "gamma(6, 1)", "gamma(4, 2)", "gamma(3, 3e5)")


@pytest.mark.parametrize(
    "claims",
    [
        pytest.param(np.minimum(DANISH, 100), id="three at the limit"),
        pytest.param(np.minimum(DANISH, 20) * 1.0734, id="in another currency"),
        pytest.param(np.minimum(np.round(DANISH), 20), id="rounded"),
        pytest.param(np.append(CAPPED, 520_000), id="one above with its costs"),
        pytest.param(np.append(CAPPED, [450_000] * 12), id="two limits"),
        pytest.param(CAPPED * (1 + 2e-16 * (np.arange(60) % 3)), id="worked out by a formula"),
    ],
)
def test_piles_of_other_kinds(claims):
    assert "tied at" in reason(udfs.HILL, claims, 40)


def test_a_pile_among_larger_claims_gets_a_note():
    claims = np.where(np.arange(DANISH.size) % 2, DANISH, np.minimum(DANISH, 12))
    for cells in (udfs.GPD_FIT(claims, 5), udfs.HILL(claims, 200, "table"), udfs.FIT(claims, "lognormal")):
        assert "tied at 12." in cells[1][-1]
    assert udfs.GPD_FIT(DANISH, 5)[0] == udfs.GPD_FIT(claims, 15)[0] == ["result", "value"]


@pytest.mark.parametrize(
    "recorded",
    [
        pytest.param(lambda x, rng: np.round(x, -2), id="hundreds"),
        pytest.param(lambda x, rng: np.round(x, -4), id="ten thousands"),
        pytest.param(lambda x, rng: to_digits(x, 1), id="one digit"),
        pytest.param(lambda x, rng: to_digits(x, 2), id="two digits"),
        pytest.param(lambda x, rng: np.where(rng.random(x.size) < 0.3, to_digits(x, 1), x), id="some are estimates"),
        pytest.param(lambda x, rng: np.repeat(x, 3), id="shared by three insurers"),
    ],
)
def test_honest_ties_are_hardly_ever_refused(recorded):
    rng = np.random.default_rng(1)
    sizes = [8, 15, 40, 200] * 100
    samples = [1e4 * x for n in sizes for x in (1 + rng.pareto(2, n), rng.lognormal(0, 1, n))]
    assert sum(is_refused(recorded(x, rng)) for x in samples) <= 1


@pytest.mark.parametrize("name", ["danish", "storm_flood", "port_pirie", "lecture_pareto_300"])
def test_real_claims_are_not_refused_however_rounded(name):
    claims = array(name)
    assert not any(is_refused(to_digits(claims, digits)) for digits in (1, 2, 3, 9))
    assert not any(is_refused(np.round(claims, decimals)) for decimals in (-1, 0, 1))


def test_a_threshold_in_another_unit_or_as_a_probability():
    large = DANISH[DANISH > 10] * 1000
    assert "in their unit" in reason(udfs.PARETO_MLE, large, 10)
    assert "another unit" in reason(udfs.GPD_VAR, large, 10, 0.99)
    assert "like a probability" in reason(udfs.GPD_FIT, DANISH * 1000, 0.95)
    assert udfs.GPD_FIT(large, 0, "exceedances") == udfs.GPD_FIT(large, 5000, "exceedances") == 109
    assert udfs.GPD_FIT(DANISH, 0.95, "exceedances") == DANISH.size
    assert udfs.PARETO_MLE([20, 400, 1e6], 1) == pytest.approx(3 / np.log(20 * 400 * 1e6))


def test_suspected_slips_get_a_note():
    assert "enter 0.95" in udfs.GPD_VAR(DANISH, 10, 0.99, "table", 0.05)[1][-1]
    assert "enter 0.995" in udfs.GPD_VAR(DANISH, 10, 0.005, "table")[1][-1]
    assert "not a probability" in udfs.EXCEEDANCE(4, "pareto(2, 50)", 0.995)[1][-1]
    assert "without claims" in udfs.GEV_FIT([0, 12, 15, 17, 18, 21, 25, 32, 48])[1][-1]


def pareto_claims(seed):
    return np.round(5e4 * np.random.default_rng(seed).random(600) ** (-1 / 1.3), 2)


@pytest.mark.parametrize("seed", range(5))
def test_one_limit_less_several_deductibles_is_a_pile(seed):
    claims = np.minimum(pareto_claims(seed), 5e5) - np.resize([0, 1000, 2500], 600)
    for missed in (None, 500_000):
        assert "tied at 497500" in reason(udfs.HILL, claims, 100, None, None, missed)
    assert udfs.HILL(claims, 100, None, None, 497_500) == pytest.approx(1.3, rel=0.35)


def test_the_lowest_of_several_limits_is_named():
    claims = np.minimum(pareto_claims(1), np.resize([25e4, 5e5, 1e6], 600))
    assert "tied at 1000000 and 26 at 250000" in reason(udfs.GPD_VAR, claims, 1e5, 0.995)
    assert "tied at 250000." in udfs.GPD_FIT(claims, 1e5, None, None, 1e6)[1][-1]


@pytest.mark.parametrize(("size", "unit"), [(600, 1000), (3000, 5000), (20_000, 1)])
def test_stray_ties_below_the_limit_do_not_make_it_wrong(size, unit):
    for seed in range(20):
        claims = 5e4 * np.random.default_rng(seed).random(size) ** (-1 / 1.4)
        claims = np.minimum(np.round(claims / unit) * unit, 2.5e5)
        top = np.sort(claims)[size // 2 :]
        alpha = np.mean(top < 2.5e5) / np.log(top / top[0]).mean()
        assert udfs.HILL(claims, size // 2, limit=2.5e5) == pytest.approx(alpha)
