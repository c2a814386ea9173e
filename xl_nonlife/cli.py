"""The command `xl-nonlife`. Each command imports what it needs itself, so that the others start quickly."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from xl_nonlife import InputError, NonlifeError, __version__
from xl_nonlife.excel.commands import add_commands
from xl_nonlife.files import write_atomically
from xl_nonlife.templates import TEMPLATES, ready_made

CLEAN, CELLS_FAILED, REFUSED, INTERRUPTED = 0, 1, 2, 130


def _calc(arguments: argparse.Namespace) -> int:
    from xl_nonlife.headless import recalculate, report

    book, out = arguments.book, arguments.out
    if out and {book.suffix.lower(), out.suffix.lower()} == {".xlsx", ".xlsm"}:
        raise InputError(f"{out} must end in {book.suffix} like the workbook, or Excel will not open it")
    done = recalculate(book, full=arguments.full, progress=True)
    if out:
        write_atomically(out, done.to_bytes())
    for line in report.results(done.outcomes, in_full=arguments.all):
        print(line)
    problems, differing = done.problems, done.disagreements if arguments.full else []
    for line in (*report.problems(problems), *report.disagreements(differing)):
        print(line)
    compared = f" Differ from what was stored: {len(differing):,}." if arguments.full else ""
    print(report.counts(done.outcomes) + compared + (f" Wrote {out}." if out else ""))
    return CELLS_FAILED if problems or differing else CLEAN


def _new(arguments: argparse.Namespace) -> int:
    from xl_nonlife.core.checks import choice

    name = choice(arguments.name, "template", TEMPLATES)
    out = arguments.out or Path(f"{name}.xlsx")
    if out.suffix.lower() != ".xlsx":
        raise InputError(f"{out} must end in .xlsx, or Excel will not open it")
    if out.exists() and not arguments.force:
        raise InputError(f"{out} exists already; choose another name, or add --force to replace it")
    write_atomically(out, ready_made(name))
    print(f"Wrote {out}.")
    return CLEAN


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="xl-nonlife", description="Non-life insurance mathematics for Excel.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    calc = commands.add_parser("calc", help="recalculate a workbook without Excel")
    calc.add_argument("book", metavar="BOOK", type=Path, help="an .xlsx or .xlsm file; it is not changed")
    calc.add_argument("-o", "--out", type=Path, help="write the workbook with fresh values to this file")
    calc.add_argument("--all", action="store_true", help="print long results in full")
    calc.add_argument(
        "--full", action="store_true", help="also recalculate what Excel calculated, and list the results that differ"
    )
    calc.set_defaults(run=_calc)

    new = commands.add_parser("new", help="write a template workbook")
    new.add_argument("name", metavar="NAME", help=f"one of {', '.join(TEMPLATES)}")
    new.add_argument("out", metavar="OUT", type=Path, nargs="?", help="the file to write (default: NAME.xlsx)")
    new.add_argument("-f", "--force", action="store_true", help="replace OUT if it exists")
    new.set_defaults(run=_new)

    add_commands(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    arguments = _parser().parse_args(argv)
    try:
        code = arguments.run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("xl-nonlife: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return REFUSED
    except Exception as error:
        print(f"xl-nonlife: {' '.join(_reason(error).split())}", file=sys.stderr)
        return REFUSED
    return code


def _reason(error: Exception) -> str:
    if isinstance(error, NonlifeError):
        return str(error)
    if isinstance(error, FileNotFoundError):
        return f"{error.filename} was not found; check the name and the folder"
    if isinstance(error, PermissionError):
        return f"{error.filename} is locked or protected; close it in Excel, or choose another file"
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    if isinstance(error, MemoryError):
        return "the computer has too little free memory for this workbook"
    return f"a fault in the program stopped it ({error!r}); please report it with the workbook"
