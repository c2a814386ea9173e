"""What Install.cmd runs, on the bundle's bare Python.

Each install gets a new folder. The add-in is pointed at it only once it has calculated a formula, and the older
folders are removed only after that, so an upgrade that fails changes nothing.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import zipfile
import zlib
from itertools import count, filterfalse
from pathlib import Path

HERE = Path(__file__).parent
HOME = Path(os.environ["LOCALAPPDATA"], "xl_nonlife")
# Many files that are never used, some with paths that would be too long for Windows.
THEIR_TESTS = re.compile(r"(pandas|scipy)/(.*/)?tests/")


def unpack(program: Path) -> None:
    # copyfile leaves behind the mark by which Windows distrusts a downloaded file.
    shutil.copytree(HERE / "python", program, copy_function=shutil.copyfile)
    shutil.copyfile(HERE.parent / "templates" / "self_check.xlsx", program / "self_check.xlsx")
    packages = program / "Lib" / "site-packages"
    for wheel in sorted((HERE / "wheels").glob("*.whl")):
        print(f"Unpacking {wheel.name.split('-')[0]}", flush=True)
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(packages, filterfalse(THEIR_TESTS.match, archive.namelist()))
    # A wheel's "data" belongs beside Python: xlwings' DLLs are among it.
    for path in list(packages.glob("*.data/data/*")):
        path.replace(program / path.name)
    with next(program.glob("python*._pth")).open("a") as search_path:
        search_path.write("\nLib\\site-packages\nimport site\n")


def install(program: Path) -> bool:
    try:
        unpack(program)
        print("Checking that it calculates", flush=True)
        command = [program / "python.exe", "-I", "-m", "xl_nonlife", "install", "--if-working"]
        return subprocess.run(command, check=False).returncode == 0
    except (zipfile.BadZipFile, zlib.error, EOFError):
        print("A file of the download is damaged; download the zip and extract it again.")
    except OSError as error:
        print(f"The files could not be copied or started ({error}); check the free space and the virus scanner.")
    return False


def open_self_check(program: Path) -> None:
    try:
        os.startfile(program / "self_check.xlsx")
        print("Excel opens the self check, which must say PASS. If Excel was running, restart it first.")
    except OSError:
        print("Open templates\\self_check.xlsx in Excel; it must say PASS.")


def main() -> int:
    parser = argparse.ArgumentParser(prog="Install.cmd")
    parser.add_argument("--no-self-check", action="store_true", help="do not open Excel afterwards")
    arguments = parser.parse_args()
    sys.stdout.reconfigure(errors="replace")
    older = list(HOME.glob("program-*"))
    program = next(path for number in count(1) if not (path := HOME / f"program-{number}").exists())
    if not install(program):
        shutil.rmtree(program, ignore_errors=True)
        print("Nothing was changed." + " The version that you had still works." * bool(older))
        return 1
    (HOME / "xl-nonlife.cmd").write_text(f'@"%~dp0{program.name}\\python.exe" -I -m xl_nonlife %*\n')
    for folder in older:
        shutil.rmtree(folder, ignore_errors=True)
    if not arguments.no_self_check:
        open_self_check(program)
    return 0


if __name__ == "__main__":
    sys.exit(main())
