"""Fetches the wheels that 64-bit Windows needs, on any system."""

import email
import subprocess
import sys
import zipfile
from collections.abc import Iterable
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

_WINDOWS = {"os_name": "nt", "sys_platform": "win32", "platform_system": "Windows", "platform_machine": "AMD64"}


def pip(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "pip", *arguments, "--quiet"], check=True)


def for_windows(python_version: str) -> list[str]:
    return ["--platform", "win_amd64", "--python-version", python_version, "--only-binary", ":all:", "--no-deps"]


def fetch(wanted: Iterable[Requirement], python_version: str, folder: Path) -> None:
    """Fetches these and all that they need. pip would judge "only on Windows" by the system that it runs on."""
    needed = list(wanted)
    while missing := [each for each in needed if not _is_in(folder, each)]:
        pip("download", "--dest", folder, *for_windows(python_version), *(f"{r.name}{r.specifier}" for r in missing))
        needed = [each for wheel in folder.glob("*.whl") for each in requirements(wheel, python_version)]


def requirements(wheel: Path, python_version: str) -> list[Requirement]:
    with zipfile.ZipFile(wheel) as archive:
        name = next(name for name in archive.namelist() if name.partition("/")[2] == "METADATA")
        lines = email.message_from_bytes(archive.read(name)).get_all("Requires-Dist", [])
    system = _WINDOWS | {"python_version": python_version, "python_full_version": f"{python_version}.0", "extra": ""}
    return [each for each in map(Requirement, lines) if not each.marker or each.marker.evaluate(system)]


def _is_in(folder: Path, requirement: Requirement) -> bool:
    for name, version, *_ in (parse_wheel_filename(wheel.name) for wheel in folder.glob("*.whl")):
        if name == canonicalize_name(requirement.name):
            if version not in requirement.specifier:
                raise SystemExit(f"a package needs {requirement}, not {version}; narrow that in pyproject.toml")
            return True
    return False
