"""What holds for every family and every combination."""

import numpy as np
import pytest
from scipy import stats

from tests.support import reason
from xl_nonlife.core.distributions import Excess, Layer, Scale, Shift, Splice, parse
from xl_nonlife.core.distributions.families.by_name import FAMILIES

PLAIN = """exponential(0.02) gamma(0.4,0.003) weibull(1.7,40) lognormal(5,1.2) normal(50,20) pareto(3.5,20)
    lomax(0.8,100) burr(2.2,1.9,2500) loglogistic(1.5,7) invgauss(1500,900) loggamma(3,4.5) gpd(-0.3,7,2)
    gev(0.2,30,5) frechet(4) gumbel(30,5) reversed_weibull(2) benktander1(2,0.5) benktander2(2,0.5) uniform(1,9)
    beta(2,0.8) cauchy(9,2) poisson(6) binomial(20,0.3) negbinomial(2,9) empirical(0.1,0.3*3,0.7,1.1,2.3*2,5.9,17)
    triangular(10,20,60) pert(10,20,60) mbbefd(3,25) swissre(3) table(0.1*2,0.3*0.5,0.7,2.3*0.25,5.9*0.6,17*0.3)
    piecewise_pareto(10:0.8,20:0,30:1,50:3.5) mix(exponential(0.01)*3,lognormal(6,1.2)*1)
    mix(poisson(1)*4,poisson(6)*1) mix(empirical(2,5)*1,gamma(2,0.5)*4) truncate(lognormal(7,1.5),500,20000)
    truncate(negbinomial(2,9),2.5,30.5) truncate(splice(gamma(2,0.1),pareto(3.5,30),30),5) zero(poisson(4),0.2)
    net(lognormal(3,1),30,10) net(poisson(9),8,2)"""
EDGES = """triangular(0,0,1) triangular(0,1,1) pert(-5,-5,3) mbbefd(1,10) mbbefd(0.1,10) swissre(8) zero(poisson(3),0)
    truncate(normal(0,1),-9,-6) truncate(gamma(2,1),100,103) net(pareto(0.8,1),5) condensed(1,2~3,4.37~2.5,9*2)
    mix(uniform(0,1)*1,uniform(2,3)*1.2) truncate(swissre(3),0.2) truncate(mix(gamma(2,1)*1,poisson(3)*1),1,6)"""
BASES = [parse(text) for text in PLAIN.split()]


def combinations(dist):
    low, high = dist.quantile([0.3, 0.85])
    if dist.support[1] <= 0:
        yield from (dist, Scale(dist, 1.1), Excess(Shift(dist, 1), 0.2), Splice(dist, dist, high, 0.1))
        return
    yield from (
        dist,
        Scale(dist, 0.1),
        Shift(dist, 0.7),
        Excess(dist, low),
        Layer(dist, low),
        Layer(dist, low, high - low),
    )
    yield Splice(dist, parse(f"gpd(0.25, {high}, {high})"), high)
    yield Splice(parse(f"uniform(0, {high})"), dist, low, 0.35)
    yield Layer(Excess(Scale(dist, 1.1), 1.1 * low), 0.1 * (high - low), high)


def chosen(position, base):
    """Every combination of one base of each kind, and in turn a quarter of those of the others."""
    plain, *combined = combinations(base)
    in_full = base.name in ("gamma", "lomax", "normal", "cauchy", "poisson", "empirical")
    return [plain, *(combined if in_full else combined[position % 4 :: 4])]


ALL = [dist for position, base in enumerate(BASES) for dist in chosen(position, base)]
ALL += map(parse, EDGES.split())
every = pytest.mark.parametrize("dist", ALL, ids=lambda dist: dist.text[:70])
P = np.array([1e-4, 0.01, 0.1, 0.3, 0.5, 0.65, 0.8, 0.9, 0.99, 0.9999])


def close(value, tolerance=1e-9):
    return pytest.approx(value, rel=tolerance, abs=1e-11)


def test_every_family_is_covered():
    assert {dist.name for dist in BASES} >= {*FAMILIES, "empirical", "table", "mix", "truncate", "zero", "net"}


@every
def test_the_quantile_inverts_the_cdf(dist):
    x = dist.quantile(P)
    assert (dist.cdf(x) >= P - 1e-10).all()
    assert (dist.cdf(x) - dist.mass(x) < P + 1e-10).all()
    assert dist.cdf(x) + dist.sf(x) == close(1)
    assert dist.quantile(dist.cdf(x)) == close(x, 1e-8)
    assert dist.isf(1 - P) == close(x, 1e-8)
    assert parse(dist.text) == dist


@every
def test_density_and_hazard_agree_with_the_cdf(dist):
    x = dist.quantile(P[1:-1] + 0.003)
    step = 1e-6 * np.minimum(
        dist.quantile(0.9) - dist.quantile(0.1), np.abs(x - dist.support[0]) + 1e-3 * (dist.mass(x) > 0)
    )
    rise, is_atom = dist.cdf(x + step) - dist.cdf(x - step), dist.mass(x) > 0
    assert dist.pdf(x) == close(np.where(is_atom, rise, rise / (2 * step)), 2e-3)
    assert dist.hazard(x) == close(dist.pdf(x) / (dist.sf(x) + dist.mass(x)))


@every
def test_the_parts_add_up_to_the_mean(dist):
    if not dist.has_moment(1):
        assert "moments only below order" in reason(lambda: dist.mean)
        return
    x = dist.quantile(P)
    x = x[x < dist.support[1]]
    assert dist.limited_moment(x) + dist.sf(x) * dist.mean_excess(x) == close(dist.mean)
    assert dist.partial_mean(-np.inf, x) + dist.partial_mean(x, np.inf) == close(dist.mean)
    assert dist.partial_mean(-np.inf, x) + x * dist.sf(x) == close(dist.limited_moment(x))
    assert dist.tvar(0) == close(dist.mean)
    assert (np.diff(dist.tvar(P)) >= -1e-9).all()


@every
def test_closed_forms_agree_with_sums_over_nodes(dist):
    with np.errstate(all="ignore"):
        assert dist._nodes(-np.inf, np.inf, 0).power(0, np.pi) == close(1)
        if dist.has_moment(1):
            assert dist._nodes(-np.inf, np.inf, 1).power(1) == close(dist.mean)
        if dist.has_moment(3):
            points = dist._nodes(-np.inf, np.inf, 3)
            assert points.power(3, dist.mean, dist.sd) == close(dist.skewness, 1e-8)
            assert dist.moment(2) == close(dist.variance + dist.mean**2)
        if dist.tail.rate > 0:
            t = min(dist.tail.rate, 1 / dist.sd) / 2
            assert dist._nodes(-np.inf, np.inf, 0).tilt(t) == close((dist.log_mgf(t), dist.tilted_mean(t)))
        else:
            assert "heavy tail" in reason(dist.log_mgf, 0.1)


@every
def test_a_grid_of_layers_adds_up(dist):
    edges = np.linspace(*dist.quantile([0.001, 0.999]), 501)
    cells, step = dist.layer_mean(edges[:-1], edges[1:]), np.diff(edges)
    assert cells.sum() == close(dist.layer_mean(edges[0], edges[-1]))
    assert (cells <= step * dist.sf(edges[:-1]) * (1 + 1e-9)).all()
    assert (cells >= step * dist.sf(edges[1:]) * (1 - 1e-9)).all()


@every
def test_samples_pass_their_own_ks_test(dist):
    rng = np.random.default_rng(5)
    x = dist.sample(rng, 3000)
    # Spreading each atom over its probability makes F(X) uniform.
    uniform = dist.cdf(x) - rng.random(x.size) * dist.mass(x)
    assert stats.kstest(uniform, "uniform").pvalue > 1e-4


@pytest.mark.parametrize("dist", BASES, ids=lambda dist: dist.name)
def test_results_scale_with_the_unit(dist):
    x = dist.quantile([0.2, 0.7])
    for unit in (1e-9, 1e12):
        scaled = Scale(dist, unit)
        assert scaled.cdf(x * unit) == close(dist.cdf(x))
        assert scaled.partial_mean(*x * unit) / unit == close(dist.partial_mean(*x))


@pytest.mark.parametrize("text", ["gamma(100, 0.5)", "gumbel(300, 1)"])
def test_a_fine_grid_runs_on_through_the_underflow_of_s(text):
    dist = parse(text)
    edges = np.linspace(0, dist.inverse_logsf(-800), 100_001)
    assert dist.layer_mean(edges[:-1], edges[1:]).sum() == close(dist.mean)
