import numpy as np
import pytest

from tests.workbooks import named, opened, pasted, template, values
from xl_nonlife.core import aggregate, distributions, extremes


def test_it_opens_with_the_published_figures():
    book = opened(template("large_claims"))
    assert (round(named(book, "storm_alpha")[0], 2), named(book, "storm_frequency")[0]) == (0.98, pytest.approx(0.75))
    assert (round(named(book, "storm_expected")[0], 1), round(named(book, "storm_chance")[0], 2)) == (180.4, 0.02)
    # McNeil (1997)
    assert [named(book, f"tail_{name}")[0] for name in ("u", "exceedances")] == [10, 109]
    assert named(book, "tail_xi") == [pytest.approx(0.497, abs=1e-3)]


@pytest.mark.parametrize(("count", "unit", "header"), [(6000, 1e7, []), (50, 0.01, [["Paid"]])])
def test_other_data_gives_the_cores_results(count, unit, header):
    claims = unit * (1 + np.random.default_rng(3).pareto(1.8, count))
    rows = header + claims[:, None].tolist()
    terms = {"storm_threshold": 1.2 * unit, "storm_cover": 30 * unit, "layer_attachment": 8 * unit, "layer_limit": unit}
    data = dict.fromkeys(("storm_losses", "hill_claims", "tail_claims"), rows)
    book = pasted("large_claims", **data, **{name: [[value]] for name, value in terms.items()})

    pareto = distributions.family("pareto", extremes.pareto_mle(claims, 1.2 * unit, True), 1.2 * unit)
    expected = np.sum(claims >= 1.2 * unit) / 20 * pareto.limited_moment(30 * unit, 1)
    assert named(book, "storm_expected") == [pytest.approx(expected)]
    assert named(book, "hill_alpha") == [pytest.approx(extremes.hill(claims, count // 4).alpha)]

    fit = extremes.gpd_fit(claims, named(book, "tail_u")[0])
    assert named(book, "tail_xi") == [pytest.approx(fit.xi)]
    assert fit.exceedances == pytest.approx(max(count / 20, 25), rel=0.1)
    levels = named(book, "tail_levels")
    for u, _, _, *var in values(book["Tail risk"], "B17:I22"):
        assert var == pytest.approx(extremes.gpd_var(claims, u, levels).var)
    for u, _, _, *shortfall in values(book["Tail risk"], "B26:I31"):
        assert shortfall == pytest.approx(extremes.gpd_es(claims, u, levels))

    frequency = distributions.family("poisson", fit.exceedances / 11)
    price = aggregate.layer_price(frequency, fit.dist, 8 * unit, unit, 0, 1, 1)
    assert named(book, "layer_premium") == [pytest.approx(price.premium, rel=1e-3)]
    burning_cost = np.clip(claims - 8 * unit, 0, unit).sum() / 11
    assert named(book, "layer_burning_cost") == [pytest.approx(burning_cost)]


def test_settings_left_from_other_data_are_flagged_and_an_infinite_shortfall_is_said():
    claims = (1e4 * (1 + np.random.default_rng(1).pareto(0.6, (400, 1)))).tolist()
    book = pasted("large_claims", storm_losses=claims, storm_threshold=[[5000]], tail_claims=claims)
    assert "far below the smallest loss" in book["Storm and flood"]["D13"].value
    assert "check that it suits the data" in book["Layer price"]["D15"].value
    assert values(book["Tail risk"], "F9:F13") == [["infinite"]] * 5


def test_capped_claims_are_censored_at_the_limit():
    claims = np.minimum(50 * (1 + np.random.default_rng(2).pareto(1.2, 900)), 1500)
    data = dict.fromkeys(("storm_losses", "hill_claims", "tail_claims"), claims[:, None].tolist())
    book = pasted("large_claims", **data, storm_limit=[[1500]], hill_limit=[[1500]], tail_limit=[[1500]])
    alpha = (np.sum(claims < 1500) - 1) / np.log(claims / 50).sum()
    assert named(book, "storm_alpha") == [pytest.approx(alpha)]
    assert named(book, "hill_alpha") == [pytest.approx(extremes.hill(claims, 225, limit=1500).alpha)]
    assert named(book, "tail_xi") == [pytest.approx(extremes.gpd_fit(claims, named(book, "tail_u")[0], limit=1500).xi)]
