"""Packs Python, the wheels, the templates, the licences and the installer into one zip."""

import re
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from tools.bundle import wheels
from xl_nonlife import templates

ROOT = Path(__file__).parents[2]
_INSTALLER = Path(__file__).parent / "files"
_LICENCE = re.compile(r"[^/]+\.dist-info/(licenses/.*[^/]|(LICEN[CS]E|COPYING|NOTICE)[^/]*)", re.IGNORECASE)
_AMD64 = b"PE\0\0\x64\x86"


def build(python_zip: Path, out: Path) -> None:
    version = python_version(python_zip)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        wheels.pip("wheel", "--no-deps", "--wheel-dir", folder, ROOT)
        wheels.fetch(wheels.requirements(next(folder.glob("*.whl")), version), version, folder)
        out.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as bundle:
            for name, content in _contents(python_zip, sorted(folder.glob("*.whl"))):
                bundle.writestr(name, content, zipfile.ZIP_STORED if name.endswith(".whl") else None)


def python_version(python_zip: Path) -> str:
    """Such as "3.13", from the name of the file that marks an embeddable Python."""
    if zipfile.is_zipfile(python_zip):
        with zipfile.ZipFile(python_zip) as python:
            marks = [found for name in python.namelist() if (found := re.fullmatch(r"python3(\d+)\._pth", name))]
            if marks and int(marks[0][1]) >= 11 and _AMD64 in python.read("python.exe")[:1024]:
                return f"3.{marks[0][1]}"
    raise SystemExit(
        f"{python_zip} is not an embeddable Python 3.11 or later for 64-bit Windows; "
        "give a file such as python-3.13.1-embed-amd64.zip from python.org"
    )


def _contents(python_zip: Path, packages: list[Path]) -> Iterator[tuple[str, bytes]]:
    for path in sorted(_INSTALLER.glob("*.*")):
        # Windows' command interpreter loses its place in a file without CRLF.
        text = path.read_text(encoding="ascii").replace("\n", "\r\n")
        yield f"program/{path.name}" if path.suffix == ".py" else path.name, text.encode()
    yield "licences/example data.txt", (ROOT / "docs" / "data.md").read_bytes()
    with zipfile.ZipFile(python_zip) as python:
        yield from ((f"program/python/{name}", python.read(name)) for name in python.namelist())
        yield "licences/Python.txt", python.read("LICENSE.txt")
    for package in packages:
        yield f"program/wheels/{package.name}", package.read_bytes()
        yield from _licences(package)
    yield from ((f"templates/{name}.xlsx", templates.build(name)) for name in templates.TEMPLATES)


def _licences(package: Path) -> Iterator[tuple[str, bytes]]:
    """One file for each package. A wheel without a licence file names its licence in its metadata."""
    with zipfile.ZipFile(package) as wheel:
        names = list(filter(_LICENCE.fullmatch, wheel.namelist()))
        names = names or [name for name in wheel.namelist() if name.endswith(".dist-info/METADATA")]
        texts = (f"==== {name}\n\n".encode() + wheel.read(name) for name in names)
        yield f"licences/{'-'.join(package.name.split('-')[:2])}.txt", b"\n\n".join(texts)
