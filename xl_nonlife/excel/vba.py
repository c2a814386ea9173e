"""Writes udfs.bas: a wrapper and its help for each declared function, over the VBA in `basic/`."""

import re
import struct
from importlib import resources

from xl_nonlife.core import limits
from xl_nonlife.excel.names import argument_names, category_name
from xl_nonlife.functions import catalogue
from xl_nonlife.functions.declaring.declaration import Declaration

MODULE_NAME = "xl_nonlife_udfs"
# VBA allows 1,023 characters in a line and 24 continuations of it.
_LINE_WIDTH = 400


def module_text() -> str:
    """The text of udfs.bas: ASCII, so that no code page changes it, with the CRLF that the VBA editor needs."""
    functions = catalogue().values()
    sections = [
        source("declarations").format(most_cells=limits.RANGE_CELLS),
        "' ---- The worksheet functions\n"
        "' Every argument is optional to VBA, so that a missing one gets a reason like any other mistake.\n",
        *map(_wrapper, functions),
        source("calls").format(most_cells=limits.RANGE_CELLS),
        source("connection"),
        source("reasons"),
        source("wizard"),
        procedure(
            "Public Sub NonlifeDescribe()",
            [
                "Set argumentHelp = Nothing",
                'describeProblem = ""',
                *(f"Describe_{each.name}" for each in functions),
                'If describeProblem <> "" Then Err.Raise 1004, , describeProblem',
            ],
        ),
        *map(_description, functions),
    ]
    return with_crlf("\n".join(sections))


def source(name: str) -> str:
    return (resources.files("xl_nonlife.excel") / "basic" / f"{name}.bas").read_text(encoding="ascii")


def with_crlf(text: str) -> str:
    return re.sub(r"\r?\n", "\r\n", text)


def procedure(heading: str, statements: list[str]) -> str:
    kind = "Function" if "Function " in heading else "Sub"
    return "\n    ".join([heading, *statements]) + f"\nEnd {kind}\n"


def literal(text: str) -> str:
    """A VBA expression for any text, in ASCII."""
    terms = []
    for plain, other in re.findall(r"([ -~]{1,255})|(.)", text, re.DOTALL):
        units = struct.iter_unpack("<H", other.encode("utf-16-le", "surrogatepass"))
        terms += ['"' + plain.replace('"', '""') + '"'] if plain else [f"ChrW({unit})" for (unit,) in units]
    lines = [terms[0] if terms else '""']
    for term in terms[1:]:
        if len(lines[-1]) + len(term) > _LINE_WIDTH:
            lines.append(term)
        else:
            lines[-1] += f" & {term}"
    return " & _\n        ".join(lines)


def _wrapper(declaration: Declaration) -> str:
    name, names = declaration.name, argument_names(declaration)
    heading = f"Public Function {name}({', '.join(f'Optional {each}' for each in names)})"
    if name == "NONLIFE_WHY":
        return procedure(heading, [f"{name} = NonlifeWhy({names[0]})"])
    declared = " ".join(argument.name for argument in declaration.arguments)
    call = f'{name} = NonlifeCall("{name}", "{declared}", Array({", ".join(names)}))'
    # An error, not a text, so that no total can pass over it should it ever stay in a cell.
    skip = ["If WizardIsOpen() Then", f"    {name} = CVErr(xlErrNA)", "    Exit Function", "End If"]
    return procedure(heading, [*skip, call] if declaration.heavy else [call])


def _description(declaration: Declaration) -> str:
    """A procedure for each function, since one for all would pass VBA's limit of 64 KB."""
    about = (declaration.name, category_name(declaration), declaration.summary)
    return procedure(
        f"Private Sub Describe_{declaration.name}()",
        [
            *(f"DescribeArgument {literal(argument.help)}" for argument in declaration.arguments),
            f"DescribeFunction {', '.join(map(literal, about))}",
        ],
    )
