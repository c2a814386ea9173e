"""Premium principles."""

import math
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.discretization import ROUNDING
from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.numerics import nodes
from xl_nonlife.core.distributions.numerics.elementwise import fill
from xl_nonlife.core.errors import InputError, NoAnswerError

Principle = Literal["net", "expected_value", "variance", "sd", "quantile", "tvar", "exponential", "esscher", "wang"]
_MEANINGS = {
    "quantile": "its level, such as 0.995",
    "tvar": "its level, such as 0.99",
    "exponential": "the risk aversion per unit of money",
    "esscher": "the tilt per unit of money",
    "wang": "the market price of risk, such as 0.3",
}


def premium(dist: Distribution, principle: Principle, a: ArrayLike | None = None) -> Floats:
    """The premium for a risk X, for each value of the principle's parameter a.

    `net` is E[X], `expected_value` (1 + a)·E[X], `variance` E[X] + a·Var[X] and `sd` E[X] + a·sd[X]. `quantile` and
    `tvar` are at level a. `exponential` is ln E[exp(aX)]/a and `esscher` E[X·exp(aX)]/E[exp(aX)]. `wang` is the mean
    under the survival function Φ(Φ⁻¹(S) + a), after Wang (2000).

    >>> from xl_nonlife.core.distributions import family
    >>> round(float(premium(family("normal", 100, 20), "wang", 0.5)), 6)
    110.0
    """
    name = checks.choice(principle, "principle", get_args(Principle))
    if name == "net":
        return np.full(np.shape(0 if a is None else a), dist.mean)[()]
    if a is None:
        raise InputError(f"a is missing; the {name} principle needs {_MEANINGS.get(name, 'its loading, such as 0.1')}")
    if name in ("quantile", "tvar"):
        level = checks.probability(a, "a")
        return dist.quantile(level) if name == "quantile" else dist.tvar(level)
    a = checks.non_negative(a, "a")
    _refuse_loading_out_of_scale(dist, name, a)
    if name == "expected_value":
        return (1 + a) * dist.mean
    if name in ("variance", "sd"):
        return dist.mean + a * getattr(dist, name)
    if name == "esscher":
        return dist.tilted_mean(a)
    flat = a.ravel()
    with np.errstate(all="ignore"):
        if name == "wang":
            return _wang(dist, flat).reshape(a.shape)[()]
        loaded = fill(0.0, flat > 0, lambda a: dist.log_mgf(a) / a, flat)
        # For a smaller a, ln E[exp(aX)] underflows while the premium is the mean.
        return np.where(flat > 1e-290, loaded, dist.mean).reshape(a.shape)[()]


def _refuse_loading_out_of_scale(dist: Distribution, principle: str, a: Floats) -> None:
    """A percentage where a fraction belongs, or a fraction where the loading is per unit of money."""
    fraction, by_hand = "enter a fraction, such as 0.1 for 10 %", "or if it is meant, work it out from DIST_STATS"
    if principle == "expected_value" and (a >= 5).any():
        # A remote layer does cost many times its mean, but less than its mean in the years with a loss.
        checks.require((a < 5) | ((1 + a) * dist.sf(0) <= 1), a, "a", f"{fraction}, {by_hand}")
    elif principle == "sd":
        checks.require(a < 10, a, "a", f"that counts standard deviations, so {fraction}, {by_hand}")
    elif principle == "wang":
        checks.require(a < 10, a, "a", f"that counts standard deviations of a normal, so {fraction}")
    elif principle == "variance" and (sd := dist.sd):
        cure = f"that adds over 100 standard deviations, as a is per unit of money, so enter far less, {by_hand}"
        checks.require(a <= max(100, 10 * abs(dist.mean) / sd) / sd, a, "a", cure)


def _wang(dist: Distribution, loadings: Floats) -> Floats:
    """Each weighted point of the distribution gets the weight that the distortion gives to its place."""
    mean = dist.mean
    points = dist._nodes(-np.inf, np.inf, 1)
    order = points.x.argsort()
    x = points.x[order]
    # Points that differ only by rounding would each be taken for the same atom.
    is_new = ~(np.diff(x, prepend=-np.inf) <= 4 * ROUNDING * np.abs(x))
    starts, heaviest_first = np.flatnonzero(is_new), np.lexsort((-points.log_weight[order], is_new.cumsum()))
    x, log_weight = x[heaviest_first][starts], np.logaddexp.reduceat(points.log_weight[order], starts)
    log_above, log_mass = dist.logsf(x), dist.log_mass(x)
    z, z_from = special.ndtri_exp(log_above), special.ndtri_exp(np.minimum(np.logaddexp(log_above, log_mass), 0))
    is_atom = (log_mass > -np.inf) & (log_weight > log_mass - 0.1) & ~(z_from - z < 1e-6)
    smooth_share = np.where(is_atom, np.maximum(-np.expm1(log_mass - log_weight), 0), 1)
    is_far = (x == x[-1]) & (dist.support[1] == math.inf) | (log_weight < 20 - nodes.DEPTH) & (x > mean)

    def distorted(a: float) -> float:
        upper, lower = special.log_ndtr(z_from + a), special.log_ndtr(z + a)
        smooth = np.where(np.isfinite(z), log_weight - a * z - a * a / 2, -np.inf)
        weights = np.exp(smooth) * smooth_share + np.where(is_atom, -np.exp(upper) * np.expm1(lower - upper), 0)
        amounts = weights * np.abs(x)
        if not (abs(weights.sum() - 1) < 1e-3 and amounts[is_far].sum() <= 1e-4 * amounts.sum()):
            raise NoAnswerError(
                f"a is {show(a)}; the Wang premium then rests on losses too far out to calculate, "
                "so lower it or limit the loss with DIST_LAYER"
            )
        return float(weights @ x / weights.sum())

    return nodes.each(lambda a: distorted(a) if a else mean, loadings)
