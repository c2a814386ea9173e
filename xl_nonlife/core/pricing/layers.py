"""The price of an excess-of-loss layer with an aggregate deductible and reinstatements."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.compound import Compound
from xl_nonlife.core.checks import Floats, show
from xl_nonlife.core.distributions import Distribution, Layer, Net
from xl_nonlife.core.distributions.families.counts import as_frequency
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.pricing.retained import Retained
from xl_nonlife.core.pricing.terms import Terms, layer_terms, unless_infinite
from xl_nonlife.core.pricing.wide_layers import is_wide, wide_exhaustion, wide_sd

# A reinstatement costs up to two or three premiums, so this much is a percentage.
_PERCENT_FROM = 10


@dataclass(frozen=True)
class Cover:
    """A layer on a model of claims. Each figure is worked out when it is asked for, as some may not exist.

    `rates` is the price of a full reinstatement: one for all, or one for each in order.
    """

    frequency: Distribution
    severity: Distribution
    terms: Terms
    rates: ArrayLike = 0.0
    seed: int = 1

    @cached_property
    def _year(self) -> Compound:
        """The year's sum in the layer, before the annual terms."""
        return Compound(self.frequency, Layer(self.severity, self.terms.attachment, unless_infinite(self.terms.limit)))

    @cached_property
    def ceded(self) -> Distribution:
        if not self.terms.are_annual:
            return self._year
        return Layer(self._year, self.terms.aggregate_deductible, unless_infinite(self.terms.annual_limit))

    @property
    def retained(self) -> Distribution:
        terms = self.terms
        layer = terms.attachment, unless_infinite(terms.limit)
        if not terms.are_annual:
            return Compound(self.frequency, Net(self.severity, *layer))
        annual = terms.aggregate_deductible, unless_infinite(terms.reinstatements)
        return Retained(self.frequency, self.severity, self.seed, *layer, *annual)

    @cached_property
    def expected_loss(self) -> float:
        if not self._year.has_moment(1):
            raise NoAnswerError("the expected loss is infinite, because this severity has no mean; enter a limit")
        try:
            return self.ceded.mean
        except NoAnswerError as error:
            if not self.terms.aggregate_deductible:
                raise
            raise NoAnswerError(
                f"aggregate_deductible is {show(self.terms.aggregate_deductible)}; the layer's annual loss exceeds it "
                "too rarely to price to 0.1 %, so enter less"
            ) from error

    @property
    def has_sd(self) -> bool:
        return self._year.has_moment(2)

    @property
    def sd(self) -> float:
        if not self.has_sd:
            raise NoAnswerError("the sd is infinite, because this severity has no variance; enter a limit")
        sd = wide_sd(self._year, self.terms, self.expected_loss) if is_wide(self._year, self.terms) else None
        return self.ceded.sd if sd is None else sd

    @cached_property
    def premium(self) -> float:
        rates, terms = self._checked_rates(), self.terms
        if not rates.any():
            return self.expected_loss
        if terms.reinstatements == math.inf:
            paid_for = rates[0] * self.expected_loss
        else:
            edges = terms.aggregate_deductible + terms.limit * np.append(np.arange(rates.size), terms.reinstatements)
            paid_for = rates @ self._year.layer_mean(edges[:-1], edges[1:])
        return self.expected_loss / (1 + float(paid_for) / terms.limit)

    def _checked_rates(self) -> Floats:
        rates, count = checks.non_negative(self.rates, "reinstatement_rate").ravel(), self.terms.reinstatements
        if not count or self.terms.limit == math.inf:
            return np.zeros(1)
        cure = "enter a fraction of the premium, such as 1 for 100 %"
        checks.require(rates < _PERCENT_FROM, rates, "reinstatement_rate", cure)
        if rates.size > 1 and not rates.size - 1 < count <= rates.size:
            raise InputError(
                f"reinstatement_rate has {rates.size} rates for {show(count) if count < math.inf else 'unlimited'} "
                "reinstatements; give one rate or one for each reinstatement, and price layers with different terms "
                "in formulas of their own"
            )
        return rates

    @property
    def rate_on_line(self) -> float:
        if self.terms.limit == math.inf:
            raise NoAnswerError("a layer without a limit has no rate on line; enter a limit, or ask for the premium")
        return self.premium / self.terms.limit

    @property
    def attachment_probability(self) -> float:
        return math.exp(self._year.logsf(self.terms.aggregate_deductible))

    @property
    def exhaustion_probability(self) -> float:
        if is_wide(self._year, self.terms) and (chance := wide_exhaustion(self._year, self.terms)) is not None:
            return chance
        top = self.terms.aggregate_deductible + self.terms.annual_limit
        return min(math.exp(self._year.logsf(top)) + float(self._year.mass(top)), 1.0)


@dataclass(frozen=True)
class LayerPrice:
    """`loss` is the distribution of what the layer pays in a year."""

    expected_loss: float
    premium: float
    rate_on_line: float
    loss: Distribution

    @property
    def sd(self) -> float:
        return self.loss.sd


def layer_price(
    frequency: Distribution | float,
    severity: Distribution,
    attachment: float,
    limit: float,
    aggregate_deductible: float = 0,
    reinstatements: float | None = None,
    reinstatement_rate: ArrayLike = 0,
) -> LayerPrice:
    """The expected loss and the pure initial premium of the layer `limit` in excess of `attachment`.

    With S the year's loss to the layer after the aggregate deductible, and K reinstatements (None: unlimited) paid
    pro rata to the amount, expected_loss = E[min(S, (K + 1)·limit)] and
    premium = expected_loss / (1 + rate·E[min(S, K·limit)]/limit), after Sundt (1991).

    >>> from xl_nonlife.core.distributions import family
    >>> round(layer_price(3, family("pareto", 2, 50), 100, 400).expected_loss, 9)
    60.0
    """
    terms = layer_terms(attachment, limit, aggregate_deductible, reinstatements)
    cover = Cover(as_frequency(frequency), severity, terms, reinstatement_rate)
    return LayerPrice(cover.expected_loss, cover.premium, cover.premium / terms.limit, cover.ceded)


def doubts_about_layer(severity: Distribution, attachment: float, limit: float) -> list[str]:
    """A note where the claims and the layer do not meet, as with different units or a scale given for a rate."""
    try:
        reaching, exhausting = severity.sf([attachment / 10, attachment + limit])
    except NoAnswerError:
        return []
    if reaching < 1e-9:
        return ["No claim comes near the layer; check the units, and that a rate in severity is 1/scale."]
    if exhausting > 0.999:
        return ["Practically every claim exhausts the layer; check that severity and the layer have the same unit."]
    return []
