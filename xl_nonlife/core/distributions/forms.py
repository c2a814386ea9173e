"""The register of distributions that have a text, and the writing of that text."""

import dataclasses
from typing import Any

from xl_nonlife.core import limits
from xl_nonlife.core.distributions.numerics.condensing import condensed_entries, steady_length, written

# Every subclass of Distribution that sets `name` enters itself here, once core/__init__.py has imported it.
FORMS: dict[str, Any] = {}
# What a condensed text leaves free, so that it can go into further combinations as it is.
_SPARE = 1500
# Below this, a condensed list would be too rough.
_LEAST_ROOM = 3000


def parameter_names(form: Any) -> tuple[str, ...]:
    """The parameters in order, as a text names them."""
    return tuple(parameters(form))


def parameters(form: Any) -> dict[str, dataclasses.Field]:
    return {form.written_as.get(field.name, field.name): field for field in dataclasses.fields(form) if field.init}


def write(dist: Any) -> str:
    """A list is a form with `_tally` and `_entries`. Where the text would be too long, the long lists are condensed."""
    lists: list[Any] = []
    frame = _written(dist, 1, lists)
    texts = [_in_full(each) for each in lists]
    lengths = [len(text) if text else limits.TEXT_CHARACTERS + 1 for text in texts]
    if len(frame) - len("{}") * len(lists) + sum(lengths) > limits.TEXT_CHARACTERS:
        room = limits.TEXT_CHARACTERS - _SPARE - steady_length(frame)
        for done, at in enumerate(sorted(range(len(lists)), key=lengths.__getitem__)):
            if lengths[at] > (share := max(room // (len(lists) - done), _LEAST_ROOM)):
                values, weights = lists[at]._tally()
                texts[at] = f"condensed({condensed_entries(values, weights, share)})"
            room -= steady_length(texts[at])
    text = frame.format(*texts)
    cure = "combine fewer lists, or fit distributions to them"
    limits.refuse_above(limits.TEXT_CHARACTERS, len(text), "characters in the text of the distribution", cure)
    return text


def _in_full(listed: Any) -> str:
    """The text of a list, or nothing if its values alone are too many for a cell."""
    is_too_long = 2 * listed._entry_count > limits.TEXT_CHARACTERS
    return "" if is_too_long else f"{listed.name}({listed._entries()})"


def refuse_depth(level: int) -> None:
    limits.refuse_above(limits.TEXT_LEVELS, level, "distributions within one another", "combine fewer")


def _written(dist: Any, level: int, lists: list[Any]) -> str:
    """The text with {} for each list, which is added to `lists`."""
    refuse_depth(level)
    if hasattr(dist, "_entries"):
        lists.append(dist)
        return "{}"

    def part(value: Any) -> str:
        if dataclasses.is_dataclass(value):
            return _written(value, level + 1, lists)
        return str(value) if isinstance(value, (str, int)) else written(value)

    values = {name: getattr(dist, field.name) for name, field in parameters(dist).items()}
    if dist.paired_by:
        parts = [dist.paired_by.join(map(part, pair)) for pair in zip(*values.values(), strict=True)]
    else:
        given = {name: value for name, value in values.items() if value is not None}
        parts = [("" if dataclasses.is_dataclass(value) else f"{name}=") + part(value) for name, value in given.items()]
    return f"{dist.name}({', '.join(parts)})"
