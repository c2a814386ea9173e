import numpy as np
import pytest
from scipy import integrate, stats

from tests.support import reason
from xl_nonlife import udfs
from xl_nonlife.core.capital import independent_sum
from xl_nonlife.core.distributions import Empirical, Layer, parse

LEVELS = np.array([0.001, 0.05, 0.3, 0.5, 0.92, 0.995, 0.9999])
CAPPED, LISTED = "layer(pareto(1.5, 1), 2, 10)", "empirical(1, 2, 5.5, 17)"


def total(*lines):
    return parse(independent_sum([parse(line) for line in lines]).text)


def compounds(first, second, severity):
    return [f"compound({n}, {severity})" for n in (first, second)], f"compound({first + second}, {severity})"


# Each sum is of a family that is closed under addition.
@pytest.mark.parametrize(
    ("lines", "known"),
    [
        (["gamma(2, 0.1)", "gamma(3.5, 0.1)"], "gamma(5.5, 0.1)"),
        (["gamma(0.1, 1e-9)", "gamma(0.2, 1e-9)"], "gamma(0.3, 1e-9)"),
        (["normal(-100, 30)", "normal(20, 40)"], "normal(-80, 50)"),
        (["normal(1, 1)"] * 9, "normal(9, 3)"),
        (["normal(1e9, 1e8)", "normal(1, 1)"], "normal(1000000001, 1e8)"),
        (["poisson(3)", "poisson(1000)"], "poisson(1003)"),
        (["poisson(20000)", "poisson(30000)"], "poisson(50000)"),
        (["gamma(2, 1)", "empirical(7)", "empirical(-9)"], "shift(gamma(2, 1), -2)"),
        (["table(0*0.9, 100*0.1)", "gamma(2, 1)"], "mix(gamma(2, 1)*0.9, shift(gamma(2, 1), 100)*0.1)"),
        (
            ["scale(compound(3, exponential(1)), 10)", "shift(compound(2, exponential(0.1)), -5)"],
            "shift(compound(5, exponential(0.1)), -5)",
        ),
        compounds(0.05, 0.2, "lognormal(0, 2)"),
        compounds(50, 5000, "pareto(0.8, 1)"),
        compounds(2, 3, CAPPED),
        compounds(2, 3, LISTED),
        compounds(50, 5000, LISTED),
    ],
    ids=str,
)
def test_sums_keep_the_promise(lines, known):
    found, known = total(*lines), parse(known)
    x = known.quantile(LEVELS)
    assert found.quantile(LEVELS) == pytest.approx(x, rel=1e-3, abs=1e-12)
    assert found.sf(x) == pytest.approx(known.sf(x), rel=1e-3)
    assert found.cdf(x) == pytest.approx(known.cdf(x), rel=1e-3)
    assert found.mass(x) == pytest.approx(known.mass(x), rel=1e-3)
    assert found.layer_mean(x[:-1], x[1:]) == pytest.approx(known.layer_mean(x[:-1], x[1:]), rel=1e-3)
    if known.has_moment(3):
        assert found.tvar(LEVELS) == pytest.approx(known.tvar(LEVELS), rel=1e-3)
        assert (found.mean, found.sd, found.skewness) == pytest.approx((known.mean, known.sd, known.skewness))


def test_two_unlike_heavy_tails_agree_with_quadrature():
    first, second = stats.lomax(0.7, scale=2), stats.lognorm(2, scale=50)
    found = total("lomax(0.7, 2)", "lognormal(3.912023005428146, 2)")
    for x in (5.0, 300.0, 1e7):
        halves = (
            integrate.quad(lambda p, a=a, b=b, x=x: b.sf(x - a.ppf(p)), 0, a.cdf(x / 2))[0]
            for a, b in ((first, second), (second, first))
        )
        assert found.sf(x) == pytest.approx(sum(halves) + first.sf(x / 2) * second.sf(x / 2), rel=1e-3)
    assert "infinite" in reason(lambda: found.tvar(0.99))


@pytest.mark.parametrize("size", [30, 1001])
def test_lists_agree_with_all_their_pairs(size):
    random = np.random.default_rng(1)
    first, second = random.lognormal(3, 1, size), random.normal(0, 30, size)
    found, known = independent_sum([Empirical(first), Empirical(second)]), Empirical(np.add.outer(first, second))
    assert found.quantile(LEVELS[:-1]) == pytest.approx(known.quantile(LEVELS[:-1]), rel=1e-3)
    assert found.tvar(LEVELS[:-1]) == pytest.approx(known.tvar(LEVELS[:-1]), rel=1e-3)


def test_atoms_are_found_in_spite_of_rounding():
    found = total("empirical(0.1, 1000000.7)", "empirical(0.2, 5)")
    assert found.cdf([0.29, 0.3, 5.1, 1000000.9]) == pytest.approx([0, 0.25, 0.5, 0.75])
    assert found.pdf([0.3, 0.4, 1000000.9]) == pytest.approx([0.25, 0, 0.25])


def test_it_serves_like_any_distribution():
    found, known = total("gamma(2, 0.1)", "gamma(3, 0.1)"), parse("gamma(5, 0.1)")
    assert Layer(found, 60, 40).variance == pytest.approx(Layer(known, 60, 40).variance, rel=1e-3)
    assert found.pdf(50) == pytest.approx(known.pdf(50), rel=1e-3)
    assert found.log_mgf(0.05) == pytest.approx(known.log_mgf(0.05))
    assert found.sample(np.random.default_rng(1), 20_000).std() == pytest.approx(known.sd, rel=0.03)
    as_severity = [udfs.DIST_QUANTILE(udfs.COMPOUND(3.0, each.text), 0.99) for each in (found, known)]
    assert as_severity[0] == pytest.approx(as_severity[1], rel=1e-3)


def test_what_no_grid_resolves_is_refused():
    assert "finest grid" in reason(total("table(0*0.99, 1e9*0.01)", "gamma(2, 1)").sf, 1e9 + 2)
    assert "above or below" in reason(total("table(0*0.995, 100*0.005)", "gamma(2, 1)").quantile, 0.995)
    assert "DIST_TRUNCATE" in reason(total, "cauchy(0, 1)", "normal(0, 1)")


def test_a_typed_sum_takes_any_number_of_lines():
    lines = [f"gamma({shape}, 0.1)" for shape in (1, 2, 3, 4, 5)]
    assert udfs.DIST_QUANTILE(f"sum({', '.join(lines)})", 0.9) == pytest.approx(
        stats.gamma(15, scale=10).ppf(0.9), 1e-3
    )
