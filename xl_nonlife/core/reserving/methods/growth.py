"""Clark's growth curves, and their fit in the parameters (a, b) of z = a + b·ln(age)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from xl_nonlife.core.checks import Floats, Integers
from xl_nonlife.core.deferred import special
from xl_nonlife.core.errors import NoAnswerError

Growth = Literal["loglogistic", "weibull"]
_NEWTON_STEPS = 60


@dataclass(frozen=True)
class Curve:
    """The share that has emerged by each of some times, the `rest`, and the share's gradient and Hessian."""

    share: Floats
    rest: Floats
    gradient: Floats
    hessian: Floats

    def between(self, start: Integers, end: Integers) -> tuple[Floats, Floats, Floats]:
        """The growth between two of the times, with its gradient and Hessian."""
        # Close to 1, only the rest still has digits to subtract.
        late = self.share[start] > 0.5
        growth = np.where(late, self.rest[start] - self.rest[end], self.share[end] - self.share[start])
        return growth, self.gradient[end] - self.gradient[start], self.hessian[end] - self.hessian[start]


def growth_curve(growth: str, parameters: Floats, times: Floats) -> Curve:
    """The curve at `times`, which are average ages of claims from 0 to inf."""
    inner = (times > 0) & np.isfinite(times)
    log_age = np.log(np.where(inner, times, 1.0))
    z = np.clip(parameters[0] + parameters[1] * log_age, -300, 300)
    if growth == "loglogistic":
        share, rest = special.expit(z), special.expit(-z)
        slope, bend = share * rest, rest - share
    else:
        hazard = np.exp(z)
        share, rest = -np.expm1(-hazard), np.exp(-hazard)
        slope, bend = hazard * rest, 1 - hazard
    basis = np.stack([np.ones_like(z), log_age], axis=1)
    gradient = (inner * slope)[:, None] * basis
    hessian = bend[:, None, None] * gradient[:, :, None] * basis[:, None, :]
    return Curve(np.where(inner, share, times > 0), np.where(inner, rest, times == 0), gradient, hessian)


@dataclass(frozen=True)
class Likelihood:
    """With the levels maximised out: Σ amount·ln(growth in its span) − Σ group's total·ln(group's exposure)."""

    growth: str
    times: Floats
    start: Integers
    end: Integers
    amounts: Floats
    now: Integers
    weights: Floats
    totals: Floats

    def curve(self, parameters: Floats) -> Curve:
        return growth_curve(self.growth, parameters, self.times)

    def loss(self, parameters: Floats) -> tuple[float, Floats, Floats]:
        """Minus the log-likelihood per unit of claims, its gradient and its Hessian."""
        curve, weights = self.curve(parameters), self.weights / self.weights.max()
        exposures = (np.tensordot(weights, part[self.now], 1) for part in (curve.share, curve.gradient, curve.hessian))
        spans = curve.between(self.start, self.end)
        value, gradient, hessian = (np.concatenate(pair) for pair in zip(exposures, spans, strict=True))
        if not (value > 1e-200).all():
            return np.inf, np.zeros(2), np.eye(2)
        counts = np.concatenate([self.totals, -self.amounts]) / self.totals.sum()
        score = gradient / value[:, None]
        return (
            counts @ np.log(value),
            counts @ score,
            np.tensordot(counts / value, hessian, 1) - counts * score.T @ score,
        )

    def maximise(self) -> tuple[Floats, Floats]:
        """The parameters, and the information in them per unit of claims."""
        typical_time = np.abs(self.amounts) @ self.times[self.end] / np.abs(self.amounts).sum()
        parameters = np.array([-np.log(typical_time), 1.0])
        (value, gradient, hessian), reach = self.loss(parameters), 1.0
        # Newton's steps vanish at a true maximum, but keep their length on a slope that only flattens out,
        # where an optimiser that watches the gradient reports success.
        for _ in range(_NEWTON_STEPS):
            curvature, axes = np.linalg.eigh(hessian)
            step = axes @ (gradient @ axes / np.maximum(np.abs(curvature), 1e-12))
            length = np.abs(step).max()
            if length < 1e-7:
                if curvature[0] > 1e-9 and abs(parameters[0]) < 300 * parameters[1]:
                    return parameters - step, hessian
                break
            trial = parameters - min(1, reach / length) * step
            if (outcome := self.loss(trial))[0] <= value + 1e-13:
                parameters, (value, gradient, hessian), reach = trial, outcome, min(2 * reach, 1)
            else:
                reach = min(reach, length) / 4
        if (self.amounts < 0).any():
            cause = "its amounts fall in some development periods"
        else:
            cause = "its growth does not level off, or stops too abruptly"
        raise NoAnswerError(f"no {self.growth} curve fits triangle, as {cause}; use CHAINLADDER")
