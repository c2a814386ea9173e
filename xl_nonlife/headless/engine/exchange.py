"""Values as the engine has them, and as a cell has them."""

import math
import sys
from typing import Any

from xl_nonlife.cells.values.given import ERROR_CODES
from xl_nonlife.headless.engine.excel_functions import engine_error
from xl_nonlife.headless.sheet import Value

_KINDS = {"Null": "#NULL!", "Div": "#DIV/0!", "Value": "#VALUE!", "Ref": "#REF!", "Name": "#NAME?", "Num": "#NUM!"}
_KINDS |= {"Na": "#N/A", "Spill": "#SPILL!", "Calc": "#CALC!"}
_ERRORS = {ERROR_CODES[name]: engine_error(kind) for kind, name in _KINDS.items()}
CIRCULAR = "it is part of a circular reference"
_ENGINE_FAILURES = {"Circ": CIRCULAR}
_LONGEST_TEXT = 32_767
NOT_CALCULATED = engine_error("NImpl")


def to_engine(value: Value) -> Any:
    return _ERRORS.get(value, engine_error("Value")) if type(value) is int else value


def from_engine(value: Any) -> Value:
    if isinstance(value, dict):
        return ERROR_CODES[_KINDS.get(value["kind"], "#VALUE!")]
    return float(value) if type(value) is int else value


def failure_of(value: Any) -> str:
    """Why the engine gave up, if `value` is one of its own errors rather than one of Excel's."""
    if isinstance(value, dict) and value["kind"] not in _KINDS:
        return _ENGINE_FAILURES.get(value["kind"], "the engine lacks a feature that it uses")
    return ""


def fit_for_a_cell(value: Any) -> Any:
    """Excel has no empty result, NaN, infinity, minus zero or subnormal number, and no text beyond its limit."""
    if isinstance(value, float):
        return engine_error("Num") if not math.isfinite(value) else value if abs(value) >= sys.float_info.min else 0.0
    if isinstance(value, str) and len(value) > _LONGEST_TEXT:
        return engine_error("Value")
    return 0.0 if value is None else value


def as_rows(value: Any) -> list[list[Any]]:
    if not isinstance(value, list):
        return [[value]]
    return value if value and value[0] else [[engine_error("Calc")]]
