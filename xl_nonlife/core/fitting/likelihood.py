"""Maximum likelihood for any family: by formula where there is one, and otherwise by a search."""

import dataclasses
import functools
import math

import numpy as np

from xl_nonlife.core import limits
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.families.by_name import FAMILIES
from xl_nonlife.core.distributions.forms import parameter_names
from xl_nonlife.core.errors import NoAnswerError, NonlifeError
from xl_nonlife.core.fitting import direct, searches
from xl_nonlife.core.fitting.ascent import LEVEL, Ascent, climb
from xl_nonlife.core.fitting.bands import Bands
from xl_nonlife.core.fitting.estimate import Estimate, delta_method
from xl_nonlife.core.fitting.observations import Observations
from xl_nonlife.core.fitting.searches import Search

# A long list is first searched on this many of its claims, which leaves two or three steps on all of them.
_SKETCH = 2500
# Where ln S(deductible) is lower, ln f − ln S cancels so badly that rounding errors pass for a maximum.
_DEEPEST = -1000.0


def maximum_likelihood(family: str, data: Observations, lowest: float) -> Estimate:
    """`lowest` is the amount at which the family starts."""
    if not isinstance(data, Bands) and (estimate := direct.solve(family, data, lowest)) is not None:
        return estimate
    distinct = data.at_deductibles[0].size + data.at_limits[0].size
    cure = "round deductible and limit to fewer digits"
    limits.refuse_above(limits.DEDUCTIBLES_AND_LIMITS, distinct, "different deductibles and limits", cure)
    search = searches.plan(family, data)
    height, limit = max(((_best_height(name, data), name) for name in search.tends_to), default=(-math.inf, ""))
    top = _highest_ascent(family, search, data, height if limit == "pareto" else -math.inf)
    if height > top.height:
        raise NoAnswerError(
            f"the {family} fit runs to a boundary, as its likelihood is highest where it turns into "
            f"the {limit}; fit {limit} instead"
        )
    if top.end == "boundary":
        raise NoAnswerError(
            f"the {family} fit runs to a boundary, as its likelihood keeps rising while "
            f"{_runaway(family, search, top)}; choose another family with FIT_COMPARE"
        )
    if top.end == "stuck":
        raise NoAnswerError(f"the {family} fit did not converge; choose another family with FIT_COMPARE")
    parameters = search.parameters(*top.point)
    if family in ("gpd", "gev") and parameters[0] <= -0.5:
        return Estimate(parameters, None, direct.IRREGULAR, search.fixed)
    se = delta_method(search.parameters, top.point, np.linalg.inv(top.curvature) / data.count)
    return Estimate(parameters, se, fixed=search.fixed)


def _highest_ascent(family: str, search: Search, data: Observations, pareto_height: float) -> Ascent:
    is_long = data.amounts.size > 2 * _SKETCH
    # On nearly level ground the sketch's own error decides where a climb goes, so it hands over early.
    sketch, level = (data.thinned(_SKETCH), 1000 * LEVEL) if is_long else (data, LEVEL)
    ascents = [_ascend(family, search, sketch, np.array(start, dtype=float), level) for start in search.starts]
    # Two climbs to one summit differ by rounding, and then the one that converged counts.
    top = max(ascents, key=lambda ascent: ascent.height + 1e-9 * (ascent.end == "summit"))
    if not is_long:
        return top
    if pareto_height > -math.inf and _height(family, search, data, top.point) < pareto_height:
        # The ridge to the Pareto takes hundreds of steps. The smallest claims shape it, and the sketch has those.
        end = _ascend(family, search, sketch, top.point, LEVEL)
        if (height := _height(family, search, data, end.point)) < pareto_height:
            return dataclasses.replace(end, height=height)
    return dataclasses.replace(_ascend(family, search, data, top.point, LEVEL), start=top.start)


def _dist(family: str, search: Search, point: Floats) -> Distribution:
    return FAMILIES[family](*search.parameters(*point), *search.fixed)


def _height(family: str, search: Search, data: Observations, point: Floats) -> float:
    try:
        return data.loglik(_dist(family, search, point)) / data.count
    except NonlifeError:
        return -math.inf


def _ascend(family: str, search: Search, data: Observations, start: Floats, level: float) -> Ascent:
    deductible = data.deductibles.min()

    def is_too_deep(point: Floats) -> bool:
        return bool(deductible > -np.inf and _dist(family, search, point).logsf(deductible) < _DEEPEST)

    return climb(functools.partial(_height, family, search, data), start, is_too_deep, level)


def _best_height(family: str, data: Observations) -> float:
    try:
        estimate = maximum_likelihood(family, data, 0.0)
        return data.loglik(FAMILIES[family](*estimate.parameters, *estimate.fixed)) / data.count
    except NoAnswerError:
        return -math.inf


def _runaway(family: str, search: Search, top: Ascent) -> str:
    """Names the parameter that goes with the coordinate that moved most."""
    moved = top.point - top.start
    farthest = np.where(np.abs(moved) == np.abs(moved).max(), moved, 0)
    before, after = np.array(search.parameters(*(top.point - farthest))), np.array(search.parameters(*top.point))
    index = int(np.nan_to_num(np.abs(after - before) / (np.abs(after) + np.abs(before))).argmax())
    return f"{parameter_names(FAMILIES[family])[index]} {'grows' if after[index] > before[index] else 'falls'}"
