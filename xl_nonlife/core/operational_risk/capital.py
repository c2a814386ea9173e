"""The loss distribution approach: a yearly loss for each business line, and the sum of their VaRs."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, cast, get_args

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.aggregate import Compound
from xl_nonlife.core.checks import Floats, quote, show
from xl_nonlife.core.distributions import Distribution, Empirical
from xl_nonlife.core.distributions.combinations.splice import Splice
from xl_nonlife.core.distributions.families.counts import Poisson
from xl_nonlife.core.errors import InputError, NoAnswerError, NonlifeError
from xl_nonlife.core.extremes.gpd import FEWEST_EXCEEDANCES, GpdFit, fit_above
from xl_nonlife.core.extremes.piles import ENTER_GROSS
from xl_nonlife.core.memo import remember
from xl_nonlife.core.operational_risk.bayes import check_years

CapitalMethod = Literal["fft", "panjer", "simulation"]
_MOST_NAMED = 8


@dataclass(frozen=True)
class BusinessLine:
    """`frequency` is the yearly number of all its losses, and `fit` their tail."""

    label: Hashable
    frequency: float
    fit: GpdFit

    @property
    def severity(self) -> Distribution:
        fit = self.fit
        body = fit.claims[: -fit.exceedances]
        return Splice(Empirical(body), fit.dist, fit.u, fit.tail_probability) if body.size else fit.dist


@dataclass(frozen=True)
class Capital:
    """The lines in order of first appearance; `var` and `tvar` have one figure for each."""

    lines: tuple[BusinessLine, ...]
    level: float
    method: CapitalMethod
    seed: int

    @property
    def var(self) -> Floats:
        return np.array([self.measure(line, "quantile") for line in self.lines])

    @property
    def tvar(self) -> Floats:
        return np.array([self.measure(line, "tvar") for line in self.lines])

    @property
    def is_level_low(self) -> bool:
        """As when the chance of ruin, 0.001, stands in the place of 0.999."""
        return self.level <= 0.1

    @property
    def capital(self) -> float:
        cure = "nearly every year is worse than that, so enter a level such as 0.999, or add up the output var"
        checks.require(not self.is_level_low, self.level, "level", cure)
        return self.total_var

    @property
    def total_var(self) -> float:
        return float(np.sort(self.var).sum())

    def measure(self, line: BusinessLine, name: Literal["quantile", "tvar"]) -> float:
        """A risk measure of one line's yearly loss."""
        if name == "tvar" and line.fit.xi >= 1:
            raise NoAnswerError(
                f"line {_named(line.label)} has xi = {line.fit.xi:.3g}, and from 1 on the tvar is infinite; use var"
            )
        try:
            return _measure(line, name, self.level, self.method, self.seed)
        except NonlifeError as error:
            raise type(error)(f"in line {_named(line.label)}, {error}") from None


def oprisk_capital(
    lines: Iterable[Hashable],
    amounts: ArrayLike,
    years: float,
    u: ArrayLike | Mapping[Hashable, float],
    level: float = 0.999,
    method: CapitalMethod = "fft",
    seed: int = 1,
) -> Capital:
    """The sum over the business lines of the quantile at `level` of a compound Poisson loss (Moscadelli 2004).

    A line with n losses has the frequency n/`years`. Its severity is empirical up to `u`, and above it the
    maximum-likelihood generalised Pareto. `u` is one number, one per line in order of first appearance, or a mapping.

    >>> capital = oprisk_capital(["fraud"] * 10, [1] * 9 + [6], years=10, u=0).capital
    >>> round(capital, 1)  # Poisson(1) losses, exponential with mean 1.5: a mixture of gammas
    13.9
    """
    years, level = check_years(years), float(checks.probability(level, "level"))
    method = cast(CapitalMethod, checks.choice(method, "method", get_args(CapitalMethod)))
    losses = _by_line(list(lines), checks.amounts(checks.non_negative(amounts, "amounts"), "amounts").ravel())
    thresholds = _thresholds(u, list(losses))
    _refuse_few_exceedances({label: int(np.sum(losses[label] > thresholds[label])) for label in losses})
    limits.refuse_above(limits.BUSINESS_LINES[method], len(losses), f"lines for the method {method}", "merge some")
    fitted = (
        BusinessLine(
            label,
            own.size / years,
            fit_above(own, thresholds[label], math.inf, "mle", f"line {_named(label)}", ENTER_GROSS),
        )
        for label, own in losses.items()
    )
    return Capital(tuple(fitted), level, method, int(checks.whole(seed, "seed", 0)))


@remember
def _measure(line: BusinessLine, name: str, level: float, method: CapitalMethod, seed: int) -> float:
    # On the same random numbers all lines would err the same way. A line's size, unlike its place, outlasts sorting.
    own_seed = (seed + 1_000_003 * line.fit.claims.size) % 2**53
    total = Compound(Poisson(line.frequency), line.severity, method, seed=own_seed)
    return float(getattr(total, name)(level))


def _by_line(labels: list[Hashable], amounts: Floats) -> dict[Hashable, Floats]:
    if len(labels) != amounts.size or not labels:
        raise InputError(f"lines has {len(labels):,} entries for {amounts.size:,} amounts; give each loss its line")
    line, names = checks.classes(labels, "lines", "give each loss its line")
    parts = np.split(amounts[np.argsort(line)], np.bincount(line).cumsum()[:-1])
    return dict(zip(names, map(np.sort, parts), strict=True))


def _thresholds(u: ArrayLike | Mapping[Hashable, float], labels: list[Hashable]) -> dict[Hashable, float]:
    if isinstance(u, Mapping):
        if missing := [label for label in labels if label not in u]:
            raise InputError(f"u has no threshold for {_listed(missing, _named)}; add one for each line")
        if unknown := sorted(u.keys() - labels, key=str):
            raise InputError(f"u names {_listed(unknown, _named)}, without any losses; check the spelling in lines")
        u = [u[label] for label in labels]
    values = checks.non_negative(u, "u").ravel()
    if values.size not in (1, len(labels)):
        raise InputError(
            f"u has {values.size:,} thresholds for {_listed(labels, _named)}; give one for all, or one for each line"
        )
    return dict(zip(labels, np.broadcast_to(values, len(labels)).tolist(), strict=True))


def _refuse_few_exceedances(exceedances: dict[Hashable, int]) -> None:
    if few := [label for label, count in exceedances.items() if count < FEWEST_EXCEEDANCES]:
        raise NoAnswerError(
            f"there are too few losses above u in {_listed(few, lambda at: f'{_named(at)} ({exceedances[at]})')}, "
            f"as a fit needs at least {FEWEST_EXCEEDANCES} exceedances; lower u there, or merge lines"
        )


def _named(label: Hashable) -> str:
    return show(label) if isinstance(label, float) else quote(str(label))


def _listed(labels: list[Hashable], written: Callable[[Hashable], str]) -> str:
    more = f" and {len(labels) - _MOST_NAMED:,} more" if len(labels) > _MOST_NAMED else ""
    return f"{'line' if len(labels) == 1 else 'lines'} {', '.join(map(written, labels[:_MOST_NAMED]))}{more}"
