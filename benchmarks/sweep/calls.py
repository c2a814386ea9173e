"""A realistic call of every worksheet function. `size` is 1 for the usual amount of data, and 10 for ten times it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.harness import cells
from xl_nonlife import udfs

# The function's name, what sets this call apart from its others, and the arguments.
Call = tuple[str, str, tuple[Any, ...]]

SPLICE = "splice(gamma(2, 0.001), gpd(0.4, 2000, 5000), 5000, 0.05)"
MIXTURE = "mix(lognormal(mu=7, sigma=1)*0.9, pareto(alpha=2.5, threshold=5000)*0.1)"
TOTAL = f"compound(negbinomial(mean=200, size=20), layer({SPLICE}, 500, 100000))"
DISTRIBUTIONS = {
    "a lognormal": "lognormal(7, 1.2)",
    "a splice": SPLICE,
    "a mixture": MIXTURE,
    "a compound of a layer of a splice": TOTAL,
    "a layer of a compound of a mixture": f"layer(compound(20, {MIXTURE}), 30000, 500000)",
    "a sum of compounds": f"sum(compound(50, {SPLICE}), compound(20, {MIXTURE}), lognormal(10, 0.5))",
}


def calls(size: int) -> Iterator[Call]:
    for topic in (_reserving, _credibility, _claims, _distributions, _totals, _treaties, _capital, _small):
        yield from topic(size, np.random.default_rng(1))


def _each(names: str, case: str, *arguments: Any) -> Iterator[Call]:
    return ((name, case, arguments) for name in names.split())


def _reserving(size: int, rng: np.random.Generator) -> Iterator[Call]:
    """Ten years by quarters; ten times the cells are about ten years by months."""
    n = round(40 * size**0.5)
    ages = np.arange(1, n + 1)
    known = np.where(ages[:, None] + ages <= n + 1, 1.0, np.nan)
    developed = -np.expm1(-5 * ages / n)
    paid = (1e6 * np.diff(developed, prepend=0) * rng.gamma(20, 0.05, (n, n))).cumsum(axis=1)
    incurred = paid + 8e5 * (1 - developed) * rng.gamma(50, 0.02, (n, n))
    reported = np.round(rng.normal(5000, 100, (n, 1)) * developed**0.3)
    closed = np.round(0.98 * reported * developed**0.7)
    paid, incurred, closed, reported = (cells(part * known) for part in (paid, incurred, closed, reported))
    premium, case = cells(rng.normal(1.4e6, 5e4, n)), f"{n}×{n}"
    yield from _each("BACKTEST BOOTSTRAP_MACK BOOTSTRAP_ODP CHAINLADDER CLARK DE_VYLDER D_CHAINLADDER", case, paid)
    yield from _each("GLM_RESERVE LONDON_CHAIN LONDON_PIVOT MACK MARGINAL_SUMS MERZ_WUTHRICH", case, paid)
    yield from _each("TRI_CUMULATIVE TRI_INCREMENTAL TRI_LINK_RATIOS TRI_TESTS", case, paid)
    yield from _each("ADDITIVE BENKTANDER BORNHUETTER_FERGUSON CAPE_COD", case, paid, premium)
    yield from _each("CASE_OUTSTANDING MUNICH_CHAINLADDER", case, paid, incurred)
    yield from _each("BOOTSTRAP_MACK BOOTSTRAP_ODP", f"{case}, one year", paid, *[None] * 11, 1.0)
    yield "GLM_RESERVE", f"{case}, gamma", (paid, None, None, 2.0)
    yield "ACTUAL_VS_EXPECTED", case, (paid, cells(1 / developed[:-1]))
    yield "BERQUIST_SHERMAN", case, (paid, incurred, closed, reported)
    yield "TRI_INDEX", case, (paid, 0.01)
    yield "NONLIFE_READ", case, (paid, "triangle")
    quarters = (("origin", *(3.0 * ages).tolist()), *((f"{1990 + i // 4} Q{i % 4 + 1}", *paid[i]) for i in range(n)))
    yield "TRI_GRAIN", case, (quarters, "year")
    yield "TAIL_FIT", f"{n} factors", (cells(developed[1:] / developed[:-1]),)
    yield "PATTERN", f"{n} ages", (cells(3.0 * ages), cells(1 / developed), cells(3.0 * ages[:-1] + 1))

    rows = 20_000 * size
    start, amounts = rng.integers(42005, 45657, rows).astype(float), cells(rng.lognormal(7, 1, rows))
    paid_on = np.minimum(start + rng.exponential(300, rows).round(), 45657)
    yield "TRIANGLE", f"{rows:,} payments", (cells(start), cells(paid_on), amounts)
    yield "UNEARNED_PREMIUM", f"{rows:,} policies", (cells(start), cells(start + 365), amounts, 45657.0)
    dates, years = np.linspace(42005, 45657, 20 * size).round(), np.arange(2015.0, 2025)
    yield "ON_LEVEL", f"{dates.size} changes", (cells(dates), cells(rng.normal(0.01, 0.02, dates.size)), cells(years))


def _credibility(size: int, rng: np.random.Generator) -> Iterator[Call]:
    risks = 1000 * size
    weights = rng.lognormal(3, 1, (risks, 10))
    level = rng.normal(rng.normal(100, 15, (risks, 1)), 60 / np.sqrt(weights))
    ratios, case = cells(level + rng.normal(2, 2, (risks, 1)) * np.arange(10)), f"{risks:,} risks"
    yield "BUHLMANN", case, (ratios,)
    yield from _each("BUHLMANN_STRAUB HACHEMEISTER", case, ratios, cells(weights))
    yield "HACHEMEISTER", f"{case} without a trend", (cells(level), cells(weights))
    yield "JEWELL", case, (ratios, cells(weights), tuple((f"group {risk % 20}",) for risk in range(risks)))
    counts, case = cells(rng.negative_binomial(5, 0.3, 100 * size).astype(float)), f"{100 * size:,} counts"
    yield "BAYES_CREDIBILITY", case, (counts, "poisson", "gamma(10, 1)")
    yield "FREQUENCY_FIT", case, (counts,)


def _claims(size: int, rng: np.random.Generator) -> Iterator[Call]:
    amounts = 1000 * rng.pareto(2.5, 5000 * size) ** 0.7
    claims, case, u = cells(amounts), f"{amounts.size:,} claims", 1500.0
    yield from _each("PLOT_BOX PLOT_DENSITY PLOT_ECDF PLOT_GPD_STABILITY PLOT_HILL PLOT_LOSS_INDEX", case, claims)
    yield from _each("PLOT_MEAN_EXCESS FIT_COMPARE PARETO_MLE", case, claims)
    yield from _each("GPD_FIT", case, claims, u)
    yield from _each("GPD_ES GPD_VAR", case, claims, u, 0.995)
    yield "GPD_VAR", f"{case}, with bounds", (claims, u, 0.995, "table")
    yield "GPD_TAIL", case, (claims, u, 10_000.0)
    yield "HILL", case, (claims, 200.0)
    yield "GPD_PRIOR", case, (claims, u, 10.0)
    yield "GPD_BAYES", case, (claims, u, 10.0, f"gamma({40 * size}, 1)", "gamma(4, 12)", "gamma(4, 0.006)")
    for family in ("gamma", "burr", "gev"):
        yield "FIT", f"{case}, {family}", (claims, family)
    deductibles = rng.choice([50.0, 100.0, 250.0], amounts.size)
    seen = amounts > deductibles
    terms = None, None, cells(deductibles[seen]), 5000.0
    yield "FIT_COMPARE", f"{case} with deductibles and a limit", (cells(amounts[seen]), *terms)
    for name, dist in DISTRIBUTIONS.items():
        drawn = claims if "compound" not in name else cells(rng.lognormal(12, 0.2, 100 * size))
        # The Anderson–Darling test takes no distribution with jumps.
        names = "KS_TEST PLOT_LOGLOG PLOT_QQ" + " AD_TEST" * ("layer" not in name)
        yield from _each(names, f"{len(drawn):,} amounts, {name}", drawn, dist)
    edges = np.append(0, np.geomspace(100, 5000, 10 * size))
    bands = edges, np.append(edges[1:], 1e99), np.histogram(amounts, np.append(edges, np.inf))[0].astype(float)
    yield "FIT_GROUPED", f"{edges.size} bands", (*map(cells, bands), "burr")
    maxima = cells(amounts.reshape(-1, 100).max(axis=1))
    yield "GEV_FIT", f"{len(maxima)} maxima", (maxima,)
    yield "GEV_RETURN_LEVEL", f"{len(maxima)} maxima", (maxima, 200.0)
    lines = tuple((f"line {row % 7}",) for row in range(amounts.size))
    for method in ("fft", "simulation"):
        yield "OPRISK_CAPITAL", f"{case}, {method}", (lines, claims, 10.0, u, None, None, method)
    yield "DIST_SPLICE", case, (cells(amounts.round(2)[: 1000 * size]), "gpd(0.3, 700, 1500)", u)


def _distributions(size: int, rng: np.random.Generator) -> Iterator[Call]:
    levels, amounts = cells(np.linspace(0.5, 0.995, 20 * size)), cells(np.geomspace(1000, 150_000, 20 * size))
    for name, dist in DISTRIBUTIONS.items():
        case = f"{20 * size} values, {name}"
        yield from _each("DIST_QUANTILE DIST_TVAR", case, dist, levels)
        yield from _each("DIST_CDF DIST_SF DIST_PDF DIST_HAZARD DIST_LEV", case, dist, amounts)
        yield from _each("DIST_LOSS_INDEX DIST_MEAN_EXCESS", case, dist, amounts)
        yield "DIST_LEV", f"{case}, order 2", (dist, amounts, 2.0)
        yield "DIST_PARTIAL_MEAN", case, (dist, 500.0, amounts)
        yield "ILF", case, (dist, amounts, 100_000.0)
        yield "DIST_SAMPLE", f"{10_000 * size:,} values, {name}", (dist, 10_000.0 * size)
        yield "DISCRETIZE", f"{1000 * size:,} points, {name}", (dist, 500 / size, 1000.0 * size)
        yield from _each("DIST_STATS DIST_TAIL", name, dist)
        yield from _each("DIST_EXCESS DIST_LAYER DIST_SHIFT DIST_TRUNCATE", name, dist, 20_000.0)
        yield from _each("DIST_MOMENT DIST_SCALE", name, dist, 1.5)
        yield "TAIL_COMPARE", name, (dist, "pareto(2, 1000)")
        for principle, a in (("sd", 0.2), ("tvar", 0.99), ("wang", 0.3)):
            yield "PREMIUM", f"{principle}, {name}", (dist, principle, a)
    yield "DIST_NORMING", "a splice", (SPLICE, 100.0 * size)
    n = 10 * size
    yield "DIST_MIX", f"{n} parts", (tuple((f"lognormal({5 + i / n}, 1)",) for i in range(n)), cells(np.full(n, 1 / n)))
    yield "DIST_PIECEWISE_PARETO", f"{n} pieces", (cells(np.geomspace(1e3, 1e6, n)), cells(np.linspace(0.8, 2.5, n)))
    events = 10_000 * size
    yield "DIST_TABLE", f"{events:,} events", (cells(rng.lognormal(14, 2, events)), cells(rng.random(events) / events))


def _totals(size: int, rng: np.random.Generator) -> Iterator[Call]:
    frequency, levels = 200.0 * size, cells(np.array([0.9, 0.99, 0.995]))
    claims = cells(rng.lognormal(7, 1, 1000).round())
    with_tail = udfs.DIST_SPLICE(claims, "gpd(0.3, 2000, 4000)", 4000.0)
    severities = {"a splice": SPLICE, "a mixture": MIXTURE, "claims": claims, "claims with a fitted tail": with_tail}
    for name, severity in severities.items():
        case = f"{frequency:,.0f} a year, {name}"
        yield "COMPOUND", case, (frequency, severity)
        yield "AGGREGATE_COMPARE", case, (frequency, severity, levels)
        yield "EXCEEDANCE", case, (frequency, severity, 5000.0)
        yield "RUIN_PROBABILITY", f"{20 * size} values, {name}", (severity, 0.2, cells(np.linspace(0, 1e5, 20 * size)))
    yield "DIST_QUANTILE", "a compound of gamma(1e-5, 1)", (f"compound({10 * size}, gamma(1e-5, 1))", 0.995)


def _treaties(size: int, rng: np.random.Generator) -> Iterator[Call]:
    edges = np.geomspace(5000, 500_000, 5 * size + 1).round(-2)
    tower = cells(edges[:-1]), cells(np.diff(edges))
    for name, severity in (("a splice", SPLICE), ("a mixture", MIXTURE)):
        yield "LAYER_PRICE", f"{5 * size} layers, {name}", (200.0, severity, *tower, None, 1000.0, 2.0, 1.0)
        case, layer = f"{200 * size:,} a year, {name}", (200.0 * size, severity, 20_000.0, 50_000.0)
        yield "LAYER_PRICE", case, (*layer, "table", 10_000.0, 2.0, 1.0)
        for count in (f"poisson({200 * size})", f"negbinomial(20, {200 * size})"):
            retained = udfs.LAYER_PRICE(count, *layer[1:], "retained", 10_000.0, 2.0, 1.0)
            yield "DIST_QUANTILE", f"retained of {count}, {name}", (retained, 0.995)
    rows, years = 1000 * size, np.arange(2010.0, 2025)
    claims = cells(rng.choice(years, rows)), cells(1000 * (1 + rng.pareto(1.8, rows)))
    exposure = cells(np.column_stack([years, rng.normal(1e6, 1e5, years.size)]))
    yield "BURNING_COST", f"{rows:,} claims", (*claims, exposure, 5000.0, None, 20_000.0, 0.03)
    insured = rng.lognormal(13, 1, rows)
    for curve in ("swissre(3)", "beta(0.3, 4)"):
        yield "EXPOSURE_RATE", f"{rows:,} risks, {curve}", (cells(insured), cells(insured / 900), curve, 5e5, None, 2e6)
        yield "EXPOSURE_CURVE", f"{rows:,} values, {curve}", (curve, cells(rng.random(rows)))


def _capital(size: int, rng: np.random.Generator) -> Iterator[Call]:
    n = 5 * size
    kinds = "gamma({}, 0.0001)", f"compound({{}}, {SPLICE})", f"compound({{}}, {MIXTURE})", "lognormal(11, 0.{})"
    lines, case = tuple((kinds[i % 4].format(20 + i),) for i in range(n)), f"{n} lines"
    yield "DIST_SUM", case, (lines,)
    yield "PORTFOLIO", f"{case}, independent", (lines,)
    yield "PORTFOLIO", f"{case}, t copula", (lines, None, None, 0.3, "t", 4.0)
    yield "COPULA_SAMPLE", f"{case}, 10,000 runs", (cells(0.3 + 0.7 * np.eye(n)), 10_000.0, "t", 4.0)
    guessed = np.triu(rng.choice([0, 0.25, 0.5, 0.75], (2 * n, 2 * n)), 1)
    yield "NEAREST_CORRELATION", f"{2 * n} lines", (cells(guessed + guessed.T + np.eye(2 * n)),)


def _small(size: int, rng: np.random.Generator) -> Iterator[Call]:
    """These take no data that could grow."""
    yield "AIC", "", (-100.0, 2.0)
    yield "BIC", "", (-100.0, 2.0, 50.0)
    yield "DIST", "", ("burr", 2.2, 1.4, 2500.0)
    yield "DIST_MATCH", "", ("weibull", 100.0, 250.0)
    yield "DIST_ZERO", "", ("poisson(4)", 0.3)
    yield "GAMMA_PRIOR", "", (60.0, 140.0, 0.8)
    yield "LIMITED_FLUCTUATION", "", (500.0,)
    yield from _each("NONLIFE_HELP NONLIFE_VERSION NONLIFE_WHY", "")
