import numpy as np
import pytest
from scipy import integrate, stats

from tests.support import array, reason
from xl_nonlife import udfs
from xl_nonlife.core.distributions import parse
from xl_nonlife.core.fitting import fit_compare

DANISH = array("danish")


def test_rows_are_ranked_and_a_refused_family_keeps_its_row():
    header, *rows = udfs.FIT_COMPARE(DANISH)
    assert header == ["family", "loglik", "aic", "bic", "ks", "ad", "dist", "notes"]
    criteria = [row[2] for row in rows[:-1]]
    assert len(rows) == 10
    assert criteria == sorted(criteria)
    assert rows[-1][:2] == ["burr", ""]
    assert "boundary" in rows[-1][-1]
    assert udfs.FIT_COMPARE(DANISH, "best") == rows[0][6] == udfs.FIT(DANISH, "pareto", "dist")


def test_statistics_are_those_of_the_tests():
    _, row = udfs.FIT_COMPARE(DANISH, None, "lognormal")
    assert row[4:6] == pytest.approx([test(DANISH, row[6], "statistic") for test in (udfs.KS_TEST, udfs.AD_TEST)])
    _, row = udfs.FIT_COMPARE([0, 1, 1, 2, 7], None, "poisson")
    assert row[4:6] == [udfs.KS_TEST([0, 1, 1, 2, 7], row[6], "statistic"), ""]


def test_statistics_cover_the_span_from_deductible_to_limit():
    claims = np.array([1.2, 1.5, 2.0, 3.1, 4.0, 9.0, 20.0])
    (only,) = fit_compare(claims, ["exponential"], 1, 6).ranked
    model = stats.expon(1, 1 / only.fit.parameters[0]).cdf
    steps = model(claims[:5])
    grid = np.linspace(0, model(6), 200_001)

    def gap(u):
        return np.searchsorted(steps, u, side="right") / 7 - u

    assert only.ks == pytest.approx(np.abs(gap(grid)).max(), abs=1e-5)
    assert only.ad == pytest.approx(
        7 * integrate.quad(lambda u: gap(u) ** 2 / u / (1 - u), 0, model(6), points=steps)[0]
    )


def test_the_true_family_wins_under_deductibles_and_limits_per_claim():
    rng = np.random.default_rng(1)
    claims = parse("lognormal(8, 1)").sample(rng, 4000)
    deductibles, limits = rng.choice([0, 1000, 3000], 4000), rng.choice([8000, 50_000], 4000)
    seen = claims > deductibles
    ranked = fit_compare(claims[seen], ["gamma", "lognormal", "lomax"], deductibles[seen], limits[seen]).ranked
    assert ranked[0].fit.dist.name == "lognormal"
    assert ranked[0].ks < 0.02 < ranked[-1].ks
    assert ranked[0].ad < 2.5 < ranked[-1].ad


@pytest.mark.parametrize("families", ["Gamma, weibull", "gamma;weibull;gamma", [["gamma", None, "weibull"]]])
def test_families_come_as_a_text_or_a_range(families):
    assert udfs.FIT_COMPARE(DANISH, "family", families) == [["gamma"], ["weibull"]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([1, 2, 3], None, "gamma, poisson"), "mixes counts and amounts"),
        (([1, 2, 3], None, "gama"), "did you mean gamma"),
        (([1, 2, 3], None, 4), "families holds 4"),
        (([0, 2, 3], "best"), "nil claims"),
        (([0, 2, 3], "best", "gamma"), "no family could be fitted, because claims holds 0"),
    ],
)
def test_refusals(arguments, words):
    assert words in reason(udfs.FIT_COMPARE, *arguments)


def test_the_winner_above_a_deductible_has_the_mean_of_the_observed_claims():
    claims = np.random.default_rng(1).exponential(100, 200) + 50
    observed = udfs.FIT_COMPARE(claims, "observed", "exponential", 50)
    assert udfs.DIST_STATS(observed, "mean") == pytest.approx(claims.mean())
    assert "use the output observed" in udfs.FIT_COMPARE(claims, None, "exponential", 50)[1][-1]
