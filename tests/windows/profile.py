"""A Windows user's folders, and the programs that the user runs."""

import os
import re
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from pyopenvba import ExcelFile

from tests.excel.host import Excel
from tests.windows.dll import RealDll


class Profile:
    def __init__(self, folder):
        self.home = folder / "Zoë O'Brien (Re) & Co"
        self.roaming, self.local = self.home / "Roaming", self.home / "Local"
        self.roaming.mkdir(parents=True)
        self.local.mkdir()
        self.addin = self.roaming / "Microsoft" / "Excel" / "XLSTART" / "xl_nonlife.xlam"

    def run(self, command, **variables):
        """The exit code, and all that was printed."""
        folders = {"APPDATA": str(self.roaming), "LOCALAPPDATA": str(self.local)}
        options = {"env": os.environ | folders | variables, "cwd": self.home, "input": b"\n", "timeout": 600}
        # A pipe would be held open by the services that Wine starts on the way.
        with tempfile.TemporaryFile() as output:
            code = subprocess.run(command, stdout=output, stderr=output, **options).returncode
            output.seek(0)
            return code, output.read().decode(errors="replace")

    def xl_nonlife(self, *words, **variables):
        return self.run([Path(sysconfig.get_path("scripts"), "xl-nonlife.exe"), *words], **variables)

    def excel(self, path=None):
        """The model of Excel, with the installed add-in's VBA over the real DLL."""
        with ExcelFile(self.addin) as book:
            modules = book.vba_modules()
        declared = re.search(r'Lib "(xlwings64[^"]+)"', modules["ThisWorkbook"])[1]
        return Excel(modules, path, RealDll(declared))
