"""The plain families by name. A new one is a small class, and an entry here."""

from xl_nonlife.core import checks
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.families.benktander import Benktander1, Benktander2
from xl_nonlife.core.distributions.families.burr import Burr, Loglogistic
from xl_nonlife.core.distributions.families.counts import Binomial, NegativeBinomial, Poisson
from xl_nonlife.core.distributions.families.damage_ratios import Mbbefd, SwissRe
from xl_nonlife.core.distributions.families.elementary import Beta, Cauchy, Uniform
from xl_nonlife.core.distributions.families.gamma import Gamma, LogGamma, Weibull
from xl_nonlife.core.distributions.families.maxima import GEV, Frechet, Gumbel, ReversedWeibull
from xl_nonlife.core.distributions.families.normal import InverseGaussian, Lognormal, Normal
from xl_nonlife.core.distributions.families.opinion import Pert, Triangular
from xl_nonlife.core.distributions.families.pareto import GPD, Exponential, Lomax, Pareto
from xl_nonlife.core.distributions.text import build

_SEVERITIES = (
    Exponential,
    Gamma,
    Weibull,
    Lognormal,
    Normal,
    Pareto,
    Lomax,
    Burr,
    Loglogistic,
    InverseGaussian,
    LogGamma,
)
_EXTREMES = (GPD, GEV, Frechet, Gumbel, ReversedWeibull, Benktander1, Benktander2)
_OTHERS = (Uniform, Beta, Cauchy, Poisson, Binomial, NegativeBinomial)
# Their parameters come from judgement, and FIT does not estimate them.
JUDGED = (Triangular, Pert, Mbbefd, SwissRe)
FAMILIES: dict[str, type[Distribution]] = {form.name: form for form in (*_SEVERITIES, *_EXTREMES, *_OTHERS, *JUDGED)}


def family(name: str, /, *parameters: float, **named: float) -> Distribution:
    """A plain family from its parameters, in order or by name.

    >>> family("lomax", 3, scale=1000).mean
    500.0
    """
    form = FAMILIES[checks.choice(name, "family", FAMILIES)]
    return build(form, [float(value) for value in parameters], {key: float(value) for key, value in named.items()})
