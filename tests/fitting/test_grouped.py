"""Claims in bands, censored claims beside fitdistrplus, and the frequency that goes with a severity."""

import numpy as np
import pytest
from pytest import approx

from tests.support import reason, run_r
from xl_nonlife import udfs
from xl_nonlife.core.distributions import parse

IN_R = {"lognormal": "lnorm", "weibull": "weibull", "gamma": "gamma", "loglogistic": "llogis"}
FITDISTCENS = """lapply(seq_along(data$family), function(i) fitdistcens(
    data.frame(left = data$left[i, ], right = data$right[i, ]), data$family[i])$loglik)"""


def random_samples(seed):
    rng = np.random.default_rng(seed)
    return [(family, rng.lognormal(rng.uniform(0, 2), rng.uniform(0.5, 1.3), 150)) for family in [*IN_R] * 2]


def logliks_in_r(samples, left, right):
    finite = [[None if x == np.inf else x for x in row] for row in np.array(right).tolist()]
    data = {"family": [IN_R[family] for family, _ in samples], "left": np.array(left).tolist(), "right": finite}
    return run_r(FITDISTCENS, data, ("actuar", "fitdistrplus"))


def test_a_grouped_fit_is_never_below_fitdistrplus():
    samples, edges = random_samples(1), np.array([0, 0.5, 1, 2, 4, 8, 16, np.inf])
    bands = [edges.searchsorted(claims) - 1 for _, claims in samples]
    theirs = logliks_in_r(samples, [edges[band] for band in bands], [edges[band + 1] for band in bands])
    for (family, _), band, loglik in zip(samples, bands, theirs, strict=True):
        counts = np.bincount(band, minlength=7).tolist()
        ours = udfs.FIT_GROUPED(edges[:-1].tolist(), [*edges[1:-1].tolist(), None], counts, family, "loglik")
        assert loglik - 1e-9 <= ours <= loglik + 1e-2


def test_a_censored_fit_is_never_below_fitdistrplus():
    samples = random_samples(2)
    caps = [float(np.quantile(claims, 0.85)) for _, claims in samples]
    capped = [np.minimum(claims, cap) for (_, claims), cap in zip(samples, caps, strict=True)]
    theirs = logliks_in_r(samples, capped, [np.where(x < x.max(), x, np.inf) for x in capped])
    for (family, _), claims, cap, loglik in zip(samples, capped, caps, theirs, strict=True):
        assert loglik - 1e-9 <= udfs.FIT(claims.tolist(), family, "loglik", None, None, cap) <= loglik + 1e-2


@pytest.mark.parametrize(
    "text",
    ["lomax(2, 300)", "burr(2, 1.5, 400)", "gpd(0.4, 150, 100)", "pareto(1.3, 100)", "invgauss(400, 300)"],
)
def test_counts_in_proportion_to_a_distribution_give_it_back(text):
    dist, edges = parse(text), [100, 150, 250, 500, 1000, 4000]
    counts = np.rint(-1e10 * np.diff(dist.sf([*edges, np.inf]))).tolist()
    observed = parse(udfs.FIT_GROUPED(edges[::-1], [None, *edges[:0:-1]], counts[::-1], dist.name, "observed"))
    assert observed.sf([300, 9000]) == approx(dist.sf([300, 9000]) / dist.sf(100), rel=1e-4)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([10, 20], [0, 10], [5, 3], "exponential"), "not above its lower"),
        (([0, 0, 0], [10, 20, 30], [5, 8, 9], "gamma"), "overlaps"),
        (([0, 10], [10, None], [5, 3], "gamma"), "too few"),
        (([0, 10], [10, None], [0.6, 0.4], "exponential"), "whole number"),
        (([0, 10, 20], [10, 20, None], [5, 3, 2], "pareto"), "fit lomax"),
        (([0, 10, 20], [10, 20, None], [5, 3, 2], "pert"), "not fitted"),
    ],
)
def test_refusals(arguments, words):
    assert words in reason(udfs.FIT_GROUPED, *arguments)


def test_a_fit_with_a_deductible_points_to_observed():
    claims = [120, 340, 560, 900, 2100]
    assert "observed" in str(udfs.FIT(claims, "exponential", None, None, 100))
    assert udfs.FIT(claims, "lognormal", "observed") == udfs.FIT(claims, "lognormal", "dist")


@pytest.mark.parametrize("family", ["poisson", "negbinomial"])
def test_risks_stand_for_repeated_counts(family):
    counts, risks = [0, 1, 2, 3, 6], [70, 18, 7, 4, 1]
    table = udfs.FREQUENCY_FIT(["Claims", *counts, "Total"], None, None, family, ["Policies", *risks, 100])
    repeated = udfs.FREQUENCY_FIT(np.repeat(counts, risks).tolist(), None, None, family)
    assert [row[1] for row in table[1:6]] == approx([row[1] for row in repeated[1:6]])
    one, many = (parse(udfs.FREQUENCY_FIT(counts, "dist", None, family, risks, volume)) for volume in (None, 50))
    assert (many.mean, many.variance) == approx((50 * one.mean, 50 * one.variance))
    assert "swap" in reason(udfs.FREQUENCY_FIT, risks[:4], None, None, family, counts[:4])
