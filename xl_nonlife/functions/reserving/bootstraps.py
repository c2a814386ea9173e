"""The distribution of the reserve, to ultimate and over one year."""

from typing import Annotated, Any

import numpy as np

from xl_nonlife.cells.results import Result, pick
from xl_nonlife.cells.shapes.triangles.joining import per_origin
from xl_nonlife.cells.values.given import Given
from xl_nonlife.core import limits, reserving
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.reserving.diagnostics import doubts
from xl_nonlife.core.reserving.triangles.factors import Selection
from xl_nonlife.core.reserving.uncertainty import mack_bootstrap, runs
from xl_nonlife.functions.declaring.arguments import Reader, Seed, unread
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.declaring.samples import LECTURE_TRIANGLE
from xl_nonlife.functions.reserving.common import (
    Average,
    Exclude,
    Factors,
    Form,
    Horizon,
    Periods,
    Tail,
    Triangle,
    columns_in_year,
    nothing_paid,
    origin_table,
    select,
)

Simulations = Annotated[int, "The number of runs."]
Ultimate = Annotated[
    Given | None, Reader(unread, "A column of your selected ultimates; each origin's runs are moved to that mean.")
]
Scaling = Annotated[runs.Scaling, "Whether the runs are shifted to ultimate, keeping their spread, or scaled."]

_OUTPUTS = {
    "mean": "The mean of each origin's simulated reserve.",
    "se": "The standard deviation of each origin's simulated reserve.",
    "total_mean": "The mean of the total reserve.",
    "total_se": "The standard deviation of the total reserve.",
    "samples": "A column with each run's total reserve, which DIST_QUANTILE and DIST_TVAR take.",
    "origin_samples": "Each run's reserves, with a column for each origin.",
    "one_year_samples": "A column with each run's rise in the total ultimate, when it is reserved anew after one year.",
    "one_year_se": "The standard deviation of that rise.",
}


# The mean is close to the chain-ladder reserve, here from R ChainLadder
@worksheet_function(
    Category.RESERVING,
    Example(LECTURE_TRIANGLE, "total_mean", expect=355.7130967266, tolerance=0.005),
    outputs=_OUTPUTS,
    heavy=True,
)
def bootstrap_odp(
    triangle: Triangle,
    output: str = "table",
    form: Form = None,
    simulations: Simulations = 10_000,
    seed: Seed = 1,
    average: Average = "volume",
    periods: Periods = None,
    tail: Tail = 1.0,
    exclude: Exclude = None,
    factors: Factors = None,
    ultimate: Ultimate = None,
    scaling: Scaling = "additive",
    horizon: Horizon = None,
) -> Result:
    """The distribution of the reserve, by bootstrapping the over-dispersed Poisson model.

    Each run resamples the Pearson residuals, scaled for degrees of freedom, refits the chain ladder around the selected
    factors, and draws the future increments from gamma distributions. Where one dispersion would let resampled columns
    add up to about 0, each development period gets its own. The table says so, and adds percentiles.

    Source: England and Verrall (2002).
    """
    triangle, booked = per_origin(triangle, ultimate) if ultimate else (triangle, None)
    cumulative, selection = triangle.cumulative(form), select(triangle, average, periods, tail, exclude, factors)
    one_year, horizon = output.startswith("one_year"), columns_in_year(triangle, horizon)
    fit = reserving.bootstrap_odp(cumulative, simulations, seed, selection, one_year=one_year, horizon=horizon)
    own = "Each development period has its own dispersion here, since a common one makes the runs unstable."
    notes = [own] * (fit.dispersion is None) + _about_choices(cumulative, selection, fit, output)
    return _present(output, triangle, fit if booked is None else fit.moved_to(booked, scaling), notes)


# Mack's standard error, here from R ChainLadder
@worksheet_function(
    Category.RESERVING,
    Example(LECTURE_TRIANGLE, "total_se", expect=20.8933341402, tolerance=0.03),
    outputs=_OUTPUTS,
    heavy=True,
)
def bootstrap_mack(
    triangle: Triangle,
    output: str = "table",
    form: Form = None,
    simulations: Simulations = 10_000,
    seed: Seed = 1,
    average: Average = "volume",
    periods: Periods = None,
    tail: Tail = 1.0,
    exclude: Exclude = None,
    factors: Factors = None,
    ultimate: Ultimate = None,
    scaling: Scaling = "additive",
    horizon: Horizon = None,
) -> Result:
    """The distribution of the reserve under Mack's model, which suits incurred triangles too.

    Each run resamples the residuals of the link ratios to vary the selected factors, and draws the future cumulative
    amounts from gamma distributions with Mack's variances. The standard errors agree with MACK and MERZ_WUTHRICH.

    Args:
        average: How the link ratios of a column are averaged; the model has no geometric or medial average.

    Source: England and Verrall (2006).
    """
    triangle, booked = per_origin(triangle, ultimate) if ultimate else (triangle, None)
    cumulative, selection = triangle.cumulative(form), select(triangle, average, periods, tail, exclude, factors)
    fit = mack_bootstrap.bootstrap_mack(cumulative, simulations, seed, selection, columns_in_year(triangle, horizon))
    notes = _about_choices(cumulative, selection, fit, output)
    return _present(output, triangle, fit if booked is None else fit.moved_to(booked, scaling), notes)


def _about_choices(cumulative: Floats, selection: Selection, fit: runs.Bootstrap, output: str) -> list[str]:
    return doubts.about_selection(cumulative, selection, fit.ladder) if output == "table" else []


def _present(output: str, triangle: Triangle, fit: runs.Bootstrap, notes: list[str]) -> Result:
    def origin_samples() -> Result:
        limits.refuse_above(limits.RANGE_CELLS, fit.reserves.size, "cells of origin_samples", "lower simulations")
        return triangle.reorder(fit.reserves).T

    return pick(
        output,
        fit,
        mean=lambda: triangle.reorder(fit.mean),
        se=lambda: triangle.reorder(fit.se),
        origin_samples=origin_samples,
        table=lambda: _table(triangle, fit, notes + _about_runs(fit)),
    )


def _table(triangle: Triangle, fit: runs.Bootstrap, notes: list[str]) -> Result:
    columns: dict[str, Any] = {"latest": fit.latest}
    totals: dict[str, Any] = {"latest": fit.latest.sum()}
    for name in ("mean", "se"):
        columns[name] = np.full(len(fit.latest), None) if fit.is_erratic() else getattr(fit, name)
        totals[name] = None if fit.is_erratic() else getattr(fit, f"total_{name}")
    for level, by_origin, total in zip(runs.LEVELS, fit.percentiles.T, fit.total_percentiles, strict=True):
        columns[f"{100 * level:g}%"], totals[f"{100 * level:g}%"] = by_origin, total
    unreserved = nothing_paid(fit.latest, fit.reserves.mean(axis=1))
    return origin_table(triangle, columns, totals, notes, unreserved, fit.too_narrow)


def _about_runs(fit: runs.Bootstrap) -> list[str]:
    notes = []
    if fit.shaky_runs > fit.reserves.shape[1] / 1000:
        notes.append(f"In {fit.shaky_runs:,} runs a resampled column adds up to nearly 0 or less; compare other seeds.")
    if fit.is_erratic():
        notes.append("A few runs outweigh all others, so there is no mean or standard error; BOOTSTRAP_MACK has them.")
    elif fit.wild is not None:
        notes.append(
            f"Means and standard errors leave out the runs that outweigh all others; there are {fit.wild.sum()}."
        )
    if fit.shifted:
        notes.append(
            "Origins whose simulated mean is about 0, or of the other sign than their selected reserve, "
            f"are shifted and not scaled; there are {fit.shifted}."
        )
    return notes
