"""Fitting claim counts."""

from xl_nonlife.cells.results import Result, pick, summary
from xl_nonlife.core import fitting
from xl_nonlife.core.fitting.frequency import CountFamily, FrequencyFit
from xl_nonlife.functions.declaring.arguments import Unread
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.fitting.arguments import read_beside


# 15 claims in a volume of 20
@worksheet_function(Category.FITTING, Example([4, 0, 6, 5], None, [5, 2, 7, 6], expect=0.75, at=(2, 2)))
def frequency_fit(
    counts: Unread, output: str = "table", volumes: Unread | None = None, family: CountFamily = "poisson"
) -> Result:
    """Fits the claim frequency per unit of volume, and tests whether the counts vary more than Poisson counts.

    Each count has the mean rate·volume, and the estimates are by maximum likelihood: for poisson,
    rate = Σ counts / Σ volumes. For negbinomial the variance is mean + mean²/size, with one size for all periods.
    The test compares χ² = Σ (count − mean)²/mean under Poisson with a chi-square on periods − 1 degrees of
    freedom; it is rough where most means are well below 1.

    Args:
        counts: The number of claims in each period or for each risk; enter 0 where there was none.
        volumes: The exposure behind each count, or one number for all; 1 if left out.
        family: The distribution of the counts.

    Outputs:
        rate: The expected number of claims per unit of volume.
        se: Its standard error.
        dist: The count for one unit of volume, as text.
        dispersion: χ²/(periods − 1), which is near 1 for Poisson counts.
        p_value: The chance of so large a dispersion among Poisson counts.

    Source: Venables and Ripley (2002), for the negative binomial as in R's glm.nb.
    """
    numbers, exposures = read_beside(counts, volumes, gaps=False)
    fitted = fitting.frequency_fit(numbers, 1.0 if volumes is None else exposures, family)
    return pick(output, fitted, se=lambda: fitted.rate_se, dist=lambda: fitted.dist.text, table=lambda: _table(fitted))


def _table(fitted: FrequencyFit) -> Result:
    test = {name: getattr(fitted, name) if fitted.is_testable else None for name in ("dispersion", "p_value")}
    facts = {"rate": fitted.rate, "se": fitted.rate_se, **test, "periods": fitted.periods, "dist": fitted.dist.text}
    return summary(facts, [] if fitted.is_testable else ["The test needs at least 2 periods and 1 claim."])
