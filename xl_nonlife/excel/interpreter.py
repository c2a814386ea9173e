"""The Python that Excel starts, and the command line that starts it."""

import ctypes
import locale
import sys
from importlib import metadata
from pathlib import Path

from xl_nonlife.core.errors import NonlifeError


def current() -> str:
    """This interpreter, by a path that xlwings' DLL can start. Links stay, or a virtual environment would be lost."""
    python = Path(sys.executable)
    without_console = python.with_name("pythonw.exe")
    python = without_console if without_console.exists() else python
    if sys.platform != "win32" or _fits_code_page(str(python)):
        return str(python)
    short = str(Path(_short_path(str(python.parent)), python.name))
    if not _fits_code_page(short):
        raise NonlifeError(
            f"xlwings cannot start {python}, because Windows' code page lacks a letter in that path; "
            "install xl_nonlife in a folder with a plain name, such as C:\\xl_nonlife"
        )
    return short


def server_command(python: str) -> str:
    """xlwings' DLL fills in $(CLSID). -I keeps out PYTHONPATH, the user's packages and Excel's current folder."""
    if '"' in python or "$(" in python:
        raise NonlifeError(f'xlwings cannot start {python}; use a Python without " or $( in its path')
    return f'"{python}" -I -m xl_nonlife.excel.server $(CLSID)'


def find_dll(python: str, bits: int) -> Path | None:
    """pip puts xlwings' DLLs beside the interpreter, or one folder up in a virtual environment."""
    places = (folder / f"xlwings{bits}-{metadata.version('xlwings')}.dll" for folder in Path(python).parents[:2])
    return next(filter(Path.exists, places), None)


def _fits_code_page(path: str) -> bool:
    """The DLL uses the ANSI functions of Windows."""
    encoding = locale.getencoding()
    return path.encode(encoding, "replace").decode(encoding) == path


def _short_path(path: str) -> str:
    """The 8.3 form, where the drive keeps one."""
    short = ctypes.create_unicode_buffer(32_768)
    kernel = vars(ctypes)["windll"].kernel32
    return short.value if kernel.GetShortPathNameW(path, short, len(short)) else path
