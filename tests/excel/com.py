"""xlwings' real Windows server, with COM replaced. Values are converted as pywin32's oleargs.cpp converts them."""

import ctypes
import datetime
import functools
import importlib
import sys
from decimal import Decimal
from types import SimpleNamespace
from unittest import mock

from pyopenvba.apps.excel import Range, Workbook
from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._values import EMPTY, MISSING, NULL, VBAArray, VBADate, VBAErrorValue, error

RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"
FIRST_ERROR_CODE = 0x800A0000 - 2**32
PARAMETER_NOT_FOUND = 0x80020004 - 2**32
_WIN32 = ("win32api", "win32con", "win32event", "win32gui", "win32process", "win32timezone", "pythoncom", "pywintypes")
_CTYPES = ("windll", "oledll", "PyDLL")
_WIN32COM = ("", ".client", ".server", ".server.dispatcher", ".server.policy", ".server.util")


@functools.cache
def xlwings_server():
    """The module xlwings.com_server. The stand-ins are gone again once it is imported."""
    import xlwings

    stand_ins = {name: mock.MagicMock() for name in _WIN32}
    win32com = mock.MagicMock()
    stand_ins |= {f"win32com{path}": functools.reduce(getattr, path.split(".")[1:], win32com) for path in _WIN32COM}
    win32com.client.Dispatch = lambda target: target
    win32com.client.CDispatch = win32com.client.DispatchBaseClass = type("Dispatch", (), {})
    win32com.server.util.unwrap = _not_wrapped
    stand_ins["pywintypes"].configure_mock(IID=str, TimeType=datetime.datetime, com_error=OSError)
    stand_ins["pythoncom"].__file__ = "pythoncom.dll"
    sys.modules.update(stand_ins)
    try:
        with mock.patch.multiple(ctypes, create=True, **{name: mock.MagicMock() for name in _CTYPES}):
            windows = importlib.import_module("xlwings._xlwindows")
            xlwings.engines.add(xlwings.Engine(impl=windows.engine))
            return importlib.import_module("xlwings.com_server")
    finally:
        for name in stand_ins:
            del sys.modules[name]


def _not_wrapped(value):
    raise ValueError("not a Python object")


class PythonServer(VBAObject):
    """What VBA's XLPy returns."""

    def __init__(self):
        self.requests = []
        self.running, self.ends_in_next_call = True, False

    @method
    def Bool(self, value):
        if not self.running:
            raise error(462)
        return value

    @method
    def CallUDF(self, *arguments):
        self.Bool(True)
        self.requests.append(request := [to_python(argument) for argument in arguments])
        if self.ends_in_next_call:
            self.running = self.ends_in_next_call = False
            raise error(462)
        result = xlwings_server().XLPython().CallUDF(*request)
        assert not isinstance(result, tuple), "COM takes a tuple for new values of the arguments"
        return to_vba(result)


class _ComRange:
    """As much of a Range as xlwings reads behind its stock wrappers."""

    def __init__(self, block):
        self._block = block
        info = SimpleNamespace(GetTypeAttr=lambda: SimpleNamespace(iid=RANGE_INTERFACE))
        self._oleobj_ = SimpleNamespace(GetTypeInfo=lambda: info)

    def __getattr__(self, name):
        value = self._block.vba_get(name)
        return _ComRange(value) if isinstance(value, VBAObject) else to_python(value)


def to_python(value):
    if isinstance(value, VBAArray):
        rows, *columns = (range(low, high + 1) for low, high in value.bounds)
        if not columns:
            return tuple(to_python(value.get([row])) for row in rows)
        return tuple(tuple(to_python(value.get([row, column])) for column in columns[0]) for row in rows)
    if isinstance(value, VBAErrorValue):
        return FIRST_ERROR_CODE + value.number
    if isinstance(value, VBADate):
        return value.to_datetime().replace(tzinfo=datetime.UTC)
    if isinstance(value, Range):
        return _ComRange(value)
    if isinstance(value, Workbook):
        return SimpleNamespace(Date1904=value.vba_get("Date1904"), Worksheets=())
    if value is MISSING:
        return PARAMETER_NOT_FOUND
    if value is EMPTY:
        return None
    return next(kind(value) for kind in (bool, int, float, Decimal, str) if isinstance(value, kind))


def to_vba(value):
    """A list of equally long lists has two dimensions; any other has one, whose items may be arrays."""
    if not isinstance(value, (list, tuple)):
        assert value is None or type(value) in (float, str, bool), f"{value!r} is not a cell"
        return NULL if value is None else value
    if all(isinstance(row, (list, tuple)) for row in value) and len(set(map(len, value))) == 1:
        items = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    return VBAArray([(0, len(value) - 1)], items=[to_vba(item) for item in value])
