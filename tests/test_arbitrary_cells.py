"""Every function, given anything: finite values or a reason for the user, and never a warning."""

import math
import random
import re
import warnings
from datetime import date, datetime

import pytest

from xl_nonlife import NonlifeError
from xl_nonlife.cells.values.given import ERROR_CODES
from xl_nonlife.functions import catalogue
from xl_nonlife.functions.declaring.declaration import InternalError

CALLS_PER_FUNCTION = 60
NUMBERS = [0.0, 1.0, -1.0, 2.0, 0.5, 0.999999999999, 7.0, -250.0, 45000.0, 1e15, 1e99, 1e308, -1e308, 1e-99, 5e-324]
OTHERS = [None, "", " ", "tbc", "Total", "-", "1,234", "=1+1", "31.12.2020", True, False, date(2020, 2, 29)]
OTHERS += [datetime(1900, 1, 1, 12), *(ERROR_CODES[name] for name in ("#N/A", "#DIV/0!", "#SPILL!"))]
DISTRIBUTIONS = [
    "gamma(1e-9,1e9)", "pareto(0.5,1)", "pareto(1,1e99)", "cauchy(0,1)", "normal(-5,1)", "lognormal(700,30)",
    "poisson(1e-300)", "poisson(3)", "binomial(3,1)", "uniform(-1,1)", "gpd(-2,1)", "gev(0,0,1e-99)",
    "weibull(0.01,1)", "layer(exponential(1),attachment=1e4,limit=1)", "compound(poisson(2),gamma(2,1))",
    "gamma(", "gamma(nan,1)",
]  # fmt: skip
PYTHON_TALK = re.compile(r"\b(nan|inf|None|Traceback|\w+Error|numpy|ndarray|dtype|operands?|np\.)\b")


def any_cell(chance):
    return chance.choice(chance.choice([NUMBERS, NUMBERS, OTHERS]))


def any_range(chance):
    height, width = (chance.choice([1, 1, 2, 3, 7]) for _ in range(2))
    constant = any_cell(chance)
    cell = chance.choice([lambda: constant, lambda: any_cell(chance), lambda: chance.uniform(-9, 99)])
    return [[cell() for _ in range(width)] for _ in range(height)]


def spoiled(chance, rows):
    """A good range with one thing wrong, which gets further into a method than noise does."""
    rows, number = [list(cells) for cells in rows], chance.choice(NUMBERS)
    row, column, way = chance.randrange(len(rows)), chance.randrange(len(rows[0])), chance.randrange(7)
    if way == 0:
        rows[row][column] = any_cell(chance)
    if way < 3:
        return [rows, rows[: row + 1], [cells[: column + 1] for cells in rows]][way]

    def changed(cell, at):
        wanted = way in (3, 4) or (at[0] == row if way == 5 else at[1] == column)
        if type(cell) is not float or not wanted:
            return cell
        return max(min(cell * number, 1e308), -1e308) if way == 3 else number

    return [[changed(cell, (r, c)) for c, cell in enumerate(cells)] for r, cells in enumerate(rows)]


def any_call(chance, declared):
    count = len(declared.arguments)
    values = [*declared.example.arguments, *[None] * count][:count]
    for position, argument in enumerate(declared.arguments):
        if argument.choices and chance.random() < 0.6:
            values[position] = chance.choice(argument.choices)
    for position in chance.sample(range(count), min(count, chance.choice([1, 1, 2]))):
        good = values[position]
        if isinstance(good, tuple) and chance.random() < 0.7:
            values[position] = spoiled(chance, good)
        elif isinstance(good, str) and "(" in good and chance.random() < 0.7:
            values[position] = chance.choice(DISTRIBUTIONS)
        else:
            values[position] = chance.choice([any_cell, any_cell, any_range])(chance)
    return values


def check(declared, values):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            result = declared.call(values)
        except InternalError as fault:
            raise AssertionError(f"{declared.name}{tuple(values)}: {fault.__cause__!r}") from fault
        except NonlifeError as refusal:
            assert "; " in str(refusal) and not PYTHON_TALK.search(re.sub("'.*'", "", str(refusal))), (
                str(refusal),
                values,
            )
            return
    for cells in result if isinstance(result, list) else [[result]]:
        for cell in cells:
            assert not PYTHON_TALK.search(cell) if type(cell) is str else math.isfinite(cell), (cell, values)


@pytest.mark.parametrize("declared", catalogue().values(), ids=catalogue())
def test_any_input_gives_values_or_a_reason(declared):
    chance = random.Random(declared.name)
    for _ in range(CALLS_PER_FUNCTION):
        check(declared, any_call(chance, declared))
