"""Arrays of unequal size in one operation. Excel pads the smaller with #N/A; the engine gives one #VALUE! for all."""

from collections.abc import Callable, Sequence
from typing import Any

from xl_nonlife.headless.engine.excel_functions import engine_error
from xl_nonlife.headless.engine.exchange import as_rows
from xl_nonlife.headless.engine.parts import Part
from xl_nonlife.headless.engine.scope import Scope


def operation(scope: Scope, pieces: list[Part], join: Callable[[list[Part]], Part]) -> Part:
    """`join` of operands and operators, with the arrays among them padded if they turn out to need it."""
    arrays = {at: piece for at, piece in enumerate(pieces) if piece.may_be_array}
    shape = _common_shape(list(arrays.values()))
    if shape or len(arrays) < 2:
        return join(pieces)._replace(shape=shape)
    named = {at: piece if piece.reference else Part(f"xlnl_term{at}", True) for at, piece in arrays.items()}
    bound = "".join(f"{named[at].text},{piece.text}," for at, piece in arrays.items() if not piece.reference)
    sizes = ",".join(_size(scope.text(piece)) for piece in named.values())
    evened = {at: Part(f"XLNL_PAD({piece.text},{sizes})", True) for at, piece in named.items()}
    slow, quick = (join([each.get(at, piece) for at, piece in enumerate(pieces)]).text for each in (evened, named))
    text = f"IF(XLNL_UNEQUAL({sizes}),{slow},{quick})"
    return Part(f"LET({bound}{text})" if bound else text, True)


def choice(scope: Scope, name: str, arguments: list[Part]) -> str:
    """IF, IFERROR or IFNA, whose later arguments must still be calculated only if they are chosen."""
    first, *others = arguments
    arrays = [part for part in arguments if part.may_be_array]
    if not first.may_be_array or len(arrays) < 2 or _common_shape(arrays):
        return f"{name}({scope.join(arguments, ',').text})"
    fit = f'XLNL_FIT({scope.number},"{name}",{_size("xlnl_test")},'
    fitted = [Part(f"{fit}{scope.text(part)})") if part.may_be_array else part for part in others]
    return f"LET(xlnl_test,{scope.text(first)},{name}(xlnl_test,{scope.join(fitted, ',').text}))"


def are_unequal(*sizes: Any) -> bool:
    """`sizes` are the height and width of each array in turn. A single row or column repeats, and so fits any."""
    return any(len(set(_counts(sizes[axis::2])) - {1}) > 1 for axis in (0, 1))


def padded(value: Any, *sizes: Any) -> Any:
    if not isinstance(value, list):
        return value
    rows, missing = as_rows(value), engine_error("Na")
    height, width = (max(_counts(sizes[axis::2])) for axis in (0, 1))
    if len(rows[0]) > 1:
        rows = [cells + [missing] * (width - len(cells)) for cells in rows]
    return rows + [[missing] * len(rows[0])] * (height - len(rows)) if len(rows) > 1 else rows


def _counts(sizes: Sequence[Any]) -> list[int]:
    """An error in place of an array is one cell."""
    return [1 if isinstance(size, dict) else int(size) for size in sizes]


def _size(text: str) -> str:
    return f"ROWS({text}),COLUMNS({text})"


def _common_shape(arrays: list[Part]) -> tuple[int, int] | None:
    """That of the result, if the arrays are known beforehand to fit each other."""
    shapes = [part.shape for part in arrays if part.shape]
    if not shapes or len(shapes) < len(arrays) or are_unequal(*(size for shape in shapes for size in shape)):
        return None
    return max(height for height, _ in shapes), max(width for _, width in shapes)
