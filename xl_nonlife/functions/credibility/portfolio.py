"""Credibility premiums for a portfolio of risks, with the structure estimated from the portfolio itself."""

from collections.abc import Sequence
from typing import Annotated

from xl_nonlife.cells.results import Result, blanks, pick, row, table
from xl_nonlife.cells.shapes.matrices import Matrix, read_weighted
from xl_nonlife.cells.shapes.matrices.groups import read_groups
from xl_nonlife.cells.shapes.matrices.timeline import times_of
from xl_nonlife.cells.values.given import Given
from xl_nonlife.cells.values.labels import Label, label_text
from xl_nonlife.core import credibility
from xl_nonlife.core.checks import Booleans
from xl_nonlife.core.credibility.buhlmann import Credibility, Estimator
from xl_nonlife.core.credibility.doubts import about_ratios
from xl_nonlife.functions.declaring.arguments import Reader, RiskMatrix, Unread, unread
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example

Ratios = Annotated[
    Given, Reader(unread, "Losses per unit of weight: a row per risk and a column per period, with or without labels.")
]
Weights = Annotated[
    Given, Reader(unread, "The volume behind each ratio, such as premium or vehicle years; 0 or empty for none.")
]

_OUTPUTS = {
    "premium": "The credibility premium of each risk.",
    "z": "The credibility factor of each risk.",
    "mean": "Each risk's own weighted mean; empty for a risk without experience.",
    "weight": "Each risk's total weight.",
    "collective": "The credibility-weighted mean of the portfolio.",
    "within": "The variance within a risk, for a period of weight 1.",
    "between": "The variance between the risks.",
}
_TWO_RISKS = [[1, 3], [5, 7]]


# within = 2, between = 7, so z = 7/8 and the first premium is 7/8·2 + 1/8·4
@worksheet_function(Category.CREDIBILITY, Example(_TWO_RISKS, "premium", expect=2.25), outputs=_OUTPUTS)
def buhlmann(matrix: RiskMatrix, output: str = "table") -> Result:
    """Bühlmann credibility premiums for risks of equal size.

    premium = z·mean + (1−z)·collective, with z = n/(n + within/between) for a risk with n periods, and unbiased
    variance estimators. A negative between-risk variance becomes 0. Blank cells are periods without experience.

    Source: Bühlmann and Gisler (2005).
    """
    return _present(output, matrix, credibility.buhlmann(matrix.values))


# The means are 2.5 and 6, within = 3.5 and between = 5.25, so z = 6/7 and the premium is 6/7·2.5 + 1/7·4.25
@worksheet_function(
    Category.CREDIBILITY, Example(_TWO_RISKS, [[1, 3], [2, 2]], "premium", expect=2.75), outputs=_OUTPUTS
)
def buhlmann_straub(ratios: Ratios, weights: Weights, output: str = "table", method: Estimator = "unbiased") -> Result:
    """Bühlmann–Straub credibility premiums for risks of different sizes.

    premium = z·mean + (1−z)·collective, with z = weight/(weight + within/between). A negative between-risk
    variance becomes 0. A risk without experience gets the collective premium.

    Args:
        method: How the variance between the risks is estimated.

    Source: Bühlmann and Gisler (2005).
    """
    matrix = read_weighted(ratios, weights)
    return _present(output, matrix, credibility.buhlmann_straub(matrix.values, matrix.weights, method))


def _present(output: str, matrix: Matrix, fit: Credibility) -> Result:
    def whole_table() -> Result:
        notes = _about(matrix.labels, fit.weight == 0, "No experience, so the collective premium")
        notes += about_ratios(matrix.values, matrix.weights)
        if fit.between_was_cut:
            notes.insert(0, "The variance between risks came out negative and was set to 0, so z = 0.")
        return table(
            {"risk": matrix.labels, "weight": fit.weight, "mean": blanks(fit.mean), "z": fit.z, "premium": fit.premium},
            facts={"collective": fit.collective, "within": fit.within, "between": fit.between},
            notes=notes,
        )

    return pick(output, fit, mean=lambda: blanks(fit.mean), table=whole_table)


def _about(labels: Sequence[Label], concerned: Booleans, remark: str) -> list[str]:
    """A note that names the first few of the risks or groups concerned, if there are any."""
    at = concerned.nonzero()[0]
    more = f" and {len(at) - 5:,} more" if len(at) > 5 else ""
    return [f"{remark}: {', '.join(label_text(labels[index]) for index in at[:5])}{more}."] if at.size else []


# Within each group z = 7/8 as above; between the groups the variance is 46 and z = 0.92, so the first
# group's premium is 0.92·4 + 0.08·9 = 4.4 and the first risk's 7/8·2 + 1/8·4.4
@worksheet_function(
    Category.CREDIBILITY,
    Example([*_TWO_RISKS, [11, 13], [15, 17]], [[1, 1]] * 4, ["A", "A", "B", "B"], "premium", expect=2.3),
    outputs=_OUTPUTS,
)
def jewell(ratios: Ratios, weights: Weights, groups: Unread, output: str = "table") -> Result:
    """Jewell's hierarchical credibility premiums for risks within groups.

    premium = z·mean + (1−z)·group premium, and a group's premium blends its own mean with the collective in the
    same way. The variances are the Bühlmann–Gisler estimators; a negative one becomes 0.

    Args:
        groups: The name or number of each risk's group.

    Outputs:
        between: The variance between the risks of a group.
        group: The groups in order of first appearance.
        group_premium: The credibility premium of each group, in that order.
        group_z: The credibility factor of each group.
        between_groups: The variance between the groups.

    Source: Bühlmann and Gisler (2005).
    """
    grouped = read_groups(groups, read_weighted(ratios, weights))
    matrix, names = grouped.matrix, grouped.labels
    fit = credibility.jewell(matrix.values, matrix.weights, grouped.of_risk.tolist())

    def whole_table() -> Result:
        notes = [
            *_about(names, fit.group_between < 0, "The variance between risks was negative and set to 0 in group"),
            *_about(names, fit.group_size == 1, "One risk only, so the variance between risks counts as 0 in group"),
            *_about(matrix.labels, fit.weight == 0, "No experience, so the group's premium"),
            *about_ratios(matrix.values, matrix.weights),
        ]
        if fit.between_groups_was_cut:
            notes.insert(0, "The variance between groups came out negative and was set to 0, so group_z = 0.")
        columns = {
            "risk": matrix.labels,
            "weight": fit.weight,
            "mean": blanks(fit.mean),
            "z": fit.z,
            "premium": fit.premium,
            "group": [names[group] for group in fit.group],
            "group_z": fit.group_z[fit.group],
            "group_premium": fit.group_premium[fit.group],
        }
        facts = {name: getattr(fit, name) for name in ("collective", "within", "between", "between_groups")}
        return table(columns, facts=facts, notes=notes)

    return pick(output, fit, mean=lambda: blanks(fit.mean), group=lambda: [[n] for n in names], table=whole_table)


# R's actuar 3.3: predict(cm(~risk, …, regformula = ~time), newdata = data.frame(time = 5))
@worksheet_function(
    Category.CREDIBILITY,
    Example(
        [[10, 12, 13, 16], [20, 19, 21, 20], [14, 17, 22, 24], [9, 8, 8, 6]],
        [[5, 6, 6, 7], [2, 2, 3, 3], [1, 1, 2, 2], [4, 4, 3, 3]],
        "premium",
        expect=17.51332605,
        tolerance=1e-6,
    ),
    heavy=True,
)
def hachemeister(ratios: Ratios, weights: Weights, output: str = "table") -> Result:
    """Hachemeister's credibility premiums for the next period, along a linear trend.

    Each risk's weighted regression line is blended with the collective's, using the iterative estimator of the
    covariance between the lines. The oldest period is time 1, and the intercept is at time 0.

    Outputs:
        premium: Each risk's premium for the period after the latest one with any experience.
        coefficients: The intercept and the slope of each risk's credibility line.
        collective: The premium of a risk without experience.
        collective_coefficients: The intercept and the slope of the collective's line.
        within: The variance around a risk's line, for a period of weight 1.
        between: The 2×2 covariance matrix of intercept and slope between the risks.

    Source: Hachemeister (1975).
    """
    matrix = read_weighted(ratios, weights)
    fit = credibility.hachemeister(matrix.values, matrix.weights, times_of(matrix.periods, matrix.values.shape[1]))

    def whole_table() -> Result:
        notes = _about(matrix.labels, fit.periods == 0, "No experience, so the collective's line")
        notes += _about(matrix.labels, fit.periods == 1, "One period only, so left out of the variances")
        notes += about_ratios(matrix.values, matrix.weights)
        if fit.between_is_singular:
            notes.insert(0, "The covariance between risks came out singular: a mix of intercept and slope has z = 0.")
        columns = {
            "risk": matrix.labels,
            "weight": fit.weight,
            "own_intercept": blanks(fit.own[:, 0]),
            "own_slope": blanks(fit.own[:, 1]),
            "intercept": fit.coefficients[:, 0],
            "slope": fit.coefficients[:, 1],
            "premium": fit.premium,
        }
        facts = {
            "collective": fit.collective,
            "collective_intercept": fit.collective_coefficients[0],
            "collective_slope": fit.collective_coefficients[1],
            "within": fit.within,
            "between_intercept": fit.between[0, 0],
            "between_slope": fit.between[1, 1],
            "between_covariance": fit.between[0, 1],
        }
        return table(columns, facts=facts, notes=notes)

    return pick(output, fit, collective_coefficients=lambda: row(fit.collective_coefficients), table=whole_table)
