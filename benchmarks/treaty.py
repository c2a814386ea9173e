"""A tower beside the Python package aggregate, and long tables and wide layers beside the add-in's plain cases."""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Comparison, cells, timed
from xl_nonlife import udfs

_ATTACHMENTS, _LIMITS = (100, 200, 500, 1000, 2000), (100, 300, 500, 1000, 3000)
_EVENTS = 100_000


def _tower_in_aggregate() -> list[float]:
    """Sundt's premium with one reinstatement at 100 %, on a grid of 1,024 points that is just fine enough."""
    from aggregate import build

    premiums = []
    for attachment, limit in zip(_ATTACHMENTS, _LIMITS, strict=True):
        reaching = 3 * (50 / attachment) ** 1.8
        program = f"agg Layer {reaching} claims {limit} xs {attachment} sev 50 * pareto 1.8 poisson"
        year = build(program, log2=10, bs=limit / 100).density_df
        restored, paid = (float(np.minimum(year.loss, k * limit) @ year.p_total) for k in (1, 2))
        premiums.append(paid / (1 + restored / limit))
    return premiums


def comparisons() -> Iterator[Comparison]:
    tower = cells(np.array(_ATTACHMENTS, float)), cells(np.array(_LIMITS, float))
    yield Comparison(
        "Premiums of a tower of five layers with a reinstatement",
        "aggregate",
        timed(lambda: udfs.LAYER_PRICE(3.0, "pareto(1.8, 50)", *tower, "premium", 0.0, 1.0, 1.0)),
        timed(_tower_in_aggregate),
        target=5,
        tolerance=1e-3,
    )
    rng = np.random.default_rng(1)
    rates = rng.lognormal(0, 1.5, _EVENTS) * 1e-5
    table, frequency = (cells(rng.lognormal(14, 2, _EVENTS)), cells(rates)), float(rates.sum())
    yield Comparison(
        f"99.5 % annual loss from a table of {_EVENTS:,} events",
        "HILL on as many claims",
        timed(lambda: udfs.DIST_QUANTILE(udfs.COMPOUND(frequency, udfs.DIST_TABLE(*table)), 0.995)),
        timed(lambda: udfs.HILL(table[0], 1000.0)),
        target=0.1,
        tolerance=None,
    )
    yield Comparison(
        "The table of a layer with a limit of 999999",
        "a limit of 400",
        *(
            timed(lambda limit=limit: udfs.LAYER_PRICE(4.0, "pareto(1.8, 1)", 2.0, limit, "table", 1.0, 0.0))
            for limit in (999999.0, 400.0)
        ),
        target=0.5,
        tolerance=None,
    )
