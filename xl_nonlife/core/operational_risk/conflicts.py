"""Own losses that the priors all but rule out, as after a wrong unit or with the priors in the wrong order."""

import numpy as np

from xl_nonlife.core.checks import Floats
from xl_nonlife.core.deferred import special
from xl_nonlife.core.distributions.families.gamma import Gamma
from xl_nonlife.core.errors import NoAnswerError

_CERTAIN, _SUSPECT = 1e-6, 1e-4
_CHECK = "check that the losses and the priors share their unit, and that scale_prior comes last and is for 1/scale"


def of_frequency(count: int, years: float, prior: Gamma) -> tuple[str, ...]:
    """A note if the count lies far out in its negative binomial distribution under the prior."""
    at_most = special.betainc(prior.shape, count + 1, prior.rate / (prior.rate + years))
    at_least = special.betainc(count, prior.shape, years / (prior.rate + years)) if count else 1.0
    if not min(at_most, at_least) < _SUSPECT:
        return ()
    return (
        f"The frequency_prior expects {prior.mean * years:,.1f} losses above u, and there are {count:,}. "
        "Check u and years, here and in the prior.",
    )


def of_severity(excesses: Floats, shape_prior: Gamma, scale_prior: Gamma) -> tuple[str, ...]:
    if not _surprise(excesses, shape_prior, scale_prior)[0] < _SUSPECT:
        return ()
    return (f"The sizes of the losses are unlikely under the priors; {_CHECK}.",)


def refuse_other_unit(excesses: Floats, shape_prior: Gamma, scale_prior: Gamma) -> None:
    chance, factor = _surprise(excesses, shape_prior, scale_prior)
    if chance < _CERTAIN and factor > 30:
        raise NoAnswerError(
            f"the losses above u are of quite another size than the priors allow; {_CHECK}, or use a vaguer scale_prior"
        )


@np.errstate(all="ignore")
def _surprise(excesses: Floats, shape_prior: Gamma, scale_prior: Gamma) -> tuple[float, float]:
    """The chance of a median as far out as that of the ascending excesses, and by what factor it is off.

    Both are under the kindest alpha and scale within the central 98 % of their priors.
    """
    if not (count := excesses.size):
        return 1.0, 1.0
    alpha, inverse_scale = _range(shape_prior), _range(scale_prior)
    median, rank = excesses[count // 2], count // 2 + 1
    least, most = -np.expm1(-alpha * np.log1p(median * inverse_scale))
    too_large = special.betainc(count + 1 - rank, rank, 1 - least)
    too_small = special.betainc(rank, count + 1 - rank, most)
    highest, lowest = np.expm1(np.log(2) / alpha) / inverse_scale
    return float(min(too_large, too_small)), float(max(median / highest, lowest / median))


def _range(prior: Gamma) -> Floats:
    """A vague gamma has nearly all its mass next to 0, yet leaves the data free up to about 1/rate."""
    return np.asarray(special.gammaincinv([prior.shape, max(prior.shape, 1)], [0.01, 0.99]) / prior.rate)
