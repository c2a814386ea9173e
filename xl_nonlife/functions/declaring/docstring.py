"""Reading a declaration's docstring: a summary, the method, then the sections Args, Outputs and Source."""

import inspect
import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Docstring:
    summary: str
    method: str
    arguments: dict[str, str]
    outputs: dict[str, str]
    source: str


def parse_docstring(text: str) -> Docstring:
    prose, *parts = re.split(r"^(Args|Outputs|Source):", inspect.cleandoc(text), flags=re.MULTILINE)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    summary, _, method = prose.partition("\n\n")
    return Docstring(
        summary=_one_line(summary),
        method=_one_line(method),
        arguments=_entries(sections.get("Args", "")),
        outputs=_entries(sections.get("Outputs", "")),
        source=_one_line(sections.get("Source", "")),
    )


def _entries(section: str) -> dict[str, str]:
    _, *parts = re.split(r"^    (\w+):", section, flags=re.MULTILINE)
    return {name: _one_line(text) for name, text in zip(parts[::2], parts[1::2], strict=True)}


def _one_line(text: str) -> str:
    return " ".join(text.split())
