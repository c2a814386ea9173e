"""Towers, ceded and retained losses, burning cost and exposure rating."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support import reason
from xl_nonlife import udfs
from xl_nonlife.core.distributions import parse
from xl_nonlife.core.pricing import wide_layers

EXPOSURE = [[2020, 400], [2021, 600]]


def simulated_years(rng, counts, draw, attachment, limit):
    """The gross sums, and those within the layer."""
    claims, year = draw(rng, counts.sum()), np.repeat(np.arange(counts.size), counts)
    return (np.bincount(year, x, counts.size) for x in (claims, np.clip(claims - attachment, 0, limit)))


@pytest.mark.parametrize("terms", [(100, 0, None), (None, 0, None), (100, 25, 0), (40, 0, 0.5), (None, 60, None)])
def test_ceded_and_retained_add_up_and_agree_with_a_simulation(terms):
    limit, deductible, reinstatements = terms
    ceded, retained = (
        parse(udfs.LAYER_PRICE("negbinomial(4, 5)", "lognormal(3, 1)", 50, limit, output, deductible, reinstatements))
        for output in ("ceded", "retained")
    )
    assert ceded.mean + retained.mean == approx(5 * np.exp(3.5), rel=1e-5)
    assert ("simulation" in retained.text) == (deductible > 0 or reinstatements is not None)
    rng = np.random.default_rng(7)
    counts = rng.negative_binomial(4, 4 / 9, 300_000)
    gross, within = simulated_years(rng, counts, lambda rng, n: rng.lognormal(3, 1, n), 50, limit)
    paid = np.clip(within - deductible, 0, None if reinstatements is None else (1 + reinstatements) * limit)
    net = gross - paid
    assert ceded.mean == approx(paid.mean(), rel=0.015)
    assert retained.quantile([0.5, 0.99]) == approx(np.quantile(net, [0.5, 0.99]), rel=0.015)
    assert (retained.sd, retained.tvar(0.9)) == approx((net.std(), np.sort(net)[-30_000:].mean()), rel=0.015)


def test_retained_with_thousands_of_small_claims_draws_only_the_large_ones():
    retained = parse(udfs.LAYER_PRICE(5000, "lognormal(3, 1)", 300, 200, "retained", 100, 1))
    assert retained.tvar(1e-3) == approx(retained.mean, rel=2e-4)
    assert retained.quantile(0.8413) - retained.quantile(0.5) == approx(retained.sd, rel=0.03)


@pytest.mark.parametrize("size", [0.8, 10])
def test_a_year_with_many_large_claims_has_many_small_ones_under_a_negative_binomial(size):
    frequency = f"negbinomial({size}, 60)"
    retained = parse(udfs.LAYER_PRICE(frequency, "lognormal(3, 1)", 40, 100, "retained", 100, 3))
    rng = np.random.default_rng(7)
    counts = rng.negative_binomial(size, size / (size + 60), 100_000)
    gross, within = simulated_years(rng, counts, lambda rng, n: rng.lognormal(3, 1, n), 40, 100)
    net = gross - np.clip(within - 100, 0, 400)
    assert stats.ks_2samp(retained.sample(rng, 100_000), net).pvalue > 0.001
    assert retained.quantile([0.5, 0.99]) == approx(np.quantile(net, [0.5, 0.99]), rel=0.03)


def test_the_seed_decides_a_simulated_retention():
    texts = [udfs.LAYER_PRICE(2, "gamma(2, 0.1)", 20, 10, "retained", 5, 0, None, seed) for seed in (1, 1, 2)]
    first, again, other = (udfs.DIST_QUANTILE(text, 0.9) for text in texts)
    assert first == again != other


def test_a_tower_is_its_layers_and_a_blank_limit_is_unlimited():
    tower = [["Attachment"], [100], [200], [None]], [["Limit"], [100], [None], [None]]
    assert udfs.LAYER_PRICE(3, "pareto(2, 50)", *tower, "expected_loss") == [[""], [approx(37.5)], [approx(37.5)], [""]]
    table = udfs.LAYER_PRICE(3, "pareto(2, 50)", *tower)
    assert table[2][:4] == [200, "unlimited", approx(37.5), ""]
    assert table[1][6:8] == [approx(1 - np.exp(-0.75)), 0]


def test_rates_for_each_reinstatement_where_every_claim_is_a_total_loss():
    above = stats.poisson.sf(np.arange(4), 1.5)
    expected = 100 * (above[:3].sum() + above[3] / 2) / (1 + above[0] + 0.5 * above[1] + 2 * above[2] / 2)
    layer = 1.5, "pareto(2, 500)", 50, 100
    assert udfs.LAYER_PRICE(*layer, "premium", 0, 2.5, [1, 0.5, 2]) == approx(expected)
    assert udfs.LAYER_PRICE(*layer, "exhaustion_probability", 100, 1) == approx(above[2])
    assert "3 rates for 2 reinstatements" in reason(udfs.LAYER_PRICE, *layer, "premium", 0, 2, [1, 0.5, 2])
    assert "has a gap" in reason(udfs.LAYER_PRICE, *layer, "premium", 0, 2, [1, None, 2])


@pytest.mark.parametrize(
    ("frequency", "deductible", "count"), [([1, 3, 9], 1, 0), ("negbinomial(2, 4)", 1, 0), (4, 1, 1)]
)
def test_the_short_cut_for_a_wide_layer_agrees_with_the_grids(monkeypatch, frequency, deductible, count):
    def figures():
        outputs = "sd", "exhaustion_probability"
        return [udfs.LAYER_PRICE(frequency, "pareto(1.3, 1)", 2, 5000, name, deductible, count) for name in outputs]

    short_cut = figures()
    monkeypatch.setattr(wide_layers, "_WIDE", np.inf)
    assert short_cut == approx(figures(), rel=1.5e-3, abs=0)


def test_a_total_loss_at_the_annual_limit_counts_once_in_the_sd():
    # A little more annual limit changes next to nothing, and takes the cap off the atom.
    at_the_atom, beside_it = (
        parse(udfs.LAYER_PRICE(4, "pareto(1.3, 1)", 2, 5000, "ceded", 0, count)).sd for count in (0, 0.01)
    )
    assert at_the_atom == approx(beside_it, rel=1e-3)


def test_burning_cost_reads_headings_totals_labels_and_rows():
    years, claims = ["Year", "UY2020", "UY2020", "Total"], ["Claim", 150, 900, 1050]
    dressed = [["Year", "Premium"], *EXPOSURE, ["Total", 1000], [None, None]]
    for exposure in (dressed, list(zip(*dressed[:4], strict=True)), list(zip(*EXPOSURE, strict=True))):
        assert udfs.BURNING_COST(years, claims, exposure, 100, "burning_cost", 200) == 0.25
    assert udfs.BURNING_COST(years, claims, EXPOSURE[::-1], 100, "loss", 200) == [[0], [250]]
    assert udfs.BURNING_COST(years, claims, EXPOSURE, 0, "indexed", None, 0.1) == [[approx(181.5)], [approx(1089)]]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({0: [43900, 44000]}, "turn dates into years"),
        ({0: [150, 900], 1: [2020, 2020]}, "no row for the year 150"),
        ({2: [[400, 2020], [600, 2021]]}, "no row for the year 2020"),
        ({2: [[2020, 400], [2020, 600]]}, "2020 twice"),
        ({2: [[2020, 400, 1], [2021, 600, 1], [2022, 500, 1]]}, "two columns"),
        ({6: 5}, "0.05 for 5 %"),
        ({6: 1.05}, "0.05 for 5 %"),
        ({6: [[2020, 0.02], [2021, 0.05], [2022, 0.03]]}, "not an index"),
        ({6: [[2020, 100], [2021, 104]]}, "index of the target year"),
        ({7: 1}, "year of cover"),
        ({5: None, 9: 1}, "no limit to reinstate"),
    ],
)
def test_slips_in_a_burning_cost(changes, words):
    arguments = [[2020, 2020], [150, 900], EXPOSURE, 100, "burning_cost", 200, None, None, None, None]
    assert words in reason(udfs.BURNING_COST, *(changes.get(at, value) for at, value in enumerate(arguments)))


def test_exposure_rating_is_the_layer_on_a_mixture_of_the_bands():
    sums, premiums = ["SI", 400, 2500, 8000, "Total"], ["Premium", 50, 30, 80, 160]
    curves = ["Curve", "swissre(2)", "swissre(3)", "mbbefd(1, 20)", None]
    counts = np.ravel(udfs.EXPOSURE_RATE(sums, premiums, curves, 0, "frequency", None, 0.7))
    claim = udfs.DIST_MIX(list(map(udfs.DIST_SCALE, curves[1:4], sums[1:4])), counts.tolist())
    rated = udfs.EXPOSURE_RATE(sums, premiums, curves, 1000, "total_loss", 4000, 0.7)
    assert rated == approx(udfs.LAYER_PRICE(counts.sum(), claim, 1000, 4000, "expected_loss"))
    assert udfs.EXPOSURE_RATE(sums, premiums, curves, 0, "total_loss") == approx(160)


def test_slips_in_an_exposure_rating():
    profile = [400, 2500, 8000], [50, 30, 10]
    assert "0.65 for 65 %" in reason(udfs.EXPOSURE_RATE, *profile, "swissre(3)", 1000, None, None, 65)
    assert "such as swissre(3)" in reason(udfs.EXPOSURE_RATE, *profile, [2, 3, 4], 1000)
    assert "2 curves for 3 bands" in reason(udfs.EXPOSURE_RATE, *profile, ["swissre(2)", None, "swissre(3)"], 1000)
    assert "like a total" in reason(udfs.EXPOSURE_RATE, [400, 2500, 8000, 900], [50, 30, 10, 90], "swissre(3)", 1000)
