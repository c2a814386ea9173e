"""Reading the text of a distribution. docs/methods/distributions.md has the grammar.

The parameters of a form are the fields of its dataclass, and their annotations say what each takes: a
`Distribution`, a `float`, an `int`, or a word (`Literal[...]` or `str`). One with a default is optional.
"""

import dataclasses
import functools
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, get_args, get_origin, get_type_hints

import numpy as np

from xl_nonlife.core import checks, limits
from xl_nonlife.core.checks import quote, show
from xl_nonlife.core.distributions.base import Distribution
from xl_nonlife.core.distributions.combinations.empirical import Empirical
from xl_nonlife.core.distributions.combinations.table import Condensed, Table
from xl_nonlife.core.distributions.families.counts import as_frequency
from xl_nonlife.core.distributions.forms import FORMS, parameter_names, parameters, refuse_depth
from xl_nonlife.core.distributions.slips import refuse_mistaken_parameters
from xl_nonlife.core.errors import InputError
from xl_nonlife.core.memo import remember

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
# The thousands of entries of a condensed list are only ever written by the add-in, and are read in one piece.
_TOKEN = re.compile(
    rf"(?<=condensed\()(?P<entries>[-+0-9.e*~,]+)|(?P<number>{_NUMBER})|(?P<word>[A-Za-z][A-Za-z0-9_]*)|(?P<mark>\S)"
)
_SEPARATORS = "use a point for decimals, commas only between parameters, and no thousands separators"
EXAMPLE = "gamma(shape=2, rate=0.1)"
_PAIRS = {
    "table": "table(value*weight, …)",
    "mix": "mix(distribution*weight, …)",
    "piecewise_pareto": "piecewise_pareto(threshold:alpha, …)",
}


class _Token(NamedTuple):
    kind: str | None
    text: str
    start: int


@remember
def parse(text: str) -> Distribution:
    """The distribution that a text names. The text is parsed, never evaluated.

    >>> parse("Gamma(2, scale=10)").text
    'gamma(shape=2, rate=0.1)'
    """
    limits.refuse_above(limits.TEXT_CHARACTERS, len(text), "characters in the text of the distribution", "shorten it")
    parser = _Parser(text.replace("−", "-"))
    dist = parser.distribution(1)
    parser.expect("", "the end of the text")
    return dist


def build(form: Any, values: Sequence[Any], named: Mapping[str, Any]) -> Distribution:
    """A form from its parameters by position and by name."""
    if form.name == "sum" and len(values) > 2:
        half = (len(values) + 1) // 2
        values = [part[0] if len(part) == 1 else build(form, part, {}) for part in (values[:half], values[half:])]
    names = parameters(form)
    usage = f"write {form.name}({', '.join(names)})"
    if len(values) > len(names):
        raise InputError(
            f"{form.name} is given {len(values)} parameters, which is too many; {usage}, and {_SEPARATORS}"
        )
    given = dict(zip(names, values, strict=False))
    for written, value in named.items():
        name = checks.choice(written, f"{form.name}'s parameter", [*names, *form.reciprocals])
        if name in form.reciprocals:
            place = f"{name} of {form.name}"
            name, value = form.reciprocals[name], 1 / float(checks.positive(_typed(value, float, place), place))
        if name in given:
            raise InputError(f"{name} of {form.name} is given twice; {usage}")
        given[name] = value
    for name, field in names.items():
        if field.default is dataclasses.MISSING and name not in given:
            raise InputError(f"{name} of {form.name} is missing; {usage}")
    if isinstance(given.get("frequency"), float):
        given["frequency"] = as_frequency(given["frequency"])
    kinds = _annotations(form)
    fields = {names[name].name: (value, f"{name} of {form.name}") for name, value in given.items()}
    return form(**{field: _typed(value, kinds[field], place) for field, (value, place) in fields.items()})


_annotations = functools.cache(get_type_hints)


def _typed(value: Any, kind: Any, place: str) -> Any:
    if get_origin(kind) is not Literal and get_args(kind):
        kind = get_args(kind)[0]
    if kind in (float, int):
        if isinstance(value, float):
            return value if kind is float else int(checks.whole(value, place, -(2**53)))
        wanted = "a number"
    elif kind is str or get_origin(kind) is Literal:
        if isinstance(value, str):
            return value.lower() if kind is str else checks.choice(value, place, get_args(kind))
        wanted = "a word"
    elif isinstance(value, Distribution):
        return value
    else:
        wanted = f"a distribution, such as {EXAMPLE}"
    found = (
        "a distribution" if isinstance(value, Distribution) else quote(value) if isinstance(value, str) else show(value)
    )
    raise InputError(f"{place} is {found}; enter {wanted}")


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [_Token(found.lastgroup, found[0], found.start()) for found in _TOKEN.finditer(text)]
        self.tokens += [_Token(None, "", len(text))] * 2
        self.at = 0
        self.observations = 0

    def peek(self, ahead: int = 0) -> _Token:
        return self.tokens[self.at + ahead]

    def take(self) -> _Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def skip(self, mark: str) -> bool:
        found = self.peek().text == mark
        self.at += found
        return found

    def expect(self, mark: str, wanted: str) -> None:
        if not self.skip(mark):
            raise self.stuck(wanted)

    def stuck(self, wanted: str) -> InputError:
        token = self.peek()
        found = f"has {quote(token.text)} at character {token.start + 1}" if token.text else "stops"
        about_numbers = self.at > 1 and (token.kind == "number" or token.text in (";", "'", "%"))
        cure = _SEPARATORS if about_numbers else f"write it like {EXAMPLE}"
        return InputError(f"the distribution {quote(self.text)} {found} where {wanted} belongs; {cure}")

    def distribution(self, level: int) -> Distribution:
        refuse_depth(level)
        if self.peek().kind != "word":
            raise self.stuck("the name of a family")
        form = FORMS[checks.choice(self.take().text, "the distribution", FORMS)]
        if not self.skip("("):
            usage = _PAIRS.get(form.name) or f"{form.name}({', '.join(parameter_names(form))})"
            raise InputError(f"{form.name} lacks its parameters in brackets; write {usage} with numbers")
        if form is Condensed:
            return self.condensed()
        if form.name in _PAIRS:
            return self.pairs(form, level)
        values: list[Any] = []
        named: dict[str, Any] = {}
        repeats: list[float] = []
        commas: list[int] = []
        while self.peek().text != ")" or commas:
            if self.peek().kind == "word" and self.peek(1).text == "=" and form is not Empirical:
                name = self.take().text.lower()
                if name in named:
                    raise InputError(f"{quote(name)} of {form.name} is given twice; remove one")
                self.take()
                named[name] = self.value(level)
            elif form is Empirical:
                values.append(self.number())
                repeats.append(self.number() if self.skip("*") else 1)
            elif named:
                raise self.stuck("the name of a parameter")
            else:
                values.append(self.value(level))
            if not self.skip(","):
                break
            commas.append(self.at - 1)
        self.expect(")", "a comma or a closing bracket")
        self.refuse_decimal_commas(commas)
        if form is not Empirical:
            dist = build(form, values, named)
            refuse_mistaken_parameters(dist, are_named=not values)
            return dist
        counts = checks.whole(repeats, "a count in empirical", 1, limits.LIST_VALUES)
        self.observations += int(counts.sum())
        limits.refuse_above(limits.LIST_VALUES, self.observations, "values in empirical", "enter fewer")
        return Empirical(np.repeat(values, counts.astype(np.intp)))

    def pairs(self, form: Any, level: int) -> Distribution:
        firsts: list[Any] = []
        seconds: list[float] = []
        commas: list[int] = []
        while not firsts or self.skip(","):
            commas += [self.at - 1] if firsts else []
            firsts.append(self.distribution(level + 1) if form.name == "mix" else self.number())
            is_paired = self.skip(form.paired_by or "*")
            if not is_paired and form is not Table:
                raise InputError(f"an entry of {form.name} lacks its second part; write {_PAIRS[form.name]}")
            seconds.append(self.number() if is_paired else 1.0)
        self.expect(")", "a comma or a closing bracket")
        self.refuse_decimal_commas(commas)
        return form(tuple(firsts), tuple(seconds))

    def condensed(self) -> Distribution:
        entries = self.take().text.split(",")
        parts = [entry.replace("~", "*").partition("*") for entry in entries]
        try:
            values = np.array([float(value) for value, _, _ in parts])
            weights = np.array([float(weight) if mark else 1.0 for _, mark, weight in parts])
            is_whole = self.skip(")")
        except ValueError:
            is_whole = False
        if not is_whole:
            raise InputError("the text of a condensed list was changed or cut off; make it again from the list")
        return Condensed(values, weights, np.array(["~" in entry for entry in entries]))

    def value(self, level: int) -> Any:
        if self.peek().kind != "word":
            return self.number()
        return self.distribution(level + 1) if self.peek(1).text == "(" else self.take().text

    def number(self) -> float:
        token = self.peek()
        if token.kind != "number":
            raise self.stuck("a number")
        if re.match(r"0[0-9]", token.text):
            raise InputError(f"the number {quote(token.text)} in the distribution has a leading zero; {_SEPARATORS}")
        if not math.isfinite(number := float(self.take().text)):
            raise InputError(f"the number {quote(token.text)} in the distribution is too large; enter less")
        return number

    def refuse_decimal_commas(self, commas: list[int]) -> None:
        """In "gpd(0,5, 7)" the spaces show that the first comma is not meant like the second."""
        spaced = [self.tokens[at + 1].start > self.tokens[at].start + 1 for at in commas]
        for at, has_space in zip(commas, spaced, strict=True) if any(spaced) else ():
            pair = f"{self.tokens[at - 1].text},{self.tokens[at + 1].text}"
            if not has_space and re.fullmatch(r"[-+]?[0-9]+,(?:[0-9]+(?:[eE].*)?|[0-9]{3}\.[0-9]*)", pair):
                raise InputError(
                    f"{quote(pair)} in the distribution could be one number or two; {_SEPARATORS}, "
                    "with a space after every comma or after none"
                )
