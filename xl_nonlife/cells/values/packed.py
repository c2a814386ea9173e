"""A range as bytes: its key in the cache, and a short cut to its values if it holds nothing but numbers."""

import functools
import marshal
from typing import Any

import numpy as np

from xl_nonlife.core.checks import Floats

# In version 2, a list or tuple starts with a type byte and a 4-byte length, and a float is "g" and 8 bytes.
_VERSION, _START, _FLOAT = 2, 5, 9


def pack(value: Any) -> bytes:
    """Unlike the tuples themselves, their bytes tell TRUE from 1 and an error code from a number."""
    return marshal.dumps(value, _VERSION)


@functools.lru_cache
def _row_layout(width: int) -> np.dtype:
    return np.dtype([("type", "u1"), ("width", "<i4"), ("cells", [("type", "u1"), ("value", "<f8")], (width,))])


def unpack_numbers(packed: bytes, height: int, width: int) -> Floats | None:
    """The values, if `packed` is `height` rows of `width` finite floats. No Python object is touched."""
    if len(packed) != _START + height * (_START + width * _FLOAT):
        return None
    rows = np.frombuffer(packed, _row_layout(width), offset=_START)
    # Slices of the bytes are several times as quick as numpy on fields that lie so far apart.
    if packed[_START :: rows.itemsize].translate(None, b"([") or np.count_nonzero(rows["width"] != width):
        return None
    cells = rows["cells"]
    if np.count_nonzero(cells["type"] != ord("g")):
        return None
    values = cells["value"].copy()
    return values if np.count_nonzero(np.isfinite(values)) == values.size else None
