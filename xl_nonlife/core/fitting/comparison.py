"""Several families fitted to the same claims, and ranked."""

from collections.abc import Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.distributions import Distribution
from xl_nonlife.core.distributions.families.by_name import FAMILIES
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.fitting import recoveries, rounding, slips
from xl_nonlife.core.fitting.goodness import distances
from xl_nonlife.core.fitting.observations import observe
from xl_nonlife.core.fitting.severity import COUNT_FAMILIES, WITHOUT_LIMITS, Fit, as_arrays, fit_observed
from xl_nonlife.core.memo import remember

# The claim size families that have a scale, so that their ranking does not depend on the currency unit.
USUAL_FAMILIES = (
    "exponential",
    "gamma",
    "weibull",
    "lognormal",
    "normal",
    "pareto",
    "lomax",
    "burr",
    "loglogistic",
    "invgauss",
)
_NIL_CLAIMS = (
    "claims holds 0, which rules out most families, so the best of the rest would mislead; "
    "leave out the nil claims, or name only families that take 0"
)


@dataclass(frozen=True)
class Candidate:
    """A fit with its Kolmogorov–Smirnov and Anderson–Darling statistics; `ad` is NaN where it does not apply."""

    fit: Fit
    ks: float
    ad: float


@dataclass(frozen=True)
class Comparison:
    """`ranked` has the lowest AIC first; `refused` holds the reason for each family that could not be fitted.

    `no_ranking` says why the order would mislead, and `no_best` why the winner would; `notes` go with a family.
    """

    ranked: tuple[Candidate, ...]
    refused: dict[str, str]
    notes: dict[str, str]
    no_ranking: str
    no_best: str

    def fitted(self) -> tuple[Candidate, ...]:
        """`ranked`, which must not be empty."""
        if not self.ranked:
            raise NoAnswerError(f"no family could be fitted, because {next(iter(self.refused.values()))}")
        if self.no_ranking:
            raise NoAnswerError(self.no_ranking)
        return self.ranked

    @property
    def winner(self) -> Fit:
        if self.no_best:
            raise NoAnswerError(self.no_best)
        return self.fitted()[0].fit

    @property
    def best(self) -> Distribution:
        return self.winner.dist


def fit_compare(
    claims: ArrayLike,
    families: Iterable[str] | None = None,
    deductible: ArrayLike | None = None,
    limit: ArrayLike | None = None,
) -> Comparison:
    """`fit` each family by maximum likelihood, and rank them by AIC = −2·loglik + 2·parameters (Akaike 1973).

    >>> fit_compare([1, 2, 4, 8, 16, 500], ["exponential", "lognormal"]).best.name
    'lognormal'
    """
    names = None
    if families is not None:
        listed = [families] if isinstance(families, str) else families
        names = tuple(dict.fromkeys(checks.choice(name, "family", FAMILIES) for name in listed))
        if not names:
            raise InputError("families names no family; enter names such as gamma, lognormal or leave it out")
        if len({name in COUNT_FAMILIES for name in names}) > 1:
            raise InputError("families mixes counts and amounts, whose likelihoods do not compare; keep one kind")
    return _compare(names, *as_arrays(claims, deductible, limit))


@remember
def _compare(families: tuple[str, ...] | None, claims: Floats, deductible: Floats, limit: Floats) -> Comparison:
    checks.sample(claims, "claims", at_least=2)
    data = observe(claims, deductible, limit)
    if not set(families or USUAL_FAMILIES) <= set(WITHOUT_LIMITS):
        slips.refuse_missed_limit(data, claims, limit)
    candidates, refused = [], {}
    for family in families or USUAL_FAMILIES:
        try:
            fitted = fit_observed(data, family)
        except NoAnswerError as error:
            refused[family] = str(error)
        else:
            candidates.append(Candidate(fitted, *distances(data, fitted.dist)))
    ranked = tuple(sorted(candidates, key=lambda candidate: candidate.fit.aic))
    notes, no_ranking = {}, ""
    no_best = _NIL_CLAIMS if families is None and data.amounts[0] == 0 else ""
    if ranked and refused and data.amounts[0] < 0:
        winner = ranked[0].fit
        no_ranking = recoveries.why_winner_misleads(data, winner, list(refused))
        notes[winner.dist.name] = no_ranking or "negative amounts rule out other families; check that they belong here"
    elif len(ranked) > 1 and ranked[0].fit.dist.name == "pareto":
        rivals = [*(candidate.fit.dist.name for candidate in ranked[1:]), *refused]
        if upset := rounding.pareto_upset(data, ranked[0].fit.parameters[0], rivals):
            if upset.is_clear:
                ranked, refused, no_best = ranked[1:], {"pareto": upset.reason, **refused}, upset.reason
            else:
                notes["pareto"] = upset.reason
    return Comparison(ranked, refused, notes, no_ranking, no_best)
