"""Puts the add-in where Excel for Windows loads it, and takes it away."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xl_nonlife.core.errors import NonlifeError
from xl_nonlife.excel import addin, interpreter
from xl_nonlife.files import write_atomically


def addin_path() -> Path:
    """Excel opens what is in XLSTART when it starts, and trusts that folder by default."""
    roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
    return roaming / "Microsoft" / "Excel" / "XLSTART" / addin.FILE_NAME


def install() -> Path:
    path, content = addin_path(), addin.build(interpreter.current())
    path.parent.mkdir(parents=True, exist_ok=True)
    with _unless_locked(path):
        write_atomically(path, content)
    return path


def uninstall() -> bool:
    """Whether there was an add-in to remove."""
    if not (path := addin_path()).exists():
        return False
    with _unless_locked(path):
        path.unlink()
    return True


@contextmanager
def _unless_locked(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise NonlifeError(f"{path} is in use or read-only; close every Excel window and try again") from None
