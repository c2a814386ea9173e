"""The function reference, written from the declarations."""

import re
from itertools import groupby

from xl_nonlife.functions import catalogue
from xl_nonlife.functions.declaring.declaration import Declaration

_NOTICE = "<!-- Written by `python -m tools.regenerate`; edit the declarations instead. -->\n"
_CONVENTIONS = """
- `[x]` is optional. Leaving it out and pointing it at an empty cell both mean the default.
- `output` names one piece of the result, in any letter case, as bare values for other formulas: one cell, a column
  (a row per origin, risk or parameter), a row (a column per development period) or a matrix. `"table"` gives the
  labelled table for reading.
- Probabilities are fractions: 0.995, not 99.5. VaR is the lower quantile, the smallest x with F(x) ≥ p.
- Anything random takes a `seed`. No function is volatile, so recalculating never moves a figure.
- A failed formula is `#VALUE!` for input that cannot be read, or `#NUM!` for a number out of range or no finite
  answer. `=NONLIFE_WHY(cell)` gives the reason.
- The examples use array constants as English Excel writes them: `,` between columns and `;` between rows.
"""


def pages() -> dict[str, str]:
    """The text of each page, by file name."""
    index, files = ["# Function reference", _CONVENTIONS], {}
    for category, group in groupby(catalogue().values(), key=lambda declared: declared.category):
        functions, name = list(group), f"{category.name.lower().replace('_', '-')}.md"
        files[name] = "\n".join([_NOTICE, f"# {category}\n", *map(_entry, functions)])
        links = {f"[{each.name}]({name}#{each.name.lower()})": each.summary for each in functions}
        index += [f"## {category}\n", _table("Function", "Result", links)]
    return files | {"README.md": "\n".join([_NOTICE, *index])}


def _entry(declared: Declaration) -> str:
    example = declared.example
    cell = "" if example.at == (1, 1) else f" in row {example.at[0]}, column {example.at[1]}"
    blocks = [
        f"## {declared.name}\n",
        f"`={declared.usage}`\n",
        _plain(f"{declared.summary} {declared.method}".strip()) + "\n",
        _table("Argument", "Meaning", {f"`{argument.name}`": argument.help for argument in declared.arguments}),
        _table("Output", "Meaning", {f"`{name}`": text for name, text in declared.outputs.items()}),
        f"```formula\n{example.formula(declared.name)}  → {example.expected_text()}{cell}\n```\n",
        declared.source and f"Source: {_plain(declared.source)}\n",
    ]
    return "\n".join(filter(None, blocks))


def _table(left: str, right: str, rows: dict[str, str]) -> str:
    lines = "".join(f"| {name} | {_plain(text)} |\n" for name, text in rows.items())
    return lines and f"| {left} | {right} |\n|---|---|\n{lines}"


def _plain(text: str) -> str:
    return re.sub(r"([*|]|<(?=[a-zA-Z/]))", r"\\\1", text)
