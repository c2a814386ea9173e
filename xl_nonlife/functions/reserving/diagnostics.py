"""Checking a reserving method against the triangle itself."""

from functools import partial
from typing import Any, Literal

import numpy as np

from xl_nonlife.cells.results import Result, blanks, pick, table
from xl_nonlife.core import reserving
from xl_nonlife.core.checks import Floats
from xl_nonlife.core.errors import InputError, NoAnswerError
from xl_nonlife.core.reserving.diagnostics.backtest import Backtest, Method, hold_out
from xl_nonlife.core.reserving.methods.glm import glm_reserve
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example
from xl_nonlife.functions.reserving.clark import clark_time
from xl_nonlife.functions.reserving.common import Form, Triangle

MethodName = Literal[
    "CHAINLADDER",
    "LONDON_CHAIN",
    "LONDON_PIVOT",
    "D_CHAINLADDER",
    "DE_VYLDER",
    "MARGINAL_SUMS",
    "CLARK",
    "MACK",
    "MERZ_WUTHRICH",
    "GLM_RESERVE",
]
_RANKED: dict[str, Method] = {
    "CHAINLADDER": reserving.chain_ladder,
    "LONDON_CHAIN": reserving.london_chain,
    "LONDON_PIVOT": reserving.london_pivot,
    "D_CHAINLADDER": reserving.d_chain_ladder,
    "DE_VYLDER": reserving.de_vylder,
    "MARGINAL_SUMS": reserving.marginal_sums,
    "CLARK": reserving.clark,
    "GLM_RESERVE": glm_reserve,
}
# These two only add standard errors to the chain ladder's predictions.
_METHODS = _RANKED | {"MACK": reserving.chain_ladder, "MERZ_WUTHRICH": reserving.chain_ladder}
_TESTS = {"calendar-year effect": reserving.calendar_test, "correlation of factors": reserving.correlation_test}


# A year ago the factor was 1.5, so 200 was to become 300, but it became 290
@worksheet_function(
    Category.RESERVING, Example([[100, 150, 160], [200, 290], [120]], "total_error", None, "CHAINLADDER", expect=10)
)
def backtest(
    triangle: Triangle, output: str = "table", form: Form = None, method: MethodName | None = None, diagonals: int = 1
) -> Result:
    """How well the reserving methods would have predicted the latest diagonals.

    The latest diagonals are removed and the method is fitted to the rest. Its cumulative amounts are compared
    with the actual ones in the cells whose row and column the rest still has. Without a method, the table ranks
    all those that need only the triangle by their root mean squared error.

    Args:
        method: The function to test; if left out, all are ranked.
        diagonals: How many of the latest diagonals to remove.

    Outputs:
        actual: The cumulative amounts that were compared, in their places in the triangle.
        predicted: The method's predictions of them.
        total_error: Σ(predicted − actual).
        rmse: The root mean square of predicted − actual.
        best: The name of the method with the smallest rmse.

    Source: Validation on held-out data.
    """
    cumulative, (ages, origin_length) = triangle.cumulative(form), clark_time(triangle)
    timed: dict[str, Method] = {"CLARK": partial(reserving.clark, ages=ages, origin_length=origin_length)}
    if output == "best" or (method is None and output == "table"):
        ranking = _ranking(cumulative, _RANKED | timed, diagonals)
        return ranking[1][0] if output == "best" else ranking
    if method is None:
        raise InputError(f'{output} belongs to a single method; give one in method, such as "CHAINLADDER"')
    test = reserving.backtest(cumulative, (_METHODS | timed)[method], diagonals)
    return pick(
        output,
        test,
        actual=lambda: blanks(triangle.reorder(test.actual)),
        predicted=lambda: blanks(triangle.reorder(test.predicted)),
        table=lambda: _comparison(triangle, test),
    )


def _ranking(cumulative: Floats, methods: dict[str, Method], diagonals: int) -> list[list[Any]]:
    # If nothing can be predicted, that is no single method's failure.
    hold_out(cumulative, diagonals)
    tests, reasons = {}, {}
    for name, method in methods.items():
        try:
            tests[name] = reserving.backtest(cumulative, method, diagonals)
        except NoAnswerError as error:
            reasons[name] = str(error)
    if not tests:
        raise NoAnswerError(reasons["CHAINLADDER"])
    # Methods that agree but for rounding share a rank.
    unit = np.nanmax(np.abs(cumulative)) or 1.0
    score = {name: round(test.rmse / unit, 10) for name, test in tests.items()}
    ranked, empty = sorted(tests, key=score.__getitem__), [None] * len(reasons)
    columns: dict[str, list[Any]] = {
        "method": [*ranked, *reasons],
        "rank": [1 + sum(other < score[name] for other in score.values()) for name in ranked] + empty,
        "total_error": [tests[name].total_error for name in ranked] + empty,
        "rmse": [tests[name].rmse for name in ranked] + empty,
    }
    return table(columns, notes=[""] * len(ranked) + list(reasons.values()) if reasons else [])


def _comparison(triangle: Triangle, test: Backtest) -> Result:
    actual, predicted = triangle.reorder(test.actual), triangle.reorder(test.predicted)
    origins, ages = at = (~np.isnan(actual)).nonzero()
    amounts = {"actual": actual[at], "predicted": predicted[at], "error": predicted[at] - actual[at]}
    places = {"origin": [triangle.labels[origin] for origin in origins], "period": ages + 1}
    return table({**places, **amounts}, total={name: column.sum() for name, column in amounts.items()})


# The two origins with two link ratios rank alike in both: 2 < 3 and 1.1 < 1.2
@worksheet_function(
    Category.RESERVING, Example([[10, 20, 22, 23], [10, 30, 36], [10, 15], [10]], "correlation", expect=1)
)
def tri_tests(triangle: Triangle, output: str = "table", form: Form = None) -> Result:
    """Mack's tests of the chain ladder's assumptions: calendar-year effects, and correlation between factors.

    The calendar test counts on each diagonal the link ratios below and above their column's median, sums the
    smaller counts, and expects the sum within its 95 % range. The correlation test averages Spearman's rank
    correlations of adjacent columns, and expects the average within its 50 % range, which is strict on purpose.

    Outputs:
        calendar_z: The sum of the smaller counts.
        calendar_expected: Its mean if there is no calendar-year effect.
        calendar_variance: Its variance in that case.
        correlation: The weighted mean of the rank correlations.
        correlation_variance: Its variance if the factors are uncorrelated.

    Source: Mack (1994).
    """
    cumulative = triangle.cumulative(form)
    return pick(
        output,
        None,
        calendar_z=lambda: reserving.calendar_test(cumulative).statistic,
        calendar_expected=lambda: reserving.calendar_test(cumulative).expected,
        calendar_variance=lambda: reserving.calendar_test(cumulative).variance,
        correlation=lambda: reserving.correlation_test(cumulative).statistic,
        correlation_variance=lambda: reserving.correlation_test(cumulative).variance,
        table=lambda: _verdicts(cumulative),
    )


def _verdicts(cumulative: Floats) -> Result:
    rows: list[list[Any]] = []
    for name, run in _TESTS.items():
        try:
            test = run(cumulative)
        except NoAnswerError as error:
            rows.append([name, None, None, None, None, f"Not tested: {error}."])
            continue
        finding = f"Signs of a {name}: outside" if test.reject else f"No sign of a {name}: within"
        rows.append([name, test.statistic, test.expected, *test.bounds, f"{finding} the {test.confidence:.0%} range."])
    names = "test", "statistic", "expected", "lower", "upper", "verdict"
    return table(dict(zip(names, zip(*rows, strict=True), strict=True)))
