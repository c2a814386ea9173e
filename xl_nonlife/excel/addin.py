"""Builds the add-in: xlwings' empty add-in file, with none of its VBA and all of ours."""

import hashlib
import json
import tempfile
import zipfile
from dataclasses import asdict, dataclass
from importlib import metadata
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.exceptions import PyOpenVBAError

from xl_nonlife import __version__
from xl_nonlife.excel import vba
from xl_nonlife.excel.interpreter import server_command
from xl_nonlife.functions import catalogue

FILE_NAME = "xl_nonlife.xlam"
_STAMP = "' Built with "
_SHELL_MODULES = {"ThisWorkbook", "Sheet2"}
# udfs.bas by itself gets this function from xlwings.
_XLPY = vba.procedure("Private Function XLPy() As Object", ["Set XLPy = ThisWorkbook.NewPython()"])


@dataclass(frozen=True)
class Stamp:
    """What an add-in was built with. `code` is a digest of its VBA."""

    python: str
    xl_nonlife: str
    xlwings: str
    code: str


def stamp_for(python: str) -> Stamp:
    code = hashlib.sha256((vba.module_text() + _workbook_code(python)).encode()).hexdigest()[:16]
    return Stamp(python, __version__, metadata.version("xlwings"), code)


def read_stamp(path: Path) -> Stamp | None:
    """None for a file that is not an add-in of ours, or is damaged."""
    try:
        with ExcelFile(path) as book:
            _, _, after = "".join(book.vba_modules().values()).partition(_STAMP)
        return Stamp(**json.loads(after.split("\n")[0]))
    except (PyOpenVBAError, zipfile.BadZipFile, KeyError, ValueError, TypeError):
        return None


def template() -> Path:
    return Path(str(metadata.distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")))


def build(python: str) -> bytes:
    """The .xlam file, which starts the interpreter `python`."""
    with ExcelFile(template()) as book, tempfile.TemporaryDirectory() as folder:
        project = book.vba_project()
        for name in sorted(set(book.module_names()) - _SHELL_MODULES):
            project.delete_module(name)
        project.add_module(vba.MODULE_NAME, vba.with_crlf(f"{vba.module_text()}\n{_XLPY}"))
        stamp = _STAMP + json.dumps(asdict(stamp_for(python)))
        book.set_module("ThisWorkbook", vba.with_crlf(f"{stamp}\n{_workbook_code(python)}"))
        book.save(built := Path(folder, FILE_NAME))
        return built.read_bytes()


def _workbook_code(python: str) -> str:
    """What is started is written into the code, so that no workbook or file beside it can name another program."""
    names = vba.literal(f" {' '.join(catalogue())} ")
    sections = [
        vba.source("addin/declarations").format(xlwings=metadata.version("xlwings")),
        vba.source("addin/events"),
        vba.source("addin/binding"),
        vba.procedure(
            "Private Function IsOurFunction(ByVal word As String) As Boolean",
            [f'IsOurFunction = InStr({names}, " " & word & " ") > 0'],
        ),
        vba.source("addin/server"),
        _text_function("PythonPath", python),
        _text_function("ServerCommand", server_command(python)),
    ]
    return "\n".join(sections)


def _text_function(name: str, text: str) -> str:
    return vba.procedure(f"Private Function {name}() As String", [f"{name} = {vba.literal(text)}"])
