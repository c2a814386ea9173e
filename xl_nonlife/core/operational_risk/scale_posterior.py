"""The posterior means of a Lomax's alpha and scale under independent gamma priors for alpha and 1/scale.

Alpha integrates out in closed form. What is left is one integral over v = ln scale, taken by the trapezoid rule,
which converges geometrically for a smooth density that dies out at both ends.
"""

import math
from dataclasses import dataclass

import numpy as np

from xl_nonlife.core.checks import Booleans, Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.memo import remember

_POINTS, _MOST_POINTS = 128, 8192
_NEGLIGIBLE = 40
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class ScalePosterior:
    """alpha has the prior gamma(c, d), and 1/scale gamma(e, f). `log_excess` holds the logs of the k excesses."""

    log_excess: Floats
    c: float
    d: float
    e: float
    f: float

    @property
    def decay(self) -> float:
        """Far to the right the density falls as exp(−decay·v)."""
        return self.log_excess.size + self.e

    def span(self) -> tuple[float, float]:
        """Left of this the density is negligible, and right of it purely exponential."""
        k, log_f = self.log_excess.size, math.log(self.f)
        log_data = self.log_excess.max() + math.log(k) + np.logaddexp(0, math.log(self.c + k) - math.log(self.d))
        return log_f - math.log(self.decay) - 6, max(log_f, log_data) + 30

    def at(self, v: Floats) -> tuple[Floats, Floats]:
        """The log density of v but for a constant, and the mean of alpha given v."""
        shape = self.c + self.log_excess.size
        blocks = np.array_split(v, min(v.size, 1 + v.size * self.log_excess.size // 2**16))
        total = np.concatenate([np.logaddexp(0, self.log_excess - block[:, None]).sum(axis=1) for block in blocks])
        # Measured from the prior's own peak, a very sure prior loses no digits.
        x = v - math.log(self.f) + math.log(self.decay)
        log_density = -self.decay * (x + np.expm1(-x)) - shape * np.log1p(total / self.d) - total
        return log_density, shape / (self.d + total)


@remember
def posterior_means(posterior: ScalePosterior) -> tuple[float, float]:
    """Of alpha and of scale, given at least one excess."""
    low, high = posterior.span()
    end, points = high, _POINTS
    while points <= _MOST_POINTS:
        v, step = np.linspace(low, high, points + 1, retstep=True)
        log_density, alpha = posterior.at(v)
        if not step > 0 or not np.isfinite(log_density.max()):
            break
        matters = np.flatnonzero(_matters(log_density) | _matters(log_density + v))
        first, last = max(matters[0] - 1, 0), min(matters[-1] + 1, points)
        if last - first < points / 2:
            low, high = v[first], v[last]
            continue
        fine, coarse = (
            _means(v[::by], log_density[::by], alpha[::by], posterior, float(step) * by if high == end else math.inf)
            for by in (1, 2)
        )
        # Rounding errors in the log density grow with its size.
        tolerance = min(_TOLERANCE + 1e-15 * abs(log_density.max()), 1e-6)
        if np.isfinite(fine).all() and np.allclose(fine, coarse, tolerance, 0):
            return fine
        points *= 2
    raise NoAnswerError(
        "the posterior cannot be worked out for priors this extreme; check that shape_prior is for alpha, "
        "and scale_prior for 1/scale in the unit of the claims"
    )


def _matters(log_values: Floats) -> Booleans:
    """Where a curve is not negligible, or has a peak whose top may hide between two points."""
    before, middle, after = log_values[:-2], log_values[1:-1], log_values[2:]
    reach = log_values.copy()
    reach[1:-1] += np.where((middle >= before) & (middle >= after), np.nan_to_num(2 * middle - before - after), 0)
    return reach >= log_values.max() - _NEGLIGIBLE


def _means(
    v: Floats, log_density: Floats, alpha: Floats, posterior: ScalePosterior, step_beyond: float
) -> tuple[float, float]:
    """Beyond the last point, at steps of `step_beyond`, the rule goes on as a geometric series."""
    log_mass, log_moment = log_density - log_density.max(), log_density - log_density.max() + v
    log_mass[-1] -= math.log(-math.expm1(-posterior.decay * step_beyond))
    log_moment[-1] -= math.log(-math.expm1(-(posterior.log_excess.size - 1 + posterior.e) * step_beyond))
    total = special.logsumexp(log_mass)
    return float(np.exp(log_mass - total) @ alpha), float(np.exp(special.logsumexp(log_moment) - total))
