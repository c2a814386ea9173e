"""Finds what keeps the add-in from working, and the cure."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from xl_nonlife.excel import addin, defender, interpreter
from xl_nonlife.excel.installation import addin_path
from xl_nonlife.functions import catalogue

_INSTALL = "close Excel and run Install.cmd, or: xl-nonlife install"
_PROBE = "import scipy.special, xlwings.com_server, xl_nonlife.excel.bridge as bridge; bridge.catalogue()"
_PROBE_SECONDS = 120
# It needs numpy and scipy, whose DLLs are what most often fails to load.
_TRIAL = "DIST_QUANTILE"


class Finding(NamedTuple):
    """The outcome of one check. There is a cure if it failed, and advice if only Excel can tell."""

    fact: str
    cure: str = ""
    advice: str = ""

    def __str__(self) -> str:
        if self.cure:
            return f"PROBLEM  {self.fact}\n         Cure: {self.cure}"
        return f"NOTE     {self.fact}\n         {self.advice}" if self.advice else f"ok       {self.fact}"


def check_python() -> list[Finding]:
    python = interpreter.current()
    return [_check_dlls(python), *_check_server(python), *_check_defender(python)]


def _check_dlls(python: str) -> Finding:
    """Excel needs the one with as many bits as itself."""
    version = metadata.version("xlwings")
    if not (missing := [f"xlwings{bits}-{version}.dll" for bits in (64, 32) if not interpreter.find_dll(python, bits)]):
        return Finding(f"the xlwings {version} DLLs are in place")
    return Finding(
        f"{' and '.join(missing)} cannot be found in {Path(python).parent} or the folder above",
        f"run Install.cmd again, or: pip install --force-reinstall --no-deps xlwings=={version}  "
        "(pip --user and the Microsoft Store's Python put the DLLs elsewhere; there, use a virtual environment)",
    )


def _check_server(python: str) -> Iterator[Finding]:
    if not (dll := interpreter.find_dll(python, 64 if sys.maxsize > 2**32 else 32)):
        return
    with _without_conda_activation():
        problem = _trial_problem(python, dll)
        yield _explained(python, problem) if problem else Finding(f"{python} starts as from Excel, and calculates")


def _trial_problem(python: str, dll: Path) -> str:
    example = catalogue()[_TRIAL].example
    try:
        from xl_nonlife.excel.client import calculate_once

        _, value, reason = calculate_once(python, dll, _TRIAL, example.arguments)
    except (OSError, ImportError) as error:
        return " ".join(str(error).split())
    return reason or ("" if example.agrees(value) else f"{_TRIAL} gave {value}, not {example.expect}")


def _explained(python: str, problem: str) -> Finding:
    """The server's own last words are lost, so its imports are tried again where they can be read."""
    blocked = "ask your IT department whether a virus scanner or a policy blocks that program"
    try:
        done = subprocess.run([python, "-I", "-c", _PROBE], capture_output=True, timeout=_PROBE_SECONDS, check=False)
    except (OSError, subprocess.TimeoutExpired):
        return Finding(f"{python} does not start ({problem})", blocked)
    if done.returncode == 0:
        return Finding(f"{python} starts, but does not calculate through xlwings' DLL ({problem})", blocked)
    last_line = (done.stderr.decode(errors="replace").strip().splitlines() or [f"exit code {done.returncode}"])[-1]
    if _is_conda():
        return Finding(
            f"{python} is conda's, and fails without the activation that Excel cannot give it ({last_line})",
            "install from the zip with Install.cmd, or into a virtual environment of python.org's Python",
        )
    cure = "run Install.cmd again, or install xl-nonlife with pip into a virtual environment, adding --force-reinstall"
    return Finding(f"{python} cannot load xlwings and xl_nonlife ({last_line})", cure)


def _is_conda() -> bool:
    return Path(sys.base_prefix, "conda-meta").is_dir()


@contextmanager
def _without_conda_activation() -> Iterator[None]:
    """A conda prompt has folders of DLLs on its PATH that Excel's lacks."""
    path = os.environ.get("PATH", "")
    if _is_conda():
        others = (folder for folder in path.split(os.pathsep) if not Path(folder).is_relative_to(sys.base_prefix))
        os.environ["PATH"] = os.pathsep.join(others)
    try:
        yield
    finally:
        os.environ["PATH"] = path


def _check_defender(python: str) -> Iterator[Finding]:
    advice = f"If the self check fails, ask your IT department to exempt {python} and {addin_path()} from that rule."
    for rule in defender.rules_in_force():
        yield Finding(f'Microsoft Defender has the rule "{rule}", which stops the add-in', advice=advice)


def check_addin() -> Finding:
    if not (path := addin_path()).exists():
        return Finding(f"there is no add-in at {path}", _INSTALL)
    built, wanted = addin.read_stamp(path), addin.stamp_for(interpreter.current())
    if built is None:
        return Finding(f"{path} is damaged or is not this add-in", _INSTALL)
    if built == wanted:
        return Finding(f"{path} matches xl_nonlife {wanted.xl_nonlife} and xlwings {wanted.xlwings}")
    differences = [
        f"{name} {getattr(built, name)}, not {getattr(wanted, name)}"
        for name in ("xl_nonlife", "xlwings", "python")
        if getattr(built, name) != getattr(wanted, name)
    ]
    return Finding(f"{path} was built for {'; '.join(differences) or 'another set of functions'}", _INSTALL)
