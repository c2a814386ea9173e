"""A Windows of Wine's making in one folder, with a virtual environment and the bundle."""

import os
import shutil
import subprocess
import sys
import threading
import zipfile
from pathlib import Path
from typing import BinaryIO

from packaging.requirements import Requirement

from tools.bundle import archive, wheels
from tools.wine import stand_in

# A space, an accent and an apostrophe, as in a real user's folder.
_ENVIRONMENT = "C:\\Zoë's tools\\env"
PYTHON = f"{_ENVIRONMENT}\\Scripts\\python.exe"


class Machine:
    def __init__(self, folder: Path) -> None:
        self._folder, self._drive = folder, folder / "prefix" / "drive_c"
        self._variables = {
            **{name: value for name, value in os.environ.items() if not name.startswith(("PIP_", "PYTHON", "LC_"))},
            "WINEPREFIX": str(folder / "prefix"),
            "WINEDEBUG": "-all",
            # No offers to download .NET or a browser, no menu entries, and no debugger that waits for a click.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;ucrtbase=n,b",
            "LANG": "C.UTF-8",
            "PYTHONIOENCODING": "utf-8",
            "XL_NONLIFE_BUNDLE": "C:\\bundle.zip",
        }

    def set_up(self) -> None:
        """Makes the machine unless it is there, and installs the present source."""
        if not (embeddable := self._folder / "embeddable.zip").exists():
            self._create(embeddable)
        archive.build(embeddable, self._drive / "bundle.zip")
        shutil.rmtree(self._drive / "program", ignore_errors=True)
        with zipfile.ZipFile(self._drive / "bundle.zip") as bundle:
            bundle.extractall(self._drive, [name for name in bundle.namelist() if name.endswith(".whl")])
        wheels.fetch(map(Requirement, ("pytest", "hypothesis")), stand_in.VERSION, self._drive / "program" / "wheels")
        pip = (PYTHON, "-I", "-m", "pip", "--quiet")
        self._require(*pip, "uninstall", "--yes", "--quiet", "xl-nonlife")
        offline = ("--no-index", "--find-links", "C:\\program\\wheels", "--no-compile")
        self._require(*pip, "install", *offline, "xl-nonlife", "pytest", "hypothesis")

    def _create(self, embeddable: Path) -> None:
        python = stand_in.files(self._folder / "downloads")
        self._require("wineboot", "--init")
        self._require("winecfg", "-v", "win10")
        stand_in.write_random_source(self._drive / "windows" / "system32")
        for name, content in python.items():
            (path := self._drive / "Python" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        self._require("C:\\Python\\python.exe", "-m", "venv", _ENVIRONMENT)
        stand_in.write_embeddable(python, embeddable)

    def run(self, *command: str) -> int:
        """Python under Wine needs a pipe to write to. Wine's services may hold it open long after the program."""
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        process = subprocess.Popen(["wine", *command], env=self._variables, cwd=archive.ROOT, **pipes)
        relay = threading.Thread(target=_print_all, args=(process.stdout,), daemon=True)
        relay.start()
        process.wait()
        relay.join(timeout=1)
        return process.returncode

    def _require(self, *command: str) -> None:
        if code := self.run(*command):
            raise SystemExit(f"under Wine, {' '.join(command)} ended with code {code}")

    def shut_down(self) -> None:
        """Ends this machine's programs, and no others."""
        subprocess.run(["wineserver", "--kill"], env=self._variables, check=False)


def _print_all(pipe: BinaryIO) -> None:
    while output := os.read(pipe.fileno(), 4096):
        os.write(sys.stdout.fileno(), output)
