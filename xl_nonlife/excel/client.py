"""Starts Python and calculates a formula as the add-in does: through xlwings' DLL and COM. Needs Windows."""

import ctypes
import locale
from pathlib import Path
from typing import Any

import pythoncom
import win32com.client.dynamic

from xl_nonlife.excel.interpreter import server_command

_START, _STOP = 1, -1


class _Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_uint64), ("address", ctypes.c_void_p), ("rest", ctypes.c_void_p))


def calculate_once(python: str, dll: Path, name: str, values: tuple[Any, ...]) -> tuple[Any, ...]:
    """The bridge's answer. A failure on the way is an OSError."""
    activate = vars(ctypes)["WinDLL"](str(dll)).XLPyDLLActivateAuto
    command, result = server_command(python).encode(locale.getencoding()), _Variant()
    if activate(ctypes.byref(result), command, _START):
        raise OSError(ctypes.wstring_at(result.address).partition("Command: ")[0])
    try:
        server = win32com.client.dynamic.DumbDispatch(
            pythoncom.ObjectFromAddress(result.address, pythoncom.IID_IDispatch)
        )
        server._FlagAsMethod("CallUDF")
        return server.CallUDF("xl_nonlife.excel.bridge", "calculate", (name, False, values))
    except pythoncom.com_error as error:
        raise OSError(error.excepinfo[2].partition("\n")[0] if error.excepinfo else error.strerror) from None
    finally:
        activate(ctypes.byref(_Variant()), command, _STOP)
