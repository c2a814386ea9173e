"""Operational risk: own losses mixed with external ones, and capital by business line."""

from xl_nonlife.cells.results import Result, pick, summary, table
from xl_nonlife.cells.shapes.business_lines import read_losses, read_thresholds
from xl_nonlife.core import operational_risk
from xl_nonlife.core.errors import NoAnswerError
from xl_nonlife.core.extremes.piles import pile_notes
from xl_nonlife.core.operational_risk.bayes import GpdPrior
from xl_nonlife.core.operational_risk.capital import Capital, CapitalMethod
from xl_nonlife.functions.declaring.arguments import Claims, NumberList, Seed, Unread
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.declaring.samples import STORM_FLOOD
from xl_nonlife.functions.distributions.arguments import Dist

_PRIORS = ("frequency_prior", "shape_prior", "scale_prior")


# Half of 15 losses in half of 20 years
@worksheet_function(
    Category.CREDIBILITY, Example(STORM_FLOOD, 50, 20, "frequency_prior", 0.5, expect="gamma(shape=7.5, rate=10)")
)
def gpd_prior(external: NumberList, u: float, years: float, output: str = "table", weight: float = 1) -> Result:
    """Priors for GPD_BAYES from external losses, such as an industry database.

    The excesses over u are fitted as lomax(alpha, scale), with alpha = 1/xi and scale = beta/xi from GPD_FIT.
    Each prior is the gamma whose mean is the estimate, and whose variance is that of the estimate divided by weight.

    Args:
        external: The external loss amounts, in the unit of your own.
        u: The threshold; use the same in GPD_BAYES.
        years: The years of a business of your size that the external losses stand for: 50 for 10 such banks over 5.
        weight: How much the external data count: 0.1 makes them worth a tenth as many losses.

    Outputs:
        frequency_prior: The prior for the yearly number of losses above u, as text.
        shape_prior: The prior for alpha, as text.
        scale_prior: The prior for 1/scale, as text.

    Source: gamma distributions matched to the estimates and their standard errors by the delta method.
    """
    prior = operational_risk.gpd_prior(external, u, years, weight)
    return _prior_table(prior, weight) if output == "table" else getattr(prior, output).text


def _prior_table(prior: GpdPrior, weight: float) -> Result:
    vague = "The external losses say little about the scale: its prior mean is infinite."
    notes = [vague] if prior.scale_prior.shape <= 1 else []
    if weight > 1:
        notes.append("A weight above 1 counts each external loss more than once. For 10 %, enter 0.1.")
    return summary(
        {**{name: getattr(prior, name).text for name in _PRIORS}, "exceedances": prior.exceedances},
        notes=notes,
    )


# mpmath's integral of the posterior
@worksheet_function(
    Category.CREDIBILITY,
    Example(STORM_FLOOD, 50, 20, "gamma(2, 2)", "gamma(4, 2)", "gamma(3, 200)", "alpha", expect=1.55331344173),
)
def gpd_bayes(
    claims: Claims,
    u: float,
    years: float,
    frequency_prior: Dist,
    shape_prior: Dist,
    scale_prior: Dist,
    output: str = "table",
) -> Result:
    """The frequency and severity of losses above u, from your own losses and priors such as GPD_PRIOR gives.

    The k excesses y over u are lomax(alpha, scale), and their number is Poisson. With T = Σ ln(1 + y/scale), the
    posterior of scale is proportional to scale^−k·(d+T)^−(c+k)·exp(−T)·prior(scale). Then alpha = E[(c+k)/(d+T)]
    and frequency = (a+k)/(b+years).

    Args:
        claims: Your own loss amounts; enter 0 if there were none.
        u: The threshold; only the claims strictly above it count.
        years: The years in which your own losses were collected.
        frequency_prior: gamma(a, b) for the yearly number of losses above u.
        shape_prior: gamma(c, d) for the tail index alpha.
        scale_prior: A gamma for 1/scale.

    Outputs:
        frequency: The posterior mean of the yearly number of losses above u.
        alpha: The posterior mean of the tail index.
        scale: The posterior mean of the scale.
        severity: gpd(1/alpha, scale/alpha, u), the distribution of a loss above u, as text.

    Source: Bayes' theorem, with alpha integrated out exactly and the scale numerically.
    """
    posterior = operational_risk.gpd_bayes(claims, u, years, frequency_prior, shape_prior, scale_prior)
    names = ("frequency", "alpha", "scale", "exceedances")
    return pick(
        output,
        posterior,
        severity=lambda: posterior.severity.text,
        table=lambda: summary(
            {**{name: getattr(posterior, name) for name in names}, "severity": posterior.severity.text},
            posterior.notes,
        ),
    )


# The fit is the exponential with mean 1.5, so the yearly loss is a Poisson(1) mixture of gammas.
@worksheet_function(
    Category.CREDIBILITY,
    Example(["fraud"] * 10, [1] * 9 + [6], 10, 0, "capital", expect=13.90317, tolerance=1e-3),
    heavy=True,
)
def oprisk_capital(
    lines: Unread,
    amounts: Unread,
    years: float,
    u: Unread,
    output: str = "table",
    level: float = 0.999,
    method: CapitalMethod = "fft",
    seed: Seed = 1,
) -> Result:
    """Operational risk capital: the VaR of each business line's yearly loss, summed over the lines.

    A line with n losses has a Poisson number of them, with mean n/years. Their amounts are as observed up to u, and
    generalised Pareto above it, as in GPD_FIT. The sum allows for no diversification. A line with fewer than 5 losses
    above u is an error that names it.

    Args:
        lines: The business line of each loss.
        amounts: The amount of each loss, in the same rows.
        years: The years in which the losses were collected.
        u: The threshold: one number, one per line in order of first appearance, or two columns with the lines and
            their thresholds in any order.
        level: The probability of the VaR.
        method: How the yearly loss is worked out, as in COMPOUND.

    Outputs:
        var: The VaR of each line, in order of first appearance.
        tvar: The mean of each line's quantiles above the level.
        capital: The sum of the VaRs.
        lines: The names of the lines, in the same order.

    Source: Moscadelli (2004).
    """
    losses = read_losses(lines, amounts)
    thresholds = read_thresholds(u, losses)
    model = operational_risk.oprisk_capital(losses.lines, losses.amounts, years, thresholds, level, method, seed)
    return pick(
        output, model, lines=lambda: [[line.label] for line in model.lines], table=lambda: _capital_table(model)
    )


def _capital_table(model: Capital) -> Result:
    tvar: list[float | None] = []
    noise = "Simulated figures move with the seed, by 10 % or more in a heavy tail; the method fft is exact to 0.1 %."
    notes = [noise] if model.method == "simulation" else []
    if model.is_level_low:
        notes.append("Nearly every year is worse than the VaR at so low a level. For 1 year in 1,000, enter 0.999.")
    for line in model.lines:
        notes += pile_notes(line.fit.claims, above=line.fit.u, cure="enter the losses before any cap or insurance")
        try:
            tvar.append(model.measure(line, "tvar"))
        except NoAnswerError as error:
            tvar.append(None)
            notes.append(f"Not shown: {error}.")
    fits = {name: [getattr(line.fit, name) for line in model.lines] for name in ("u", "exceedances", "xi", "beta")}
    return table(
        {
            "line": [line.label for line in model.lines],
            "frequency": [line.frequency for line in model.lines],
            **fits,
            "var": model.var,
            "tvar": tvar,
        },
        total={"var": model.total_var},
        facts={"capital": model.total_var, "level": model.level},
        notes=notes,
    )
