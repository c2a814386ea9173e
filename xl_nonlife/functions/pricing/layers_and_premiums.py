"""Premiums for a risk and for an excess-of-loss layer."""

from xl_nonlife.cells.results import Result, pick, summary
from xl_nonlife.core import pricing
from xl_nonlife.core.pricing.layers import doubts_about_layer
from xl_nonlife.core.pricing.premiums import Principle
from xl_nonlife.functions.declaring.arguments import Numbers
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.distributions.arguments import Dist, Frequency


# shape/(rate − a)
@worksheet_function(Category.AGGREGATE, Example("gamma(2, 0.02)", "esscher", 0.005, expect=133.3333333333))
def premium(dist: Dist, principle: Principle, a: Numbers | None = None) -> Result:
    """The premium for a risk by a premium principle.

    net is the mean E; expected_value (1 + a)·E; variance E + a·Var; sd E + a·sd; quantile and tvar are at level a;
    exponential is ln E[exp(aX)]/a; esscher E[X·exp(aX)]/E[exp(aX)]; wang the mean under the survival function
    Φ(Φ⁻¹(S) + a). exponential and esscher are infinite for a heavy tail, such as a lognormal or a Pareto.

    Args:
        principle: How the risk is loaded.
        a: The loading, level or risk aversion of the principle, such as 0.1 for a loading of 10 %; net needs none.

    Source: the definition of each principle; Wang (2000).
    """
    return pricing.premium(dist, principle, a)


# 3 × 50² × (1/100 − 1/500)
@worksheet_function(Category.LARGE_CLAIMS, Example(3, "pareto(2, 50)", 100, 400, expect=60, at=(2, 2)))
def layer_price(
    frequency: Frequency,
    severity: Dist,
    attachment: float,
    limit: float,
    output: str = "table",
    aggregate_deductible: float = 0,
    reinstatements: int | None = None,
    reinstatement_rate: float = 0,
) -> Result:
    """The expected annual loss and pure premium of an excess-of-loss layer, with paid reinstatements.

    Each claim X puts min(max(X − attachment, 0), limit) into the layer. With S the year's sum after the aggregate
    deductible and K reinstatements, expected_loss = E[min(S, (K + 1)·limit)] and
    premium = expected_loss / (1 + rate·E[min(S, K·limit)]/limit). Reinstatements are paid pro rata to the amount, not
    to the time. There is no loading for risk or expenses.

    Args:
        severity: The amount of one claim from the ground up: a distribution as text, or a range of claims.
        attachment: Where the layer starts, for each claim.
        limit: The width of the layer: 400 for 400 xs 100.
        aggregate_deductible: The part of the year's losses to the layer that is not paid.
        reinstatements: How many times the limit is restored in a year; unlimited if left out.
        reinstatement_rate: The price of a full reinstatement as a share of the premium: 1 for 100 %.

    Outputs:
        expected_loss: The mean of what the layer pays in a year.
        sd: Its standard deviation.
        premium: The initial premium that, with the reinstatement premiums, is expected to cover that loss.
        rate_on_line: premium/limit.

    Source: Sundt (1991).
    """
    # The loss does not depend on the rate, so a slip in the rate does not hold it up.
    rate = 0 if output in ("expected_loss", "sd") else reinstatement_rate
    price = pricing.layer_price(frequency, severity, attachment, limit, aggregate_deductible, reinstatements, rate)
    names = ("expected_loss", "sd", "premium", "rate_on_line")

    def whole_table() -> Result:
        return summary({name: getattr(price, name) for name in names}, doubts_about_layer(severity, attachment, limit))

    return pick(output, price, table=whole_table)
