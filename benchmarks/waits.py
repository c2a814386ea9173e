"""Calls that could keep a user waiting, each beside a plain job that measures the machine."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import Comparison, Timing, cells, timed
from benchmarks.sweep.calls import SPLICE
from xl_nonlife import udfs

_TWO_SECONDS = Timing(2.0, None)


def _gammas(count: int) -> Timing:
    return timed(lambda: np.random.default_rng(1).gamma(2, 1000, count))


def _python(*arguments: str | Path) -> Timing:
    return timed(lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True))


def comparisons() -> Iterator[Comparison]:
    job = "DIST_SAMPLE, 10,000 years of 200 claims from a splice"
    ours = timed(lambda: udfs.DIST_SAMPLE(udfs.COMPOUND(200.0, SPLICE), 10_000.0))
    yield Comparison(job, "numpy, as many gammas", ours, _gammas(2_000_000), 1 / 4, None)

    ours = timed(lambda: udfs.AGGREGATE_COMPARE(200.0, SPLICE, cells(np.array([0.9, 0.99, 0.995]))))
    yield Comparison(
        "AGGREGATE_COMPARE of that model", "numpy, 4 million gammas", ours, _gammas(4_000_000), 1 / 25, None
    )

    with tempfile.TemporaryDirectory() as folder:
        ours = _python("-m", "xl_nonlife", "new", "claim_sizes", Path(folder) / "book.xlsx", "--force")
    yield Comparison("new claim_sizes", "starting Python with numpy", ours, _python("-c", "import numpy"), 1 / 8, None)

    ours = timed(lambda: udfs.DIST_QUANTILE(udfs.COMPOUND(10.0, "gamma(1e-5, 1)"), 0.995))
    yield Comparison("99.5 % quantile of Poisson(10) × gamma(1e-5, 1)", "two seconds", ours, _TWO_SECONDS, 1, None)

    rng = np.random.default_rng(1)
    weights = rng.lognormal(3, 1, (100_000, 10))
    ratios = rng.normal(rng.normal(100, 15, (len(weights), 1)), 60 / np.sqrt(weights))
    ours = timed(partial(udfs.HACHEMEISTER, cells(ratios), cells(weights), "premium"))
    yield Comparison("HACHEMEISTER, 100,000 risks without a trend", "two seconds", ours, _TWO_SECONDS, 1, None)
