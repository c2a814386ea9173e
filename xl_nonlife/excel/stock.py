"""A declared function behind the wrappers that xlwings' own Import Functions button writes. Needs Windows."""

import inspect
from collections.abc import Callable, Sequence
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any

from xlwings import _xlwindows
from xlwings.conversion import RawValueAccessor
from xlwings.udfs import xlarg, xlfunc, xlret

from xl_nonlife.cells.values.dates import USES_1904, to_serial
from xl_nonlife.core.errors import NonlifeError
from xl_nonlife.excel.names import argument_names, category_name
from xl_nonlife.excel.values import LONGEST_TEXT_IN_ARRAY, FromCell, from_excel, shortened
from xl_nonlife.functions.declaring.declaration import Declaration


class _Marked(RawValueAccessor):
    """Raw values, each in a `FromCell`: xlwings' own conversion would turn error cells into blanks."""

    @classmethod
    def reader(cls, options: dict[str, Any]) -> Any:
        return super().reader(options).append_stage(cls._mark)

    @staticmethod
    def _mark(conversion: Any) -> None:
        conversion.value = FromCell(conversion.value)


def xlwings_function(declaration: Declaration, signature: inspect.Signature) -> Callable[..., Any]:
    def function(*given: FromCell) -> Any:
        return _calculate(declaration, [each.value for each in given])

    names = argument_names(declaration)
    # xlwings hands over the default of a skipped argument unconverted, so that is marked beforehand.
    parameters = [
        each.replace(name=name, default=each.empty if each.default is each.empty else FromCell(None))
        for each, name in zip(signature.parameters.values(), names, strict=True)
    ]
    function.__name__, function.__doc__ = declaration.name, declaration.summary
    function.__dict__["__signature__"] = signature.replace(parameters=parameters)
    for name, argument in zip(names, declaration.arguments, strict=True):
        xlarg(name, _Marked, doc=argument.help)(function)
    xlret("raw")(function)
    # Last, because the other decorators reset these settings.
    return xlfunc(function, category=category_name(declaration), call_in_wizard=not declaration.heavy)


def _calculate(declaration: Declaration, values: Sequence[Any]) -> list[list[Any]]:
    """Always rows, as xlwings expects of a raw result. An exception would show as text, which SUM passes over."""
    uses_1904 = bool(getattr(_xlwindows.BOOK_CALLER, "Date1904", False))
    token = USES_1904.set(uses_1904)
    try:
        result = declaration.call([_as_stored(from_excel(value)) for value in values], uses_1904=uses_1904)
    except NonlifeError as error:
        # pywin32 cannot send an error value, but Excel makes #VALUE! of an array with too long a text.
        return [[f"{error.excel_error} {error}".ljust(LONGEST_TEXT_IN_ARRAY + 1), ""]]
    finally:
        USES_1904.reset(token)
    return shortened(result) if isinstance(result, list) else [[result]]


def _as_stored(value: Any) -> Any:
    """xlwings reads a range's Value, in which dates and currency are not the numbers that the cells hold."""
    if isinstance(value, (tuple, list)):
        return tuple(map(_as_stored, value))
    if isinstance(value, datetime):
        since_midnight = value - datetime.combine(value.date(), time(), value.tzinfo)
        return to_serial(value) + since_midnight / timedelta(days=1)
    return float(value) if isinstance(value, Decimal) else value
