"""`python -m tools.bundle PYTHON_ZIP`"""

import argparse
from pathlib import Path

from tools import bundle
from tools.bundle import archive
from xl_nonlife import __version__

parser = argparse.ArgumentParser(prog="python -m tools.bundle", description=bundle.__doc__)
parser.add_argument("python", type=Path, metavar="PYTHON_ZIP", help="python.org's embeddable package, 64-bit")
parser.add_argument("-o", "--out", type=Path, default=Path("dist", f"xl_nonlife-{__version__}-windows.zip"))
arguments = parser.parse_args()
archive.build(arguments.python, arguments.out)
print(f"Wrote {arguments.out}.")
