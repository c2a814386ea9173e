"""Functions about the add-in itself."""

from xl_nonlife import __version__
from xl_nonlife.cells.results import Result, table
from xl_nonlife.cells.values.given import error_name
from xl_nonlife.core import checks
from xl_nonlife.functions import catalogue
from xl_nonlife.functions.declaring.arguments import Unread
from xl_nonlife.functions.declaring.declaration import Category, worksheet_function
from xl_nonlife.functions.declaring.example import Example

_PASSED_ON = (
    "a cell that it refers to is an error, or Excel's own part of the formula failed; ask NONLIFE_WHY about those cells"
)
# For errors that no function of ours raised. A host that kept a reason for the cell gives that instead.
GENERAL_REASONS = {
    "#NAME?": "a function or name in the formula is unknown; check the spelling, and that the add-in is installed",
    "#SPILL!": "the result needs more cells than are empty; clear the cells below it and to its right",
    "#REF!": "the formula refers to cells that were deleted; select them again",
    "#DIV/0!": "the formula, or a cell that it refers to, divides by zero; correct the divisor",
}


def general_reason(error: str) -> str:
    return GENERAL_REASONS.get(error, _PASSED_ON)


@worksheet_function(Category.HELP, Example(1, expect=""))
def nonlife_why(cell: Unread | None = None) -> Result:
    """Why a cell's formula is an error, in one sentence; empty text when it is not an error.

    Args:
        cell: The cell that shows the error.
    """
    errors = (error_name(value) for cells in (cell.rows() if cell else ()) for value in cells)
    return next((general_reason(error) for error in errors if error), "")


@worksheet_function(
    Category.HELP, Example("HILL", expect="HILL(claims, k, [output], [convention], [limit])", at=(2, 2))
)
def nonlife_help(name: str | None = None) -> Result:
    """All functions with a line each, or one function's arguments, outputs and example.

    Args:
        name: A function's name, such as "CHAINLADDER".
    """
    functions = catalogue()
    if name is None:
        rows = [(each.name, str(each.category), each.summary) for each in functions.values()]
        return table(dict(zip(("function", "category", "result"), zip(*rows, strict=True), strict=True)))
    found = functions[checks.choice(name.strip("=() "), "name", functions)]
    example = found.example
    cell = "" if example.at == (1, 1) else f" in row {example.at[0]}, column {example.at[1]}"
    lines = [
        ("usage", found.usage),
        ("result", found.summary),
        ("method", found.method),
        *((argument.name, argument.help) for argument in found.arguments),
        *((f'output "{output}"', text) for output, text in found.outputs.items()),
        ("source", found.source),
        ("example", example.formula(found.name)),
    ]
    lines = [line for line in lines if line[1]]
    # As text, because Excel takes long texts only in a table without numbers.
    gives = [(f"gives{cell}", example.expected_text())]
    return table(dict(zip((found.name, str(found.category)), zip(*lines, *gives, strict=True), strict=True)))


@worksheet_function(Category.HELP, Example(expect=__version__))
def nonlife_version() -> Result:
    """The version of the add-in, for audit trails."""
    return __version__
