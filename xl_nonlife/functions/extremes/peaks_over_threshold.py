"""A generalised Pareto tail above a threshold, and the risk measures that follow from it."""

import math
from typing import Annotated

from xl_nonlife.cells.results import Result, pick, summary, table
from xl_nonlife.core import extremes
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.extremes.gpd import GpdFit, GpdMethod
from xl_nonlife.core.extremes.piles import pile_notes
from xl_nonlife.core.extremes.tail_risk import TailQuantile
from xl_nonlife.functions.declaring.arguments import Claims, Numbers
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.declaring.samples import STORM_FLOOD
from xl_nonlife.functions.extremes.tail_index import Limit

Threshold = Annotated[float, "The threshold; the tail is fitted to the claims strictly above it."]


# The examples follow from xi = 0.800072456282, beta = 55.0273427957: mpmath's root of the score equations.
@worksheet_function(Category.LARGE_CLAIMS, Example(STORM_FLOOD, 50, "xi", expect=0.800072456282))
def gpd_fit(
    claims: Claims, u: Threshold, output: str = "table", method: GpdMethod = "mle", limit: Limit | None = None
) -> Result:
    """The generalised Pareto distribution fitted to the claims above the threshold u.

    S(x) = (1 + xi·(x−u)/beta)^(−1/xi); xi > 0 is a heavy tail with alpha = 1/xi. It needs at least 5 claims
    above u. Standard errors come from the observed information, or for pwm from the large-sample formula.

    Args:
        method: Maximum likelihood, or probability-weighted moments, which suit only xi below 0.5 and claims that do
            not reach the limit.

    Outputs:
        xi: The shape.
        beta: The scale.
        xi_se: The standard error of xi.
        beta_se: The standard error of beta.
        exceedances: The number of claims above u, with those that reach the limit.
        loglik: The log-likelihood of those claims.
        dist: The distribution of a claim above u, as text.

    Source: Grimshaw (1993); Hosking and Wallis (1987).
    """
    fit = extremes.gpd_fit(claims, u, method, limit)
    return pick(output, fit, dist=lambda: fit.dist.text, table=lambda: _fit_table(fit))


def _fit_table(fit: GpdFit) -> Result:
    facts, notes = {}, []
    for name in ("xi", "beta", "xi_se", "beta_se", "exceedances", "loglik"):
        try:
            facts[name] = getattr(fit, name)
        except NoAnswerError as error:
            notes.append(f"Not shown: {error}.")
    if fit.xi >= 1:
        notes.append("With xi of 1 or more, the fitted tail has an infinite mean.")
    if fit.limit < math.inf:
        facts["censored"] = fit.censored
    return summary({**facts, "dist": fit.dist.text}, [*dict.fromkeys(notes), *pile_notes(fit.claims, fit.limit, fit.u)])


@worksheet_function(Category.LARGE_CLAIMS, Example(STORM_FLOOD, 50, 0.99, expect=2720.23531176))
def gpd_var(
    claims: Claims, u: Threshold, p: Numbers, output: str = "var", confidence: float = 0.95, limit: Limit | None = None
) -> Result:
    """The value at risk of one claim, from a generalised Pareto tail fitted above the threshold u.

    var = u + (beta/xi)·(((1−p)·n/N_u)^−xi − 1), where N_u of the n claims are above u, and xi and beta are the
    maximum-likelihood estimates. The bounds come from the profile likelihood, with N_u/n taken as known.
    For p ≤ 1 − N_u/n it is the empirical quantile, with order statistics as bounds.

    Args:
        p: The probability, such as 0.995.
        confidence: The probability that the interval from lower to upper covers the true quantile.

    Outputs:
        var: The quantile at p.
        lower: Its lower confidence bound.
        upper: Its upper confidence bound.

    Source: McNeil (1997).
    """
    quantile = extremes.gpd_var(claims, u, p, confidence, limit)
    return pick(output, quantile, table=lambda: _quantile_table(quantile))


def _quantile_table(quantile: TailQuantile) -> Result:
    fit = quantile.fit
    notes = pile_notes(fit.claims, fit.limit, fit.u)
    if quantile.confidence <= 0.1:
        notes.append("With so low a confidence the bounds seldom cover the quantile. For 95 % bounds, enter 0.95.")
    if quantile.p.max() <= 0.1:
        notes.append("So low a p gives one of the smallest claims. For 1 claim in 200, enter 0.995.")
    return table({name: getattr(quantile, name) for name in ("p", "var", "lower", "upper")}, notes=notes)


@worksheet_function(Category.LARGE_CLAIMS, Example(STORM_FLOOD, 50, 0.99, expect=13681.2516218))
def gpd_es(claims: Claims, u: Threshold, p: Numbers, limit: Limit | None = None) -> Result:
    """The TVaR, or expected shortfall, of one claim, from a generalised Pareto tail fitted above the threshold u.

    The mean of the quantiles above p, which is (var + beta − xi·u)/(1 − xi) with var from GPD_VAR. A p below the
    fitted tail takes in the observed claims up to u. It is infinite, and so an error, for xi ≥ 1.

    Args:
        p: The probability, such as 0.99.

    Source: McNeil (1997).
    """
    return extremes.gpd_es(claims, u, p, limit)


@worksheet_function(Category.LARGE_CLAIMS, Example(STORM_FLOOD, 50, 2000, expect=0.0146425588503))
def gpd_tail(claims: Claims, u: Threshold, x: Numbers, limit: Limit | None = None) -> Result:
    """The probability that one claim exceeds x, from a generalised Pareto tail fitted above the threshold u.

    P(X > x) = (N_u/n)·(1 + xi·(x−u)/beta)^(−1/xi), where N_u of the n claims are above u. For x below u it is
    the share of the claims above x.

    Args:
        x: The amount to be exceeded.

    Source: McNeil (1997).
    """
    return extremes.gpd_tail(claims, u, x, limit)
