"""`python -m tools.wine [--keep FOLDER] [-- ARGUMENTS OF PYTHON]`"""

import argparse
import sys
import tempfile
from pathlib import Path

from tools import wine
from tools.wine.machine import PYTHON, Machine

parser = argparse.ArgumentParser(prog="python -m tools.wine", description=wine.__doc__)
parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the machine here, for a quicker next run")
parser.add_argument("python_arguments", nargs="*", default=["-m", "pytest", "tests/windows", "--maxfail=5"])
arguments = parser.parse_args()
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
    machine = Machine((arguments.keep or Path(temporary)).resolve())
    try:
        machine.set_up()
        sys.exit(machine.run(PYTHON, *arguments.python_arguments))
    finally:
        machine.shut_down()
