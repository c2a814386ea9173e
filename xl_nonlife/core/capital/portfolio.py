"""The total of dependent lines by simulation: its VaR and TVaR, their errors, and each line's share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks, limits
from xl_nonlife.core.capital.copulas import CopulaName, draw_scores, generator
from xl_nonlife.core.capital.correlation import LINES, correlation_matrix
from xl_nonlife.core.capital.outcomes import outcomes
from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.distributions import Distribution, Empirical
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.memo import remember

FEWEST_BEYOND = 10
# Totals that differ by less than this share of their parts are tied: 0.1 + 0.2 is a little above 0.3.
_ROUNDING = 1e-13
# What the runs miss of a line may be so many simulation errors, or this share of the TVaR.
_MISSED_ERRORS, _MISSED_SHARE = 3, 1e-3


@dataclass(frozen=True)
class Portfolio:
    """The figures by line are exact, except `allocation`. One that is infinite raises `NoAnswerError`."""

    lines: tuple[Distribution, ...]
    level: float
    samples: Floats
    var: float
    var_se: float
    _tail_means: Floats
    _lowest: Floats
    _highest: Floats

    @property
    def mean(self) -> Floats:
        return self._by_line(lambda line: line.mean)

    @property
    def standalone_var(self) -> Floats:
        return self._by_line(lambda line: line.quantile(self.level))

    @property
    def standalone_tvar(self) -> Floats:
        return self._by_line(lambda line: line.tvar(self.level))

    @property
    def allocation(self) -> Floats:
        """Each line's mean in the runs that make the TVaR."""
        self._by_line(lambda line: line._require_moment(1, "TVaR", left=False))
        self._require_whole_tails()
        return self._tail_means

    @property
    def tvar(self) -> float:
        return float(self.allocation.sum())

    @property
    def tvar_se(self) -> float:
        self._by_line(lambda line: line._require_moment(2, "simulation error of the TVaR", left=False))
        self._require_whole_tails()
        return self._tvar_error

    @cached_property
    def _tvar_error(self) -> float:
        excess = np.maximum(self.samples - self.var, 0)
        return float(excess.std(ddof=1)) / ((1 - self.level) * math.sqrt(excess.size))

    @property
    def diversification(self) -> float:
        return _saving(self.var, self.standalone_var.sum(), "stand-alone VaRs")

    @property
    def capital_diversification(self) -> float:
        mean = self.mean.sum()
        return _saving(self.var - mean, self.standalone_var.sum() - mean, "stand-alone VaRs less the means")

    @cached_property
    def _missed(self) -> list[float]:
        """The exact part of each line's TVaR that lies above its highest run, of which the runs know nothing."""
        pairs = zip(self.lines, self._highest.tolist(), strict=True)
        return [_mean_above(line, highest) / (1 - self.level) for line, highest in pairs]

    def _require_whole_tails(self) -> None:
        # Lines that offset each other leave the total no error, so the weight of one run counts too.
        errors = np.maximum(self._tvar_error, (self._highest - self._lowest) / ((1 - self.level) * self.samples.size))
        allowed = np.maximum(_MISSED_ERRORS * errors, _MISSED_SHARE * abs(self._tail_means.sum()))
        for at in np.flatnonzero(self._missed > allowed).tolist():
            more = "raise simulations, " * (self.samples.size < limits.SIMULATIONS)
            raise NoAnswerError(
                f"the runs miss rare large losses of line {at + 1}, which add {show(float(f'{self._missed[at]:.3g}'))} "
                f"to its TVaR; {more}use the VaR, or add independent lines with DIST_SUM, which does not simulate"
            )

    def _by_line(self, figure: Callable[[Distribution], ArrayLike | None]) -> Floats:
        figures = []
        for number, line in enumerate(self.lines, 1):
            try:
                figures.append(figure(line))
            except NoAnswerError as error:
                raise NoAnswerError(f"for line {number}, {error}") from None
        return np.array(figures, dtype=float)


def portfolio(
    lines: Sequence[Distribution],
    level: float = 0.995,
    correlation: ArrayLike = 0.0,
    copula: CopulaName = "gaussian",
    df: float = 4.0,
    simulations: int = 200_000,
    seed: int = 1,
) -> Portfolio:
    """Join the lines by a copula, and allocate the TVaR of their total by Euler's principle (Tasche 2008).

    >>> from xl_nonlife.core.distributions import Empirical
    >>> portfolio([Empirical([0, 10]), Empirical([1, 2])], 0.9, simulations=1000).allocation.round(9).tolist()
    [10.0, 2.0]
    """
    if not lines:
        raise InputError("lines is empty; give at least one distribution")
    limits.refuse_above(LINES, len(lines), "lines", "add some of them with DIST_SUM first")
    level = float(checks.probability(level, "level"))
    runs = int(checks.whole(simulations, "simulations", 1, limits.SIMULATIONS))
    needed = math.ceil(min(FEWEST_BEYOND / min(level, 1 - level), 1e18) - 1e-3)
    cure = f"enter at least {needed:,}" if needed <= limits.SIMULATIONS else "choose a less extreme level"
    demand = f"fewer than {FEWEST_BEYOND} runs would lie beyond the level {show(level)}, so {cure}"
    checks.require(runs >= needed, runs, "simulations", demand)
    return _simulate(tuple(lines), level, correlation_matrix(correlation, len(lines)), copula, float(df), runs, seed)


@remember
def _simulate(
    lines: tuple[Distribution, ...], level: float, matrix: Floats, copula: CopulaName, df: float, runs: int, seed: int
) -> Portfolio:
    rng = generator(seed)
    with np.errstate(all="ignore"):
        # The outcomes take the place of the scores, so that memory holds one table of lines by runs.
        table, log_survival = draw_scores(matrix, runs, copula, df, rng)
        for line, row in zip(lines, table, strict=True):
            row[:] = outcomes(line, row, log_survival, rng)
        totals = checks.amounts(checks.finite(table.sum(axis=0), "a simulated total"), "a simulated total")
    # The number of runs below the true VaR is binomial, so two of its standard deviations span about two errors.
    reach = 2 * math.sqrt(level * (1 - level) / runs)
    below, var, above = Empirical(totals).quantile([level - reach, level, level + reach]).tolist()
    tail_means = _tail_means(table, totals, var, level)
    return Portfolio(lines, level, totals, var, (above - below) / 4, tail_means, table.min(axis=1), table.max(axis=1))


def _mean_above(line: Distribution, amount: float) -> float:
    try:
        return float(line.stop_loss(amount))
    except NoAnswerError:
        # A simulated line knows no more of its far tail than the runs do.
        return 0.0


def _tail_means(table: Floats, totals: Floats, var: float, level: float) -> Floats:
    """Runs above the VaR count in full, and those tied at it share what is left of the tail's probability."""
    rounding = _ROUNDING * np.abs(table[:, (totals == var).argmax()]).sum()
    is_above, is_tied = totals > var + rounding, np.abs(totals - var) <= rounding
    in_tail = (1 - level) * totals.size
    weights = is_above + is_tied * max(in_tail - is_above.sum(), 0) / is_tied.sum()
    return table @ weights / weights.sum()


def _saving(together: float, apart: float, what: str) -> float:
    if apart <= 0:
        raise NoAnswerError(
            f"the {what} add up to {show(apart)}, so no share of them can be saved; compare the amounts themselves"
        )
    return float(1 - together / apart)
