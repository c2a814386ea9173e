"""xlwings' real DLL, and the COM server that it starts, as objects for the VBA interpreter."""

import ctypes
import time

from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._values import NOTHING, error

from tests.excel.host import STOP, Dll
from tests.windows.variants import VT_DISPATCH, Variant

_GET_IDS_OF_NAMES, _INVOKE = 5, 6
_METHOD_OR_PROPERTY, _ENGLISH = 3, 0x409


class RealDll(Dll):
    """Like VBA, this finds the DLL by its bare name once it is loaded."""

    def __init__(self, name):
        super().__init__()
        self._name, self.server = name, NOTHING
        ctypes.windll.ole32.CoInitialize(None)

    @method
    def Load(self, path):
        return int(bool(ctypes.windll.kernel32.LoadLibraryA(path.encode("mbcs"))))

    @method
    def Activate(self, command, mode):
        activate, result = ctypes.WinDLL(self._name).XLPyDLLActivateAuto, Variant()
        if failed := activate(ctypes.byref(result), command.encode("mbcs"), int(mode)):
            self.problem = result.get()
        if mode != STOP:
            self.commands.append(command)
            self.server = RealServer(result.address) if result.kind == VT_DISPATCH else NOTHING
        return failed

    def close(self):
        """As when Excel closes: the servers end, and the DLL's file is free."""
        for command in self.commands:
            self.Activate(command, STOP)
        kernel = ctypes.WinDLL("kernel32")
        kernel.GetModuleHandleW.restype = ctypes.c_void_p
        while handle := kernel.GetModuleHandleW(self._name):
            kernel.FreeLibrary(ctypes.c_void_p(handle))


class _Arguments(ctypes.Structure):
    _fields_ = (
        ("values", ctypes.POINTER(Variant)),
        ("names", ctypes.c_void_p),
        ("count", ctypes.c_uint),
        ("named", ctypes.c_uint),
    )


class _Exception(ctypes.Structure):
    _fields_ = (
        ("code", ctypes.c_uint32),
        ("source", ctypes.c_wchar_p),
        ("description", ctypes.c_wchar_p),
        ("rest", ctypes.c_void_p * 5),
    )


class RealServer(VBAObject):
    """An IDispatch, called as VBA calls an Object: by looking the name up each time."""

    def __init__(self, address):
        self._this, self.calculations, self.seconds = ctypes.c_void_p(address), 0, 0.0

    @method
    def CallUDF(self, *arguments):
        self.calculations += 1
        return self.call("CallUDF", *arguments)

    @method
    def Bool(self, value):
        return self.call("Bool", value)

    def call(self, name, *arguments):
        """Leaves in `seconds` how long COM and the server took."""
        values = (Variant * len(arguments))()
        for variant, value in zip(values, reversed(arguments), strict=True):
            variant.put(value)
        no_interface, number, result, raised = (ctypes.c_byte * 16)(), ctypes.c_long(), Variant(), _Exception()
        given = _Arguments(values, None, len(values), 0)
        outputs = map(ctypes.byref, (given, result, raised, ctypes.c_uint()))
        start = time.perf_counter()
        names = (ctypes.c_wchar_p * 1)(name)
        failed = self._method(_GET_IDS_OF_NAMES, no_interface, names, 1, _ENGLISH, ctypes.byref(number))
        failed = failed or self._method(_INVOKE, number.value, no_interface, _ENGLISH, _METHOD_OR_PROPERTY, *outputs)
        self.seconds = time.perf_counter() - start
        answer = Variant.from_buffer_copy(result) if result.kind == VT_DISPATCH else result.get()
        for variant in values if result.kind == VT_DISPATCH else (*values, result):
            variant.clear()
        if failed:
            raise error(failed, raised.description or "Automation error")
        return answer

    def _method(self, position, *arguments):
        table = ctypes.cast(self._this, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p))).contents
        # On 64-bit Windows, whole numbers and pointers are passed alike.
        prototype = ctypes.WINFUNCTYPE(ctypes.c_long, *[ctypes.c_void_p] * (1 + len(arguments)))
        return prototype(table[position])(self._this, *arguments)

    def evaluate(self, expression):
        """A Python expression's value in the server, as text."""
        return self.call("Str", self.call("Eval", expression))
