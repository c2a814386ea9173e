"""The commands addin, install, uninstall and doctor. Their work is imported only when they run."""

import argparse
import sys
from pathlib import Path
from typing import Any

from xl_nonlife.core.errors import NonlifeError

_NEEDS_WINDOWS = (
    "xlwings functions run only in Excel for Windows; here, calculate a workbook with: xl-nonlife calc BOOK -o OUT"
)


def add_commands(subparsers: Any) -> None:
    parsers = {}
    for name, run, summary in (
        ("install", _install, "build the add-in and put it where Excel loads it (Windows)"),
        ("uninstall", _uninstall, "remove the add-in from Excel (Windows)"),
        ("doctor", _doctor, "check the installation and print the cure for what is wrong (Windows)"),
        ("addin", _addin, "build the add-in as a file, without installing it"),
    ):
        parsers[name] = subparsers.add_parser(name, help=summary, description=summary)
        parsers[name].set_defaults(run=run)
    parsers["install"].add_argument(
        "--if-working", action="store_true", help="keep the installed add-in unless this Python passes doctor's checks"
    )
    addin = parsers["addin"]
    addin.add_argument("-o", "--out", type=Path, metavar="FILE.xlam", help="default: xl_nonlife.xlam")
    addin.add_argument("--python", metavar="EXE", help="the interpreter that Excel is to start; default: this one")


def _on_windows() -> bool:
    return sys.platform == "win32"


def _require_windows() -> None:
    if not _on_windows():
        raise NonlifeError(_NEEDS_WINDOWS)


def _addin(arguments: argparse.Namespace) -> int:
    from xl_nonlife.excel import addin, interpreter
    from xl_nonlife.files import write_atomically

    path = arguments.out or Path(addin.FILE_NAME)
    if path.suffix.lower() != ".xlam":
        raise NonlifeError(f"Excel loads an add-in only from an .xlam file; write -o {addin.FILE_NAME}")
    python = arguments.python or interpreter.current()
    write_atomically(path, addin.build(python))
    print(f"Wrote {path}, which starts {python}")
    if not _on_windows() and not arguments.python:
        print(_NEEDS_WINDOWS)
    return 0


def _install(arguments: argparse.Namespace) -> int:
    _require_windows()
    from xl_nonlife.excel import doctor, installation

    findings = doctor.check_python()
    print(*findings, sep="\n")
    working = not any(finding.cure for finding in findings)
    if working or not arguments.if_working:
        print(f"Installed {installation.install()}")
    if working:
        print("Start Excel, or restart it, and type =NONLIFE_HELP() in a cell.")
    return int(not working)


def _uninstall(_: argparse.Namespace) -> int:
    _require_windows()
    from xl_nonlife.excel import installation

    print(f"Removed {installation.addin_path()}" if installation.uninstall() else "The add-in was not installed.")
    return 0


def _doctor(_: argparse.Namespace) -> int:
    _require_windows()
    from xl_nonlife.excel import doctor

    findings = [*doctor.check_python(), doctor.check_addin()]
    print(*findings, sep="\n")
    return int(any(finding.cure for finding in findings))
