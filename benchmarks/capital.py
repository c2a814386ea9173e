"""Several lines together, beside scipy.stats and the Python package aggregate."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from benchmarks.harness import Comparison, timed
from xl_nonlife import udfs

_RUNS, _LEVEL, _RHO, _DF = 200_000, 0.995, 0.3, 4.0
_SHAPES, _SIGMAS, _COUNTS = (1.5, 2, 3, 5, 8), (0.3, 0.5, 0.7, 0.9, 1.1), (5, 10, 20, 50, 100)


def _var(lines: list[str]) -> float:
    return udfs.PORTFOLIO([[line] for line in lines], "var", _LEVEL, _RHO, "t", _DF, float(_RUNS))


def _var_by_scipy() -> float:
    lines = [stats.gamma(shape, scale=20) for shape in _SHAPES] + [stats.lognorm(s, scale=np.exp(4)) for s in _SIGMAS]
    matrix = _RHO + (1 - _RHO) * np.eye(len(lines))
    uniforms = stats.t.cdf(stats.multivariate_t(shape=matrix, df=_DF, seed=1).rvs(_RUNS), _DF)
    return float(np.quantile(sum(line.ppf(u) for line, u in zip(lines, uniforms.T, strict=True)), _LEVEL))


def fifty_lines() -> float:
    """The largest portfolio that is allowed, for the table of peak memory."""
    lines = [[f"lognormal(4, {0.3 + number / 50})"] for number in range(50)]
    return udfs.PORTFOLIO(lines, "tvar", _LEVEL, _RHO, "t", _DF, 1e6)


def comparisons() -> Iterator[Comparison]:
    from aggregate import build

    plain = [f"gamma({shape}, 0.05)" for shape in _SHAPES] + [f"lognormal(4, {sigma})" for sigma in _SIGMAS]
    ours = timed(lambda: _var(plain))
    job = f"VaR of 10 lines under a t copula, {_RUNS:,} runs"
    yield Comparison(job, "scipy.stats", ours, timed(_var_by_scipy), target=3, tolerance=0.04)

    compounds = [f"compound({count}, {line})" for count, line in zip(_COUNTS * 2, plain, strict=True)]
    job = "The same with 10 compound lines"
    yield Comparison(job, "ours, plain lines", timed(lambda: _var(compounds)), ours, target=0.5, tolerance=None)

    pairs = list(zip(_COUNTS, _SIGMAS, strict=True))
    lines = [[f"compound({count}, lognormal(0, {sigma}))"] for count, sigma in pairs]
    units = " ".join(f"agg L{count} {count} claims sev lognorm {sigma} poisson" for count, sigma in pairs)
    # With 2^10 points, the peer is on about the smallest grid that gives the quantile to 0.1 %.
    yield Comparison(
        "99.5 % quantile of the sum of five compounds",
        "aggregate",
        timed(lambda: udfs.DIST_QUANTILE(udfs.DIST_SUM(lines), _LEVEL)),
        timed(lambda: float(build(f"port Total {units}", log2=10, bs=1).q(_LEVEL))),
        target=1,
        tolerance=1e-3,
    )
