"""The price of an excess-of-loss layer with an aggregate deductible and reinstatements."""

import math
from dataclasses import dataclass

from xl_nonlife.core import checks
from xl_nonlife.core.aggregate.compound import Compound
from xl_nonlife.core.distributions import Distribution, Layer
from xl_nonlife.core.distributions.families.counts import as_frequency
from xl_nonlife.core.errors import NoAnswerError

# A reinstatement costs up to two or three premiums, so this much is a percentage.
_PERCENT_FROM = 10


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
    reinstatements: int | None = None,
    reinstatement_rate: float = 0,
) -> LayerPrice:
    """The expected loss and the pure initial premium of the layer `limit` in excess of `attachment`.

    With S the year's loss to the layer after the aggregate deductible, and K reinstatements (None: unlimited) paid
    pro rata to the amount, expected_loss = E[min(S, (K + 1)·limit)] and
    premium = expected_loss / (1 + rate·E[min(S, K·limit)]/limit), after Sundt (1991).

    >>> from xl_nonlife.core.distributions import family
    >>> round(layer_price(3, family("pareto", 2, 50), 100, 400).expected_loss, 9)
    60.0
    """
    attachment = float(checks.non_negative(attachment, "attachment"))
    limit = float(checks.amounts(checks.positive(limit, "limit"), "limit"))
    deductible = float(checks.non_negative(aggregate_deductible, "aggregate_deductible"))
    rate = float(checks.non_negative(reinstatement_rate, "reinstatement_rate"))
    reinstated = math.inf if reinstatements is None else limit * int(checks.whole(reinstatements, "reinstatements", 0))
    if reinstated:
        cure = "enter a fraction of the premium, such as 1 for 100 %"
        checks.require(rate < _PERCENT_FROM, rate, "reinstatement_rate", cure)
    loss: Distribution = Compound(as_frequency(frequency), Layer(severity, attachment, limit))
    year = loss
    if deductible or reinstated < math.inf:
        loss = Layer(year, deductible, None if reinstatements is None else reinstated + limit)
    try:
        expected = loss.mean
    except NoAnswerError as error:
        raise NoAnswerError(
            f"aggregate_deductible is {checks.show(deductible)}; the layer's annual loss exceeds it too rarely "
            "to price to 0.1 %, so enter less"
        ) from error
    if reinstatements is None or not rate:
        restored = expected
    else:
        restored = float(year.layer_mean(deductible, deductible + reinstated))
    premium = expected / (1 + rate * restored / limit)
    return LayerPrice(expected, premium, premium / limit, loss)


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
