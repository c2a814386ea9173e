"""The most memory that a large job holds, each in a process of its own. Needs Linux."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import xlsxwriter

from benchmarks.capital import fifty_lines
from benchmarks.harness import cells
from benchmarks.scale import claims
from tests.reserving.triangles import noisy
from xl_nonlife import udfs
from xl_nonlife.core.limits import LIST_VALUES
from xl_nonlife.headless import recalculate

LIMIT_MB = 1024


def _calc_full_column() -> None:
    with tempfile.TemporaryDirectory() as folder:
        with xlsxwriter.Workbook(path := Path(folder, "full.xlsx"), {"constant_memory": True}) as book:
            sheet = book.add_worksheet()
            sheet.write_formula("C1", "=GPD_VAR(A:A,20,0.999)")
            for row, claim in enumerate(claims(LIST_VALUES)):
                sheet.write_row(row, 0, claim)
        done = recalculate(path)
        assert done.to_bytes() and not done.problems


JOBS: dict[str, Callable[[], Any]] = {
    "FIT_COMPARE, 10,000 claims": lambda: udfs.FIT_COMPARE(claims(10_000)),
    "FIT_COMPARE, 100,000 claims": lambda: udfs.FIT_COMPARE(claims(100_000)),
    "FIT_COMPARE, 1,048,576 claims": lambda: udfs.FIT_COMPARE(claims(LIST_VALUES)),
    "HILL, 1,048,576 claims": lambda: udfs.HILL(claims(LIST_VALUES), 500),
    "Writing a full column of claims, then calc -o on it": _calc_full_column,
    "BOOTSTRAP_ODP, 240×240, 10,000 runs": lambda: udfs.BOOTSTRAP_ODP(cells(noisy(240, 240)), "total_se"),
    "BOOTSTRAP_ODP over one year, 240×240": lambda: udfs.BOOTSTRAP_ODP(cells(noisy(240, 240)), "one_year_se"),
    "BOOTSTRAP_MACK over one year, 240×240": lambda: udfs.BOOTSTRAP_MACK(cells(noisy(240, 240)), "one_year_se"),
    "PORTFOLIO, 50 lines, 1,000,000 runs": fifty_lines,
}


def peaks() -> Iterator[tuple[str, float, float]]:
    """Each job with its seconds and megabytes, the interpreter and the input included."""
    for name in JOBS:
        start = time.perf_counter()
        done = subprocess.run([sys.executable, "-m", __name__, name], check=True, capture_output=True, text=True)
        yield name, time.perf_counter() - start, float(done.stdout)


if __name__ == "__main__":
    JOBS[sys.argv[1]]()
    # Unlike getrusage, this does not start from the parent's peak.
    status = Path("/proc/self/status").read_text(encoding="ascii")
    print(int(status.partition("VmHWM:")[2].split()[0]) / 1024)
