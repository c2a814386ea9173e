"""VBA's values as the VARIANTs of 64-bit COM. pywin32 is left out, so that it is not checked against itself."""

import ctypes

from pyopenvba.interpreter._values import EMPTY, NULL, VBAArray, VBAErrorValue

from tests.excel.com import FIRST_ERROR_CODE

VT_EMPTY, VT_NULL, VT_I4, VT_R8, VT_BSTR, VT_DISPATCH, VT_ERROR, VT_BOOL, VT_VARIANT = 0, 1, 3, 5, 8, 9, 10, 11, 12
VT_ARRAY_OF_VARIANT = 0x2000 | VT_VARIANT


class _Content(ctypes.Union):
    _fields_ = (
        ("double", ctypes.c_double),
        ("long", ctypes.c_int32),
        ("short", ctypes.c_int16),
        ("address", ctypes.c_void_p),
        ("record", ctypes.c_void_p * 2),
    )


class Variant(ctypes.Structure):
    _anonymous_ = ("content",)
    _fields_ = (("kind", ctypes.c_uint16), ("content", _Content))

    def put(self, value):
        if isinstance(value, Variant):
            self.kind, self.address = value.kind, value.address
        elif isinstance(value, VBAArray):
            self.kind, self.address = VT_ARRAY_OF_VARIANT, _new_array(value)
        elif isinstance(value, VBAErrorValue):
            self.kind, self.long = VT_ERROR, FIRST_ERROR_CODE + value.number
        elif isinstance(value, bool):
            self.kind, self.short = VT_BOOL, -value
        elif isinstance(value, int):
            self.kind, self.long = VT_I4, value
        elif isinstance(value, float):
            self.kind, self.double = VT_R8, value
        elif isinstance(value, str):
            self.kind, self.address = VT_BSTR, _address_from("SysAllocString", str(value))
        else:
            self.kind = {EMPTY: VT_EMPTY, NULL: VT_NULL}[value]

    def get(self):
        if self.kind == VT_ARRAY_OF_VARIANT:
            bounds, items = _contents(self.address)
            return VBAArray(bounds, items=[item.get() for item in items])
        if self.kind == VT_BSTR:
            return ctypes.wstring_at(self.address) if self.address else ""
        plain = {VT_EMPTY: EMPTY, VT_NULL: NULL, VT_I4: self.long, VT_R8: self.double, VT_BOOL: bool(self.short)}
        return plain[self.kind]

    def clear(self):
        ctypes.windll.oleaut32.VariantClear(ctypes.byref(self))


class _SafeArray(ctypes.Structure):
    """Its bounds follow, as (length, lowest index), the last dimension first."""

    _fields_ = (
        ("dimensions", ctypes.c_uint16),
        ("features", ctypes.c_uint16),
        ("item_size", ctypes.c_uint32),
        ("locks", ctypes.c_uint32),
        ("items", ctypes.c_void_p),
        ("bounds", ctypes.c_int32 * 2 * 2),
    )


def _address_from(name, *arguments):
    function = ctypes.windll.oleaut32[name]
    function.restype = ctypes.c_void_p
    return function(*arguments)


def _new_array(array):
    bounds = (ctypes.c_int32 * 2 * array.dimensions)(*((high - low + 1, low) for low, high in array.bounds))
    address = _address_from("SafeArrayCreate", VT_VARIANT, array.dimensions, bounds)
    for item, value in zip(_contents(address)[1], array.items, strict=True):
        item.put(value)
    return address


def _contents(address):
    """The bounds, and the items column by column, which is also the model's order."""
    array, count, bounds = _SafeArray.from_address(address), 1, []
    for length, low in reversed(array.bounds[: array.dimensions]):
        bounds.append((low, low + length - 1))
        count *= length
    return bounds, (Variant * count).from_address(array.items) if count else []
