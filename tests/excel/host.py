"""Excel as pyOpenVBA models it, with the built add-in loaded and cell formulas calling its VBA.

What the model lacks is added here: Application.Caller, MacroOptions, the toolbar, links, and what VBA declares.
"""

import functools
import gc
import io
import re
import tempfile
from pathlib import Path
from types import SimpleNamespace

from pyopenvba import ExcelFile
from pyopenvba._a1 import Area
from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook
from pyopenvba.apps.excel._windows import Window
from pyopenvba.formula._calc import registry
from pyopenvba.formula._calc import values as formula
from pyopenvba.formula._calc.nodes import Missing
from pyopenvba.interpreter import _runtime
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue, error

from tests.excel.com import FIRST_ERROR_CODE, PythonServer, to_python, to_vba, xlwings_server
from xl_nonlife.cells.values.given import ERROR_CODES
from xl_nonlife.excel import addin
from xl_nonlife.functions import catalogue

PYTHON = "C:\\Users\\Zoë O'Łuk & Co\\py env\\Scripts\\pythonw.exe"
START, STOP = 1, -1
_ERROR_NAMES = {code - FIRST_ERROR_CODE: name for name, code in ERROR_CODES.items()}
_DECLARED = """
Function LoadLibraryA(ByVal path As String) As Long
    LoadLibraryA = Application.Dll.Load(path)
End Function
Function XLPyDLLActivateAuto(result As Variant, ByVal command As String, ByVal mode As Long) As Long
    XLPyDLLActivateAuto = Application.Dll.Activate(command, mode)
    If XLPyDLLActivateAuto = 0 Then Set result = Application.Dll.Server Else result = Application.Dll.Problem
End Function
Function FindWindowExA(ByVal parent, ByVal after, ByVal className As String, ByVal title) As Long
    If className = "bosa_sdm_XL9" And after < 2 Then FindWindowExA = after + 1
End Function
Function IsWindowVisible(ByVal handle) As Long
    If handle = 2 And Application.DialogShown Then IsWindowVisible = 1
End Function
"""

_MACHINE = """
Function LoadLibrary(ByVal path As String) As Long
    LoadLibrary = LoadLibraryA(path)
End Function
Function GetAttr(ByVal path As String) As Long
    Err.Raise 53
End Function
Function Environ(ByVal variable As String) As String
End Function
Function CreateObject(ByVal kind As String) As Object
    Set CreateObject = Application.Dll
End Function
"""
# Every test loads the same VBA, so it is parsed once.
_runtime.parse_module = functools.cache(_runtime.parse_module)
# The model cuts every range to the used range, which Excel does not.
Range.bounded = lambda block: block.first
Window._vba_members["visible"].setter = lambda window, value: None


@functools.cache
def addin_bytes():
    return addin.build(PYTHON)


@functools.cache
def addin_modules():
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, addin.FILE_NAME)).write_bytes(addin_bytes())
        with ExcelFile(path) as book:
            return book.vba_modules()


@functools.cache
def xlwings_modules():
    """What a reference to xlwings gives a workbook: its module as shipped, on a machine with no settings."""
    with ExcelFile(addin.template()) as book:
        return {"xlwings": book.get_module("xlwings"), "Machine": _MACHINE}


class Dll(VBAObject):
    """xlwings' DLL, which starts Python unless there is a `problem`. It also serves as Windows' shell."""

    def __init__(self):
        self.server, self.problem, self.loaded, self.commands = PythonServer(), "", [], []

    @method
    def Load(self, path):
        self.loaded.append(path)
        return 1.0

    @method
    def Activate(self, command, mode):
        if mode == STOP:
            self.server.running = False
            return 0.0
        self.commands.append(command)
        self.server.running = not self.problem
        return float(bool(self.problem))

    @method
    def ExpandEnvironmentStrings(self, text):
        # The model cannot compare the text "False" with True, as xlwings does.
        return False if text == "False" else text

    @member
    def Server(self):
        return self.server

    @member
    def Problem(self):
        return self.problem


class _Toolbar(VBAObject):
    def __init__(self, enabled):
        self.enabled = enabled

    @method
    def Controls(self, index):
        return self

    @member
    def Enabled(self):
        return self.enabled


class Excel:
    """One instance with one workbook. `modules` is the VBA of its project; the add-in's, if left out."""

    def __init__(self, modules=None, path=None, dll=None):
        if dll is None:
            xlwings_server()
        self.app = ExcelApplication.open(path, with_vba=False) if path else ExcelApplication()
        self.book = self.app.workbook if path else self.app.add_workbook()
        self.dll, self.caller, self.uses_1904 = dll or Dll(), VBAErrorValue(2023), False
        self.toolbar_enabled, self.dialog_shown = True, False
        self.described, self.refuses_hidden, self.refuses_to_describe, self.is_addin = {}, False, "", True
        self.app.application.excel = self
        for name, text in (addin_modules() if modules is None else modules).items():
            if name != "Sheet2":
                self._add(name, text)
        self.app.add_module(_DECLARED, name="Declared")

    def _add(self, name, text):
        # The model raises no events of the Application, so tests call the handlers.
        text = text.replace("Private WithEvents ", "Private ")
        # It takes a LongPtr for an object.
        text = text.replace(" As LongPtr", " As Long")
        # It does not read a comment after a directive.
        text = re.sub(r"(?m)^(\s*#[^'\n]*)'.*", r"\1", text)
        module = self.app.add_module(text, name=name, kind="document" if name == "ThisWorkbook" else "standard")
        module.parsed.declares.clear()

    def open_wizard(self, address):
        self.toolbar_enabled, self.dialog_shown = False, True
        self.range(address).vba_get("Select")

    def range(self, address, sheet=None):
        return self.app.sheet(sheet or 1, workbook=self.book).sheet.vba_get("Range", [address])

    def clear(self):
        self.app.sheet(1, workbook=self.book).sheet.vba_get("UsedRange").vba_get("Clear")

    def put(self, address, rows):
        """Enter values, from the cell `address` on; an error is given by its name."""
        corner = self.range(address)
        for down, cells in enumerate(rows, 1):
            for across, cell in enumerate(cells, 1):
                if cell not in (None, ""):
                    corner.vba_get("Cells", [down, across]).vba_set("Value2", _typed(cell))

    def enter(self, address, text):
        """Enter a formula and give what it shows: one cell, or the rows of its spill."""
        self.range(address).vba_set("Formula2", text)
        return self.shown(address)

    def shown(self, address, sheet=None):
        cell = self.range(address, sheet)
        cell.vba_get("Value2")
        spill = cell.sheet.spills.get((cell.areas[0].top, cell.areas[0].left))
        return _shown((Range(cell.sheet, [spill.area]) if spill and not spill.blocked else cell).vba_get("Value2"))

    def why(self, address):
        """As a formula that is entered now, without another calculation of the cell."""
        return self.app.run("NONLIFE_WHY", self.range(address))

    def insert_top_row(self):
        """In Excel, every Range that VBA holds moves with its cells."""
        held = [each for each in gc.get_objects() if type(each) is Range and each.sheet.book is self.book]
        self.range("1:1").vba_get("Insert")
        for block in held:
            block.areas = [Area(a.top + 1, a.left, a.bottom + 1, a.right, a.sheet) for a in block.areas]

    def call_from_formula(self, name, context, nodes):
        if self.app.interpreter.find_procedure(name)[0] is None:
            return formula.NAME
        arguments = [MISSING if isinstance(node, Missing) else self._argument(context, node) for node in nodes]
        sheet, outer = self.book.sheet_named(context.sheet), self.caller
        # A formula that VBA evaluates has no cell of its own.
        if type(context.book).__name__ != "_FromNoCell":
            self.caller = Range(sheet, [Area(context.row, context.column, context.row, context.column, sheet.name)])
        try:
            return _result(self.app.interpreter.run(name, arguments))
        finally:
            self.caller = outer

    def _argument(self, context, node):
        value = context.evaluate(node)
        if isinstance(value, formula.Reference):
            sheet = self.book.sheet_named(value.areas[0].sheet)
            return Range(sheet, [Area(a.top, a.left, a.bottom, a.right, sheet.name) for a in value.areas])
        if not isinstance(value, formula.Array):
            return _scalar(value)
        items = [_scalar(cell) for column in zip(*value.rows, strict=True) for cell in column]
        # Excel passes a one-row array with one dimension.
        return VBAArray([(1, value.height)] * (value.height > 1) + [(1, value.width)], items=items)

    def macro_options(self, Macro, Description, Category, ArgumentDescriptions):
        if self.refuses_hidden and self.is_addin:
            raise error(1004, "Cannot edit a macro on a hidden workbook.")
        if Macro.endswith(f"!{self.refuses_to_describe}"):
            raise error(1004)
        arguments = () if ArgumentDescriptions is MISSING else to_python(ArgumentDescriptions)
        self.described[Macro] = SimpleNamespace(summary=Description, category=Category, arguments=arguments)


@functools.cache
def stock_modules():
    """A workbook after xlwings' own Import Functions button has written its wrappers."""
    xlwings_server()
    from xlwings.udfs import generate_vba_wrapper

    from xl_nonlife import udfs

    text = io.StringIO()
    generate_vba_wrapper("xl_nonlife.udfs", udfs, text, SimpleNamespace(Name="book.xlsm"))
    return {**xlwings_modules(), "xlwings_udfs": '#Const App = "Microsoft Excel"\n' + text.getvalue()}


def _typed(cell):
    if cell in ERROR_CODES:
        return VBAErrorValue(ERROR_CODES[cell] - FIRST_ERROR_CODE)
    return f"'{cell}" if isinstance(cell, str) else cell if isinstance(cell, bool) else float(cell)


def _scalar(value):
    if isinstance(value, formula.CellError):
        return _typed(value.code)
    return EMPTY if isinstance(value, formula.Empty) else value


def _shown(value):
    if isinstance(value, VBAArray):
        top, bottom = value.bounds[0] if value.dimensions == 2 else (0, 0)
        height = bottom - top + 1
        return [[_shown(cell) for cell in value.items[row::height]] for row in range(height)]
    return _ERROR_NAMES[value.number] if isinstance(value, VBAErrorValue) else to_python(value)


def _result(value):
    if isinstance(value, VBAErrorValue):
        return formula.CellError(_shown(value))
    if not isinstance(value, VBAArray):
        return _shown(value)
    if value.element_type == "Variant" and any(isinstance(cell, str) and len(cell) > 255 for cell in value.items):
        return formula.VALUE
    return formula.Array(_shown(value))


def _udf(name, context, *nodes):
    return context.book.calculator.book.application.excel.call_from_formula(name, context, nodes)


def _link_sources(book, kind):
    return to_vba(book.links) if getattr(book, "links", None) else EMPTY


def _change_link(book, old, new, kind):
    if getattr(book, "leaving_protected_view", False) or any(
        sheet.vba_get("ProtectContents") for sheet in book.sheets_
    ):
        raise error(1004)
    book.links[book.links.index(old)] = new


def add_member(kind, name, getter, parameters=(), setter=None):
    kind.vba_add_member(MemberSpec(name, "method" if parameters else "property", getter, setter, parameters=parameters))


for _name in catalogue():
    registry.function(_name, registry.LAZY, minimum=0, maximum=255)(functools.partial(_udf, _name))
add_member(Application, "Dll", lambda app: app.excel.dll)
add_member(Application, "DialogShown", lambda app: app.excel.dialog_shown)
add_member(Application, "Caller", lambda app: app.excel.caller)
add_member(Application, "ReferenceStyle", lambda app: 1.0)
add_member(Application, "Hwnd", lambda app: 1.0)
add_member(Application, "CommandBars", lambda app, name: _Toolbar(app.excel.toolbar_enabled), ("Index",))
add_member(
    Application,
    "MacroOptions",
    lambda app, *values: app.excel.macro_options(*values),
    ("Macro", "Description", "Category", "ArgumentDescriptions"),
)
add_member(Workbook, "Date1904", lambda book: book.application.excel.uses_1904)
add_member(Workbook, "HasVBProject", lambda book: getattr(book, "has_macros", False))
add_member(
    Workbook,
    "IsAddin",
    lambda book: False,
    setter=lambda book, value: setattr(book.application.excel, "is_addin", value),
)
add_member(Workbook, "LinkSources", _link_sources, ("Type",))
add_member(Workbook, "ChangeLink", _change_link, ("Name", "NewName", "Type"))
