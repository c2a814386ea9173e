"""The register of distributions that have a text, and the writing of that text."""

import dataclasses
from typing import Any

import numpy as np

from xl_nonlife.core import limits

# Every subclass of Distribution that sets `name` enters itself here, once core/__init__.py has imported it.
FORMS: dict[str, Any] = {}


def parameter_names(form: Any) -> tuple[str, ...]:
    """The parameters in order, as a text names them."""
    return tuple(parameters(form))


def parameters(form: Any) -> dict[str, dataclasses.Field]:
    return {form.written_as.get(field.name, field.name): field for field in dataclasses.fields(form) if field.init}


def write(dist: Any) -> str:
    text = _written(dist, 1)
    cure = "fit a distribution to the data, or round the data to fewer digits"
    limits.refuse_above(limits.TEXT_CHARACTERS, len(text), "characters in the text of the distribution", cure)
    return text


def refuse_depth(level: int) -> None:
    limits.refuse_above(limits.TEXT_LEVELS, level, "distributions within one another", "combine fewer")


def _written(dist: Any, level: int) -> str:
    refuse_depth(level)
    parts = []
    for name, field in parameters(dist).items():
        value = getattr(dist, field.name)
        if dataclasses.is_dataclass(value):
            parts.append(_written(value, level + 1))
        elif isinstance(value, np.ndarray):
            runs = zip(*(part.tolist() for part in np.unique(value, return_counts=True)), strict=True)
            parts.append(",".join(_number(x) + (f"*{count}" if count > 1 else "") for x, count in runs))
        elif value is not None:
            parts.append(f"{name}={value if isinstance(value, (str, int)) else _number(value)}")
    return f"{dist.name}({', '.join(parts)})"


def _number(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0")
